"""Writes a well's LAS file, and the field's tables."""

import pandas as pd

from velotie.config.stages.report import Settings
from velotie.formats.logs import Curve, write_las
from velotie.storage.result import Result
from velotie.tasks.context import Field, Well

_STAGES = "ingest qc faust regression learning sonic shear tie geomechanics thin_beds"


def apply(well: Well[Settings]) -> Result:
    curves = {
        str(name): Curve(v.values, v.attrs.get("units", ""), v.attrs.get("long_name", ""))
        for stage in _STAGES.split()
        if (result := well.find(stage))
        for name, v in result.data.data_vars.items()
        if v.dims == ("MD",)
    }
    md = well.read("ingest").data["MD"].values
    return Result(files={f"las/{well.slug}.las": write_las(md, curves, well=well.name)})


def publish(field: Field[Settings]) -> Result:
    tables: dict[str, list[dict]] = {}
    for (well, _), record in sorted(field.store.records().items()):
        for name, rows in record.summary.rows.items():
            tables.setdefault(name, []).extend(({"well": well} if well else {}) | r for r in rows)
    texts = {name: pd.DataFrame(rows).to_csv(index=False) for name, rows in tables.items()}
    return Result(files={f"tables/{name}.csv": text.encode() for name, text in texts.items()})
