"""The calibration page: what the field's models are, and how they do blind."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from velotie.report import colours, html
from velotie.report.blocks import Block, Folded, Row, Section, Table, Text, counted, words
from velotie.report.colours import BLUE, GREY, INK, ORANGE, faint
from velotie.report.pages import provenance
from velotie.report.pages.provenance import UsedSettings
from velotie.report.pages.scores import LOGS
from velotie.report.plots import Axis, Chart, Series
from velotie.report.summaries import FieldSummaries
from velotie.storage.result import Result
from velotie.storage.schema.faust import FaustFit, FormationFit
from velotie.storage.schema.sonic import BlindFit, BlindSample

FITS = ("faust", "sonic", "shear")
_PLACE = {"structural_unit": "Unit", "formation": "Formation"}
_SUPPORT = {"r": "R, in sample", "samples": "Samples", "wells": "Wells"}
_FAUST = {"kr1": "KR1", "kr2": "KR2", "kr3": "KR3", "overburden_m": "Overburden, m"}
_RANGE = {"resistivity_min": "From, ohm.m", "resistivity_max": "To, ohm.m"}
_CROSS_PLOTS_SHOWN = 16
_SIZE = (330, 270)


def page(
    field: FieldSummaries, fits: Mapping[str, Result], settings: UsedSettings, made: str
) -> bytes:
    blind = {
        target: sample
        for stage in ("sonic", "shear")
        if stage in fits
        for target, sample in fits[stage].details_as(BlindFit).blind.items()
        if sample.measured
    }
    sections = [
        _faust(field, fits["faust"].details_as(FaustFit) if "faust" in fits else None),
        _regression(field),
        _blind(blind),
        _shear_relations(field),
        provenance.section(settings, provenance.field_files(field)),
    ]
    return html.render("Calibration", [field.overview.name, f"run of {made}"], sections)


def _absent(field: FieldSummaries, stage: str) -> Text:
    status = field.overview.field.get(f"{stage}.fit")
    return Text(f"Nothing was fitted{f': {status.reason}' if status and status.reason else ''}.")


def _faust(field: FieldSummaries, fit: FaustFit | None) -> Section:
    if not fit or not fit.formations:
        return Section("faust", "Faust", [_absent(field, "faust")])
    equation = (
        "V = KR1 · R^(1/KR2) · (Z + overburden)^(1/KR3), with V in ft/s, R in ohm.m and depths in "
        f"feet. The reference velocity comes from the {words(fit.reference)}. R is held within "
        "the range given. The row “all” serves depths without a top."
    )
    plotted = [each for each in fit.formations if each.resistivity_ohm_m]
    largest = sorted(plotted, key=lambda each: -each.samples)[:_CROSS_PLOTS_SHOWN]
    charts = Row([_cross_plot(each) for each in plotted if each in largest])
    others = [_cross_plot(each) for each in plotted if each not in largest]
    folded = Folded(counted(len(others), "smaller formation"), [Row(others)]) if others else None
    table = Table.of("Coefficients", fit.formations, _PLACE | _FAUST | _SUPPORT | _RANGE)
    return Section("faust", "Faust", [Text(equation), table, charts, folded])


def _cross_plot(fit: FormationFit) -> Chart:
    resistivity = np.array(fit.resistivity_ohm_m)
    low, high = np.percentile(resistivity, [1, 99]) * [0.7, 1.4]
    trend = np.geomspace(low, high, 40)

    def gain(values: np.ndarray) -> np.ndarray:
        """The model holds resistivity within the range that it was fitted on."""
        held = np.clip(values, fit.resistivity_min or 0, fit.resistivity_max or np.inf)
        return held ** (1 / fit.kr2)

    level = np.median(np.array(fit.faust_m_s) / gain(resistivity))
    series = [
        Series(resistivity, fit.reference_m_s, "reference", faint(BLUE, 0.6)),
        Series(resistivity, fit.faust_m_s, "Faust", faint(ORANGE, 0.7)),
        Series(trend, level * gain(trend), "at median depth", INK, "line"),
    ]
    title = ", ".join(filter(None, [fit.formation, fit.structural_unit]))
    note = counted(fit.wells, "well") + ("" if fit.r is None else f", R {fit.r:.2f} in sample")
    x, y = Axis("Resistivity, ohm.m", (low, high), log=True), Axis("Velocity, m/s")
    return Chart(title, x, y, series, note, _SIZE)


def _regression(field: FieldSummaries) -> Section:
    by_target = defaultdict(list)
    for row in field.tables.get("regression", []):
        by_target[row["target"]].append(row)
    columns = _PLACE | {"logs": "For wells with", "equation": "Equation"} | _SUPPORT
    blocks: list[Block] = []
    for target, rows in by_target.items():
        table = Table.of(f"{LOGS.get(target, target)} ({target})", rows, columns)
        blocks.append(table if target == "DT" else Folded(table.title, [table]))
    return Section("regression", "Regression", blocks or [_absent(field, "regression")])


def _blind(samples: Mapping[str, BlindSample]) -> Section:
    blocks: list[Block] = []
    for target, sample in samples.items():
        charts = sorted(
            (found for method in sample.predicted if (found := _scatter(target, method, sample))),
            key=lambda found: found[0],
        )
        wells = counted(len(set(sample.well)), "well")
        blocks.append(
            Text(f"{LOGS[target]} ({target}) in {wells}: {sample.validation}.", "caption")
        )
        blocks.append(Row([chart for _, chart in charts[:4]]))
        if rest := [chart for _, chart in charts[4:]]:
            blocks.append(Folded(counted(len(rest), "other method"), [Row(rest)]))
    absent = Text("No well has a measured log to test a model on.")
    return Section("blind", "Predicted against measured", blocks or [absent])


def _scatter(target: str, method: str, sample: BlindSample) -> tuple[float, Chart] | None:
    """The chart, after its rank."""
    measured, predicted = np.array(sample.measured), np.array(sample.predicted[method], float)
    if not (known := np.isfinite(predicted)).any():
        return None
    error = 100 * float(np.mean(np.abs(predicted[known] / measured[known] - 1)))
    ends = (0.92 * measured.min(), 1.05 * measured.max())
    unit = "g/cm3" if target == "RHOB" else "us/ft"
    series = [
        Series(measured[known], predicted[known], "", faint(colours.of_method(method), 0.45)),
        Series(ends, ends, "", GREY, "dash"),
    ]
    x, y = Axis(f"Measured, {unit}", ends), Axis(f"Predicted blind, {unit}", ends)
    note = f"{error:.1f}% mean error over these {known.sum():,} points"
    chart = Chart(words(method).capitalize(), x, y, series, note, (330, 300))
    return 0 if method == "final" else error, chart


def _shear_relations(field: FieldSummaries) -> Section | None:
    if not (rows := field.tables.get("shear_relations")):
        return None
    table = Table.of("", rows, {key: words(key).capitalize() for key in rows[0]})
    note = Text("Published relations, each recalibrated on the field's shear logs.")
    return Section("shear", "Shear relations", [note, table])
