"""What the shots say together: check shots, sensor orientation, and levels not to be trusted.

Arrays are shaped (shot, level) unless stated.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

NEAR_DEG = 20.0  # up to this ray angle, a straight ray is a fair guess
NEAREST_SHOTS = 5


def vertical_times(
    first_break_ms: np.ndarray,
    offset_m: np.ndarray,
    below_source_m: np.ndarray,
    below_datum_m: np.ndarray,
) -> np.ndarray:
    """Each level's one-way vertical time, from its nearest shots; NaN if none is near.

    Rays are straight, and ``below_datum_m`` is by level. Shots far nearer than the rest are used
    alone, since the straight ray's error grows with the square of the offset.
    """
    angle = np.where(np.isfinite(first_break_ms), np.arctan2(offset_m, below_source_m), np.inf)
    near = np.minimum(np.radians(NEAR_DEG), angle.min(axis=0) + np.radians(5))
    usable = (angle <= near) & (np.argsort(np.argsort(angle, axis=0), axis=0) < NEAREST_SHOTS)
    times = first_break_ms * below_datum_m / np.maximum(np.hypot(offset_m, below_source_m), 1e-6)
    return _median(np.where(usable, times, np.nan), axis=0)


def sensor_azimuths(direction: np.ndarray, bearing_deg: np.ndarray) -> np.ndarray:
    """The bearing of each level's in-line sensor, given that of the ray from each shot.

    It assumes a vertical sensor positive downward, and a cross-line 90° clockwise of the in-line.
    """
    horizontal = np.nan_to_num(direction[..., 1] - 1j * direction[..., 2])
    total = (horizontal * np.abs(horizontal) * np.exp(1j * np.radians(bearing_deg))).sum(axis=0)
    return np.where(total != 0, np.degrees(np.angle(total)) % 360, np.nan)


def odd_levels(angle_deg: np.ndarray, tolerance: float = 1.3) -> np.ndarray:
    """Levels whose ratio of horizontal to vertical motion is mostly unlike their neighbours'.

    That is the mark of a sensor that records only noise, or has the wrong gain.
    """
    ratio = np.log(np.tan(np.radians(np.clip(angle_deg, 1, 89))))
    padded = np.pad(ratio, [(0, 0), (2, 2)], constant_values=np.nan)
    usual = _median(sliding_window_view(padded, 5, axis=1), axis=-1)
    oblique = usual > np.log(np.tan(np.radians(10)))
    return np.abs(_median(np.where(oblique, ratio - usual, np.nan), axis=0)) > np.log(tolerance)


def _median(values: np.ndarray, axis: int) -> np.ndarray:
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(values), axis=axis), np.nan)
