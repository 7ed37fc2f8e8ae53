"""A well's curves as CSV and Parquet, with one row for each depth."""

from collections.abc import Callable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from velotie.formats.logs import Curve
from velotie.formats.tables.write import inert
from velotie.report.results import WellResults


def csv_file(well: WellResults, curves: Mapping[str, Curve]) -> bytes:
    out = pa.BufferOutputStream()
    pyarrow.csv.write_csv(_table(well, curves, lambda text: str(inert(text))), out)
    return out.getvalue().to_pybytes()


def parquet_file(well: WellResults, curves: Mapping[str, Curve]) -> bytes:
    out = pa.BufferOutputStream()
    pyarrow.parquet.write_table(_table(well, curves, str), out, compression="zstd")
    return out.getvalue().to_pybytes()


def _table(well: WellResults, curves: Mapping[str, Curve], text: Callable[[str], str]) -> pa.Table:
    formations = np.full(len(well.md), None, object)
    for zone in well.info.zones:
        formations[(well.md >= zone.top_md_m) & (well.md < zone.base_md_m)] = text(zone.formation)
    fields = [pa.field("well", pa.string()), pa.field("formation", pa.string())]
    arrays = [pa.repeat(text(well.name), len(well.md)), pa.array(formations, pa.string())]
    for name, curve in curves.items():
        arrays.append(pa.array(curve.values, from_pandas=True))
        described = {"unit": curve.unit, "description": curve.description}
        fields.append(pa.field(text(name), arrays[-1].type, metadata=described))
    return pa.table(arrays, schema=pa.schema(fields))
