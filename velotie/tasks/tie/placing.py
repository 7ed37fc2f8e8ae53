"""Where the logs start in time, from the best source that the well has, and how sure that is."""

from dataclasses import dataclass, field, replace

import numpy as np

from velotie.errors import DataError
from velotie.formats.formations import formation_key
from velotie.science.tie import Layers, TimeDepth, calibrate_sonic, edit_checkshots
from velotie.science.tie.timedepth import (
    Datums,
    Drift,
    borrow_curve,
    hang_sonic,
    integrate_from_datum,
)
from velotie.storage.schema.tie import TimeSource
from velotie.storage.schema.vsp import Vsp
from velotie.tasks.checkshots import checkshots_of
from velotie.tasks.tie.logs import WellLogs, has_sonic

# How far the bulk shift may go, in ms, is the sum of those of these that apply.
MEASURED_MS = 24.0
UNKNOWN_KB_MS = 30.0
UNKNOWN_LAND_DATUM_MS = 300.0
BORROWED_MS_PER_KM = 10.0
GUESSED_FRACTION = 0.2  # of the time through rock that nothing measured
PREDICTED_FRACTION = 0.03  # of the time through a predicted log
WIDEST_MS = 500.0
TREND_M = 500.0  # tops and other wells say nothing of drift over less than this


@dataclass(frozen=True, eq=False)
class Lender:
    """Another well's time–depth curve."""

    well: str
    distance_m: float
    curve: TimeDepth


@dataclass(frozen=True, eq=False)
class Timing:
    """What a well knows of time. Without `smoothing_m`, `curve` gives only the sonic's level."""

    source: TimeSource
    datums: Datums
    curve: TimeDepth | None
    smoothing_m: float | None
    doubt_ms: float
    notes: list[str] = field(default_factory=list)

    def place(self, layers: Layers) -> "Placed":
        if self.curve is None:
            twt, guessed = integrate_from_datum(layers, self.datums)
            return Placed(twt, None, guessed)
        depth = self.curve.tvdss
        if self.smoothing_m and ((depth >= layers.tvdss[0]) & (depth <= layers.tvdss[-1])).any():
            return Placed(*calibrate_sonic(layers, self.curve, self.smoothing_m), 0.0)
        twt, guessed = hang_sonic(layers, self.curve)
        return Placed(twt, None, guessed)


@dataclass(frozen=True, eq=False)
class Placed:
    twt_ms: np.ndarray
    drift: Drift | None
    guessed_ms: float


def find_timing(logs: WellLogs, lenders: list[Lender]) -> Timing:
    """Check shots, else the tops' times, else other wells' curves, else the datum."""
    well, notes = logs.well, list[str]()
    info, settings = well.info, well.settings
    on_land = info.ground_m is not None and not info.water_depth_m
    surface = (info.ground_m or 0.0) if on_land else -(info.water_depth_m or 0.0)
    datum, doubt, datum_doubt = settings.seismic_datum_m, MEASURED_MS, 0.0
    if datum is None and on_land:
        datum, datum_doubt = surface, UNKNOWN_LAND_DATUM_MS
    datums = Datums(datum or 0.0, surface, settings.replacement_velocity_m_s)
    if info.kb_m is None and "TVDSS" not in well.read("ingest").data:
        doubt += UNKNOWN_KB_MS
        notes.append(f"the well has no KB, and {logs.kb_m:g} m is assumed")
    unknown_datum = ["tie.seismic_datum_m is not set, so the search is wide"] * bool(datum_doubt)

    if shots := _checkshots(logs, datums, notes):
        source: TimeSource = "checkshots" if info.checkshots else "vsp"
        # A table's times are from the seismic datum, wherever that is, unless it is said otherwise.
        if source == "vsp" or settings.checkshot_datum != "seismic":
            doubt, notes = doubt + datum_doubt, notes + unknown_datum
        return Timing(source, datums, shots, settings.drift_smoothing_m, doubt, notes)
    if tops := _top_times(logs, notes):
        return Timing("tops", datums, tops, TREND_M, doubt, notes)
    if lenders:
        curve, scatter = borrow_curve([n.curve for n in lenders], [n.distance_m for n in lenders])
        doubt += 2 * scatter + BORROWED_MS_PER_KM * min(n.distance_m for n in lenders) / 1000
        names = ", ".join(f"{n.well} ({n.distance_m:.0f} m)" for n in lenders)
        notes.append(f"with no check shots, times are borrowed from {names}")
        smoothing = None if has_sonic(well) else TREND_M
        return Timing("neighbours", datums, curve, smoothing, doubt, notes)
    notes.append("with no check shots here or nearby, times are integrated from the datum")
    if not on_land and info.water_depth_m is None:
        notes.append("the well has neither a water depth nor a ground level")
    return Timing("datum", datums, None, None, doubt + datum_doubt, notes + unknown_datum)


def shift_limit(logs: WellLogs, timing: Timing, placed: Placed) -> float:
    if (limit := logs.well.settings.max_shift_ms) is not None:
        return limit
    doubt = timing.doubt_ms + GUESSED_FRACTION * placed.guessed_ms
    if placed.drift is None:
        predicted = logs.at(np.isnan(logs.curve("ingest", "DT")).astype(float), logs.layers.tvdss)
        doubt += PREDICTED_FRACTION * float(np.diff(placed.twt_ms) @ predicted[1:])
    return float(min(round(doubt), WIDEST_MS))


def whole_curve(layers: Layers, twt_ms: np.ndarray, timing: Timing) -> TimeDepth:
    """The layers' times, carried above and below them by the check shots where those reach."""
    curve = TimeDepth(layers.tvdss, twt_ms)
    if timing.curve is None or timing.source == "neighbours":
        return curve
    depth, time = timing.curve.tvdss, timing.curve.twt_ms
    top, base = twt_ms[[0, -1]] - timing.curve.time_at(layers.tvdss[[0, -1]])
    above = (depth < layers.tvdss[0]) & np.isfinite(top)
    below = (depth > layers.tvdss[-1]) & np.isfinite(base)
    return TimeDepth(
        np.r_[depth[above], layers.tvdss, depth[below]],
        np.r_[time[above] + top, twt_ms, time[below] + base],
    )


def _checkshots(logs: WellLogs, datums: Datums, notes: list[str]) -> TimeDepth | None:
    """The edited check shots, with times from the seismic datum."""
    well, table = logs.well, checkshots_of(logs.well)
    if table is None:
        return None
    zero = well.settings.checkshot_datum
    if not well.info.checkshots:
        zero = well.read("vsp").details_as(Vsp).source_elevation_m
    elif isinstance(zero, str):
        named = {"seismic": datums.seismic_m, "sea_level": 0.0, "ground": well.info.ground_m}
        height = named.get(zero, well.info.kb_m)
        if height is None:
            raise DataError(f"tie.checkshot_datum is {zero}, but the well has no {zero} elevation")
        zero = height
    delay = datums.surface_ms - replace(datums, seismic_m=float(zero)).surface_ms
    shots, dropped = edit_checkshots(np.array(table.tvdss_m), np.array(table.twt_ms) + delay)
    if len(dropped):
        depths = ", ".join(f"{depth:.0f}" for depth in dropped[:8]) + ", …" * (len(dropped) > 8)
        notes.append(f"check shots at {depths} m TVDSS imply impossible velocities and are unused")
    return shots if len(shots.tvdss) else None


def _top_times(logs: WellLogs, notes: list[str]) -> TimeDepth | None:
    well = logs.well
    given = {formation_key(name): time for name, time in well.settings.top_times_ms.items()}
    picks = []
    for top in well.info.tops:
        time = given.pop(formation_key(top.name), getattr(top, "twt_ms", None))
        if time is not None and logs.md[0] <= top.md_m <= logs.md[-1]:
            picks.append((np.interp(top.md_m, logs.md, logs.tvdss), time))
    if given:
        notes.append(f"tie.top_times_ms names tops that the well lacks: {', '.join(given)}")
    return edit_checkshots(*np.array(picks).T)[0] if picks else None
