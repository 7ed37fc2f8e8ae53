"""Check shots as slowness over intervals, to set beside logs."""

from dataclasses import dataclass

import numpy as np

from velotie.science.series import Array, Index

# A millisecond of picking error is several per cent of the time across anything thinner.
THINNEST_M = 50.0
SLOWNESS_LIMITS = (35.0, 240.0)


@dataclass(frozen=True)
class Intervals:
    dt: Array
    """Vertical slowness, us/ft."""
    holder: Index
    """The interval that holds each log sample, or -1."""

    def mean(self, values: Array) -> Array:
        """A log's mean over each interval, where it covers at least 70% of it."""
        inside = self.holder >= 0
        known = inside & np.isfinite(values)
        count, size = (np.bincount(self.holder[m], minlength=len(self.dt)) for m in (known, inside))
        total = np.bincount(self.holder[known], values[known], minlength=len(self.dt))
        return np.where(count > 0.7 * size, total / np.maximum(count, 1), np.nan)

    def spread(self, values: Array) -> Array:
        """Each interval's value at the log samples within it."""
        return np.append(values, np.nan)[self.holder]


def checkshot_intervals(
    md: Array, shot_md: Array, shot_tvd: Array, shot_twt_ms: Array
) -> Intervals:
    """Intervals at least 50 m thick between check shots, on the logs' depths `md` (m)."""
    kept = [0]
    for shot in range(1, len(shot_md)):
        if shot_tvd[shot] - shot_tvd[kept[-1]] >= THINNEST_M:
            kept.append(shot)
    dt = np.diff(shot_twt_ms[kept]) / 2 * 304.8 / np.diff(shot_tvd[kept])
    dt[(dt < SLOWNESS_LIMITS[0]) | (dt > SLOWNESS_LIMITS[1])] = np.nan
    edges = shot_md[kept]
    # An interval that reaches far beyond the logs cannot be compared with them.
    logged = np.diff(np.clip(edges, md[0], md[-1])) > 0.7 * np.diff(edges)
    holder = np.searchsorted(edges, md, side="right") - 1
    return Intervals(np.where(logged, dt, np.nan), np.where(holder < len(dt), holder, -1))
