"""DT and RHOB by multiple regression, for each formation and each suite of logs."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from velotie.config.stages.regression import Settings
from velotie.errors import DataError, Skip
from velotie.formats.units import factor
from velotie.science.prediction.samples import Samples
from velotie.science.prediction.validation import Validated, validate
from velotie.science.qc.flags import Flag, assess
from velotie.science.regression.fitting import Options
from velotie.science.regression.model import Regression
from velotie.storage.record import Summary
from velotie.storage.result import Result
from velotie.tasks.context import Field, Well
from velotie.tasks.modelling.arrays import Curves, dataset
from velotie.tasks.modelling.equations import equation_rows
from velotie.tasks.modelling.logs import TARGETS, WellLogs
from velotie.tasks.modelling.tables import offer, pack_evidence, training_rows

UPGRADE = "UPGRADE"
"""The table and model of DT from a poorer sonic and other logs."""


@dataclass
class Fit:
    models: dict[str, Validated[Regression]] = field(default_factory=dict)
    upgrade_errors: tuple[float, float] = (0.0, 0.0)
    """The 10th and 90th percentiles of the upgrade's blind error, in logarithms."""


def gather(well: Well[Settings]) -> Result:
    logs = WellLogs(well)
    tables = {target: logs.samples(target) for target in ("DT", "RHOB")}
    if rows := _upgrade_rows(logs):
        tables[UPGRADE] = rows.take(np.isfinite(rows.column("POORER")))
    return offer(tables, "no good sonic or density to learn from")


def fit(field: Field[Settings]) -> Result:
    options, fitted, evidence, equations = _options(field.settings), Fit(), {}, []
    for name, rows in training_rows(field, ["DT", "RHOB", UPGRADE]).items():
        target, required = ("DT", ["POORER"]) if name == UPGRADE else (name, [])
        outcome = validate(partial(options.fit, target=target, required=required), rows)
        if outcome is None:
            continue
        fitted.models[name], found = outcome
        equations += equation_rows(target, fitted.models[name].full, rows)
        if name != UPGRADE:
            evidence[name] = found
        elif np.isfinite(found.blind).any():
            low, high = np.nanquantile(found.rows.target - found.blind, [0.1, 0.9])
            fitted.upgrade_errors = min(float(low), 0.0), max(float(high), 0.0)
    if not fitted.models:
        raise Skip("no well has a good sonic or density to learn from")
    return Result(pack_evidence(evidence), fitted, Summary(rows={"regression": equations}))


def apply(well: Well[Settings]) -> Result:
    stored = well.model()
    if stored is None:
        raise Skip("no well has a good sonic or density to learn from")
    fitted, logs = stored.details_as(Fit), WellLogs(well)
    shown, hidden, scores, warnings = {}, {}, [], []
    for target, (unit, noun) in TARGETS.items():
        if model := fitted.models.get(target):
            full, blind = map(logs.curve, model.predict_both(logs.samples(target)))
            shown[f"{target}_MR"] = full, unit, f"{noun} by multiple regression"
            hidden[f"{target}_MR_BLIND"] = blind
            scores += logs.blind_rows(target, "regression", blind)

    rows = _upgrade_rows(logs)
    if rows and (model := fitted.models.get(UPGRADE)):
        has_poorer = np.isfinite(rows.column("POORER"))
        full, blind = (np.where(has_poorer, np.exp(v), np.nan) for v in model.predict_both(rows))
        shown["DT_UPGRADED"] = full, "us/ft", "P slowness from the poorer sonic and other logs"
        low, high = np.exp(fitted.upgrade_errors)
        hidden |= {"DT_UPGRADED_P10": full * low, "DT_UPGRADED_P90": full * high}
        scores += logs.blind_rows("DT", "poorer_sonic", blind)
    elif rows:
        warnings.append(f"{well.settings.poorer_sonic} is not used: it overlaps DT in no well")
    data = dataset(logs.md, shown, **hidden)
    return Result(data, _options(well.settings), Summary(warnings=warnings, rows={"blind": scores}))


def _options(settings: Settings) -> Options:
    return Options(settings.exclude, settings.logarithmic)


def _upgrade_rows(logs: WellLogs) -> Samples | None:
    """Rows with the well's poorer sonic, if it has one, cleaned as DT is."""
    name, raw = logs.well.settings.poorer_sonic, Curves(logs.well.read("ingest"))
    if not name or not (name := raw.named(name)):
        return None
    if (to_us_ft := factor(raw.unit(name), "slowness")) is None:
        raise DataError(f"`poorer_sonic` {name} is in {raw.unit(name)!r}, not a unit of slowness")
    poorer = assess(logs.md, {"DT": raw[name] * to_us_ft}).logs["DT"]
    poorer[logs.qc["QC_FLAGS"].astype(int) & Flag.SONIC_WASHOUT > 0] = np.nan
    # The good sonic trains only in good hole, so a caliper term can only be the poorer one's error.
    return logs.samples("DT", {"POORER": poorer, "DCAL": np.nan_to_num(logs.qc["DCAL"])})
