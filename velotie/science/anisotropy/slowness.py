"""Pairs of vertical slowness and polarisation angle, with their errors, from a survey's picks."""

from dataclasses import dataclass

import numpy as np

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
    picked, turned = np.isfinite(first_break_ms), np.isfinite(angle_deg)
    with np.errstate(divide="ignore", invalid="ignore"):
        count, angles = picked.sum(axis=1), turned.sum(axis=1)
        depth = picked * (depth_m - ((picked * depth_m).sum(axis=1) / count)[:, None])
        time = (
            np.nan_to_num(first_break_ms - (np.nansum(first_break_ms, axis=1) / count)[:, None])
            / 1000
        )
        spread = (depth**2).sum(axis=1)
        slowness = (depth * time).sum(axis=1) / spread
        time_variance = ((time - slowness[:, None] * depth) ** 2).sum(axis=1) / (count - 2)
        angle = np.nansum(angle_deg, axis=1) / angles
        angle_variance = np.nansum((angle_deg - angle[:, None]) ** 2, axis=1) / (angles - 1)
        usable = (count >= 3) & (angles >= 2) & (np.ptp(depth, axis=1) >= np.ptp(depth_m) / 2)
        angle = np.where(usable, angle, np.nan)
        return Observations(
            np.where(usable, slowness, np.nan),
            np.sqrt(_pooled(time_variance, angle) / spread),
            angle,
            np.sqrt(_pooled(angle_variance, angle) / angles),
        )


def _pooled(variance: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """The median variance of the shots nearest in angle to each."""
    order = np.argsort(angle)[: np.isfinite(angle).sum()]
    pooled = np.full(len(angle), np.nan)
    if len(order):
        size = min(SHOTS_POOLED, len(order))
        first = np.clip(np.arange(len(order)) - size // 2, 0, len(order) - size)
        pooled[order] = np.median(variance[order][first[:, None] + np.arange(size)], axis=1)
    return pooled
