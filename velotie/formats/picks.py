"""A user's first breaks for a VSP."""

from pathlib import Path

import numpy as np

from velotie.errors import FileError
from velotie.formats.columns import read_columns

_COLUMNS = {"shot": r"shot|source|^sp\b", "depth": "depth|level", "time": "time|pick|break|^fb"}
_SAME_LEVEL_M = 0.5


def read_picks(path: Path, shot_point: np.ndarray, depth_m: np.ndarray) -> np.ndarray:
    """One-way times in ms, shaped (shot, level), and NaN where the table has none.

    Depths are in metres and times in ms, unless their headings say otherwise.
    """
    table = read_columns(path, _COLUMNS)
    time = table["time"].values * (table["time"].factor("time") or 1)
    picked = time > 0  # picking programs mark a missing pick with zero or less
    if not picked.any():
        raise FileError(path, "it has no picks")
    shots, time = table["shot"].values[picked], time[picked]
    depths = np.abs(table["depth"].values[picked]) * (table["depth"].factor("length") or 1)
    if np.isnan(shots + depths).any():
        raise FileError(
            path, f"the pick at {time[np.isnan(shots + depths)][0]:g} lacks its shot or depth"
        )
    if time.max() < 10 and table["time"].factor("time") is None:
        raise FileError(path, "its times look like seconds; head the column `time (s)`")

    shot = np.searchsorted(shot_point, shots).clip(max=len(shot_point) - 1)
    level = np.searchsorted((depth_m[1:] + depth_m[:-1]) / 2, depths)
    if (unknown := shot_point[shot] != shots).any():
        known = f"{shot_point[0]} to {shot_point[-1]}"
        raise FileError(
            path, f"the survey has no shot {shots[unknown][0]:g}; its shots are {known}"
        )
    if (unknown := ~(np.abs(depth_m[level] - depths) <= _SAME_LEVEL_M)).any():
        known = f"{depth_m[0]:g} to {depth_m[-1]:g} m"
        raise FileError(path, f"no receiver is at {depths[unknown][0]:g} m; they lie from {known}")
    picks = np.full((len(shot_point), len(depth_m)), np.nan)
    picks[shot, level] = time
    return picks
