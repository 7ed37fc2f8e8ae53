"""A table as arrays, with the questions that its file leaves open settled: unit, sign and time."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from velotie.errors import FileError
from velotie.formats.logs.depth import falls_with
from velotie.formats.logs.model import MAX_DEPTH_M, Array
from velotie.formats.tables.layout import DEPTHS
from velotie.formats.tables.model import Table
from velotie.science.units import FOOT_M

_AVERAGE_VELOCITY = (1400, 6000)  # m/s from the surface: water to hard carbonates
_ENTRY = "to this file's entry in the field file"


@dataclass
class Rows:
    """Sorted by depth. `tvdss` is positive down, and the only time is `twt`."""

    path: Path
    numbers: dict[str, Array]
    texts: dict[str, list[str]]
    facts: dict[str, float]
    unit_assumed: bool
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def settle(path: Path, table: Table, depth_unit_m: float = 1.0) -> Rows:
    """depth_unit_m: the unit of the well's logs, which lengths with no stated unit follow."""
    if table.problem:
        raise FileError(path, table.problem)
    numbers = {role: np.array(values, np.float64) for role, values in table.numbers.items()}
    assumed = any(role not in ("x", "y") for role in table.unitless)
    rows = Rows(path, numbers, {}, table.facts, assumed, [*table.notes], [*table.warnings])
    scale = depth_unit_m if depth_unit_m == 1 else _foot_or_metre(depth_unit_m)
    for role in table.unitless:
        numbers[role] *= scale
    if assumed or (table.unitless and scale != 1):
        unit, key = "m" if scale == 1 else "ft", "depth" if assumed else "xy"
        rows.warnings.append(
            f"{'depths' if assumed else 'X and Y'} have no unit, so {unit} is assumed. "
            f"To confirm, add `units: {{{key}: {unit}}}` {_ENTRY}."
        )
    if table.kind == "headers" and {"x", "y"} <= {*table.unitless}:
        x, y = (np.nanmax(np.abs(numbers[role])) / scale for role in "xy")
        if 0 < x <= 180 and 0 < y <= 90:
            rows.warnings.append("X and Y look like degrees, but map coordinates are needed")
    for role in numbers.keys() & {*DEPTHS, "base"}:
        if (deepest := np.nanmax(np.abs(numbers[role]))) > MAX_DEPTH_M:
            raise FileError(path, f"{role} reaches {deepest:g} m, past {MAX_DEPTH_M:,} m")
    for role in numbers.keys() & {"twt", "owt", "time", "md", "tvd"}:
        if np.nanmedian(numbers[role]) < 0:
            numbers[role] = 0.0 - numbers[role]
            rows.notes.append(f"{role} is negative in the file")
    _point_down(rows)
    if table.kind == "checkshots":
        _two_way(rows, table)
    depth = next((numbers[role] for role in DEPTHS if role in numbers), None)
    count = len(next(iter(numbers.values())))
    order = np.arange(count) if depth is None else np.argsort(depth, kind="stable")
    rows.numbers = {role: values[order] for role, values in numbers.items()}
    rows.texts = {role: [texts[i] for i in order] for role, texts in table.texts.items()}
    return rows


def _foot_or_metre(depth_unit_m: float) -> float:
    """Logs in tenths of an inch are a habit of DLIS, and say nothing of the tables."""
    return depth_unit_m if abs(depth_unit_m - FOOT_M) < 1e-6 else 1.0


def _point_down(rows: Rows) -> None:
    """Files give subsea depth in either sign; it must grow with the other depths or with time."""
    numbers = rows.numbers
    elevation = numbers.pop("z", None)
    values = numbers.get("tvdss", elevation)
    if values is None:
        return
    if "md" in numbers and np.ptp(values) == 0 and np.ptp(numbers["md"]) > 20:
        numbers.pop("tvdss", None)  # the well's elevation, repeated on every row
        return
    others = (numbers[role] for role in ("tvd", "md", "twt", "owt", "time") if role in numbers)
    upward = next(
        (v for v in (falls_with(values, other) for other in others) if v is not None), None
    )
    if upward is None:
        upward = "tvdss" not in numbers or bool(np.nanmedian(values) < 0)
        if "tvdss" in numbers and np.nanmin(values) < 0 < np.nanmax(values):
            way = "negative" if upward else "positive"
            rows.warnings.append(f"subsea depths have both signs; {way} is taken as downwards")
    numbers["tvdss"] = 0.0 - values if upward else values
    if upward:
        rows.notes.append("subsea depth is negative downwards in the file")


def _two_way(rows: Rows, table: Table) -> None:
    numbers = rows.numbers
    unnamed, one_way = numbers.pop("time", None), numbers.pop("owt", None)
    if "twt" not in numbers and one_way is not None:
        numbers["twt"] = 2 * one_way
        rows.notes.append("one-way time doubled")
    time = numbers.get("twt", unnamed)
    assert time is not None
    depth = next(numbers[role] for role in ("tvdss", "tvd", "md", "md_msl") if role in numbers)
    both = np.isfinite(depth + time)
    span = np.ptp(time[both]) if both.any() else 0
    velocity = 2000 * np.ptp(depth[both]) / span if span else np.nan  # if the time is two-way
    sheet = f"sheet '{table.sheet}': " if table.sheet else ""
    if "twt" not in numbers:
        least, most = _AVERAGE_VELOCITY
        ways = [way for way in (1, 2) if least <= velocity / way <= most]
        if len(ways) != 1:
            cause = f"{sheet}its time could be one-way or two-way"
            raise FileError(
                rows.path, f"{cause}. Add `columns: {{twt: its heading}}` (or owt) {_ENTRY}."
            )
        numbers["twt"] = time * ways[0]
        way = "two-way" if ways == [1] else "one-way"
        rows.warnings.append(f"time is taken as {way}, since only that gives a real velocity")
    elif velocity < 300 or velocity > 9000:
        raise FileError(
            rows.path,
            f"{sheet}its depths and times give {velocity:,.0f} m/s, so a unit is wrong. "
            f"Add `units: {{depth: m, time: ms}}` (or ft, s) {_ENTRY}.",
        )
