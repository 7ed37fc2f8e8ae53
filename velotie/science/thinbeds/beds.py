"""Beds in a finely sampled log, and that log at a coarser resolution. Depths are in metres."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from velotie.science.series import Array, step_of

_SIGMAS_IN_WIDTH = 2.355


def upscale(depth: Array, values: Array, resolution_m: float) -> Array:
    """A Gaussian mean whose full width at half height is `resolution_m`. Gaps stay gaps."""
    known, sigma = np.isfinite(values), resolution_m / _SIGMAS_IN_WIDTH / step_of(depth)
    total, weight = gaussian_filter1d(np.array([np.where(known, values, 0), known]), sigma)
    return np.divide(total, weight, out=np.full(len(values), np.nan), where=known)


def bed_boundaries(
    depth: Array, clay: Array, sand_below: float = 0.5
) -> tuple[Array, Array, Array]:
    """Tops, bases and kinds (1 sand, 0 clay) of the beds in a log of clay volume.

    A bed ends only when the log has passed the limit by 0.05, so that noise splits none.
    """
    sure = np.where(np.abs(clay - sand_below) <= 0.05, 0, np.arange(len(clay)))
    kind = np.where(np.isnan(clay), -1.0, clay < sand_below)[np.maximum.accumulate(sure)]
    starts = np.flatnonzero(np.diff(kind, prepend=-2))
    edges = np.append(depth[starts], depth[-1] + step_of(depth)) - step_of(depth) / 2
    logged = kind[starts] >= 0
    return edges[:-1][logged], edges[1:][logged], kind[starts][logged]
