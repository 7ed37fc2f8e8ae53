"""What QC flagged, and how far the final logs can be trusted."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from velotie.report.blocks import Badge, Block, Folded, Row, Section, Table, words
from velotie.report.colours import INK, ORANGE, RED, SKY
from velotie.report.panels import tracks
from velotie.report.plots import Line, Scale, Strip, Trace, Track, usual_scale
from velotie.report.results import WellResults
from velotie.science.qc.flags import Flag
from velotie.storage.schema.sonic import FinalLogs

BLIND_COLUMNS = {
    "samples": "Samples",
    "mape_pct": "Error, %",
    "rmse": "RMSE",
    "bias": "Bias",
    "coverage": "In P10–P90",
}
_CRITERIA = {
    "free_of_caliper": ("Does not follow the caliper", "R {caliper_r_final}"),
    "contrast_kept": (
        "Keeps the sand–shale contrast",
        "{contrast_blind_pct}% blind, {contrast_measured_pct}% measured",
    ),
    "follows_checkshots": ("Follows the check shots", "velocity {checkshot_difference_pct:+.1f}%"),
}
_FITTED = ("final", "faust", "regression", "learning")
_STATISTICS = ("formation", "curve", "min", "max", "mean", "median", "samples")


def panel(well: WellResults) -> Section | None:
    if "qc" not in well.stages:
        return None
    shown = [
        tracks.caliper(well),
        Track("Correction", [Line(well["DRHO"], (-0.25, 0.25), "DRHO", "g/cm3")], width=0.7),
        *_flags(well),
        _checked(well, "RHOB", "Density", "g/cm3", [(1.95, 2.95), (1.45, 2.95)]),
        _checked(well, "DT", "Sonic", "us/ft", tracks.DT_SCALES),
        _checked(well, "DTS", "Shear", "us/ft", tracks.DTS_SCALES),
    ]
    has_lines = any(line.trace for track in shown for line in track.lines)
    flagged = [row | {"flag": words(row["flag"])} for row in well.rows("qc")]
    columns = {"flag": "Flag", "curve": "Curve", "intervals": "Intervals", "thickness_m": "m"}
    main, others = _blind(well)
    blocks: list[Block | None] = [
        tracks.on_depth(well, shown, 440) if has_lines else None,
        Row([main, _verdict(well), Table.of("Flagged", flagged, columns), _sources(well)]),
        Folded("Blind scores of published relations", [others]) if others.rows else None,
    ]
    if rows := well.rows("statistics"):
        table = Table.of("Slowness, us/ft", rows, {key: key.capitalize() for key in _STATISTICS})
        blocks.append(Folded("Statistics by formation", [table]))
    return Section("quality", "Quality", blocks)


def _flags(well: WellResults) -> list[Track]:
    bits = np.nan_to_num(well["QC_FLAGS"].values).astype(np.int32)
    present = Flag(int(np.bitwise_or.reduce(bits)))
    return [
        Track(
            words(flag.name).lower(),
            strip=Strip(Trace(well.md, np.sign(bits & flag.value) * 1.0), {1: ("flagged", RED)}),
            width=0.13,
        )
        for flag in present
    ]


def _checked(well: WellResults, log: str, title: str, unit: str, scales: Sequence[Scale]) -> Track:
    raw = well[log]
    scale = usual_scale(scales, well[f"{log}_QC"] or raw)
    removed = tracks.where(raw, raw.values != well[f"{log}_QC"].values)
    blind = tracks.where(well[f"{log}_BLIND"], np.isfinite(raw.values))
    lines = [
        Line(raw, scale, "Measured", unit, INK),
        Line(blind, scale, "Predicted blind", unit, SKY),
        Line(removed, scale, "Not used", unit, ORANGE, "bold"),
    ]
    return Track(title, lines, width=1.5)


def _blind(well: WellResults) -> tuple[Table, Table]:
    rows = [row | {"method": words(row["method"])} for row in well.rows("blind")]
    rows.sort(key=lambda row: (str(row["target"]), row["method"] != "final", row["mape_pct"] or 0))
    columns = {"target": "Log", "method": "Method", **BLIND_COLUMNS}
    note = "Each method against this well's good log, which it did not see."
    return (
        Table.of("Blind scores", [row for row in rows if row["method"] in _FITTED], columns, note),
        Table.of("", [row for row in rows if row["method"] not in _FITTED], columns),
    )


def _sources(well: WellResults) -> Table:
    rows = [
        [name, words(source), metres]
        for stage in ("sonic", "shear")
        if (details := well.details(stage, FinalLogs))
        for name, log in details.logs.items()
        for source, metres in log.source_m.items()
    ]
    return Table("What the final logs are made of", ["Log", "Source", "m"], rows)


def _verdict(well: WellResults) -> Table:
    rows: list[list[Any]] = []
    for found in well.rows("verdict"):
        for key, (criterion, grounds) in _CRITERIA.items():
            if found.get(key) is not None:
                badge = Badge("yes", "good") if found[key] else Badge("no", "poor")
                rows.append([criterion, badge, grounds.format_map(found)])
    return Table("The final sonic", ["Criterion", "Met", "Grounds"], rows)
