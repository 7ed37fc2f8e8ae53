"""Pairs of vertical slowness and polarisation angle, with their errors, from a survey's picks."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

SHOTS_POOLED = 15


@dataclass(frozen=True, eq=False)
class Observations:
    """One value for each shot at one depth. Slowness is in s/m."""

    slowness: np.ndarray
    slowness_error: np.ndarray
    angle_deg: np.ndarray
    angle_error_deg: np.ndarray


def observe(depth_m: np.ndarray, first_break_ms: np.ndarray, angle_deg: np.ndarray) -> Observations:
    """The slowness and angle of each shot across a group of levels, from arrays (shot, level).

    Slowness is the slope of the first breaks, and the angle is the group's mean, so both describe
    the same rock. Shots picked on fewer than three levels, or on less than half the group's
    height, give NaN. A few levels give a wild estimate of scatter, so errors are pooled over
    shots of like angle.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        time, angle = _Line(depth_m, first_break_ms / 1000), _Line(depth_m, angle_deg)
        usable = (time.count >= 3) & (angle.count >= 3) & (time.height >= np.ptp(depth_m) / 2)
        mean = np.where(usable, angle.mean, np.nan)
        return Observations(
            np.where(usable, time.slope, np.nan),
            np.sqrt(_pooled(time.variance, mean) / time.spread),
            mean,
            np.sqrt(_pooled(angle.variance, mean) / angle.count),
        )


class _Line:
    """Each shot's straight line through its known values against depth."""

    def __init__(self, depth_m: np.ndarray, values: np.ndarray) -> None:
        known = np.isfinite(values)
        self.count = known.sum(axis=1)
        self.mean = np.nansum(values, axis=1) / self.count
        depth = known * (depth_m - ((known * depth_m).sum(axis=1) / self.count)[:, None])
        centred = np.nan_to_num(values - self.mean[:, None])
        self.height, self.spread = np.ptp(depth, axis=1), (depth**2).sum(axis=1)
        self.slope = (depth * centred).sum(axis=1) / self.spread
        squares = ((centred - self.slope[:, None] * depth) ** 2).sum(axis=1)
        # Over the median of χ², as it is the median of these that is used.
        self.variance = squares / chdtri(self.count - 2, 0.5)


def _pooled(variance: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """The median variance of the shots nearest in angle to each."""
    order = np.argsort(angle)[: np.isfinite(angle).sum()]
    pooled = np.full(len(angle), np.nan)
    if len(order):
        size = min(SHOTS_POOLED, len(order))
        first = np.clip(np.arange(len(order)) - size // 2, 0, len(order) - size)
        pooled[order] = np.median(variance[order][first[:, None] + np.arange(size)], axis=1)
    return pooled
