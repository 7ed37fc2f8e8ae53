"""A well's path between and beyond the points where it is known."""

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array

_END_LENGTH_M = 30.0


def along_path(md: ArrayLike, known_md: ArrayLike, known: ArrayLike, slope: float) -> Array:
    """A coordinate at `md`: straight between the known points, and straight on below them.

    slope: its change per metre where nothing tells it (above the first point, or with only
    one): 1 for vertical depth, 0 for easting and northing.
    """
    at, points, values = (np.asarray(v, np.float64) for v in (md, known_md, known))
    back = max(int(np.searchsorted(points, points[-1] - _END_LENGTH_M, "right")) - 1, 0)
    run = points[-1] - points[back]
    last_slope = np.clip((values[-1] - values[back]) / run, -1, 1) if run else slope
    above, below = np.minimum(at - points[0], 0), np.maximum(at - points[-1], 0)
    return np.asarray(np.interp(at, points, values) + slope * above + last_slope * below)


def first_crossing(depth: ArrayLike, md: Array, path_depth: Array) -> Array:
    """The measured depth at which a path first reaches each vertical depth; NaN if never."""
    deeper = np.append(True, path_depth[1:] > np.maximum.accumulate(path_depth)[:-1])
    return np.asarray(np.interp(np.asarray(depth), path_depth[deeper], md[deeper], np.nan, np.nan))
