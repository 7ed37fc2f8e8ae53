"""Slowness and density as volume averages of a rock's parts."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array

# Slowness (us/ft) and density (g/cm3). Shale is taken with the water that it holds.
ROCKS = {
    "sandstone": (55.5, 2.65),
    "limestone": (47.6, 2.71),
    "dolomite": (43.5, 2.87),
    "shale": (100.0, 2.45),
}
BRINE = (189.0, 1.0)


def synthetic_logs(
    rocks: Mapping[str, ArrayLike],
    porosity: ArrayLike,
    shale: tuple[ArrayLike, ArrayLike] = ROCKS["shale"],
) -> tuple[Array, Array]:
    """DT (us/ft) by Wyllie's time average, and RHOB (g/cm3), of brine-filled rock.

    `rocks` are fractions of the solid, `porosity` is effective, and `shale` is the local shale's
    slowness and density. The time average is too fast in unconsolidated sand.
    """
    parts: dict[str, tuple[ArrayLike, ArrayLike]] = {**ROCKS, "shale": shale}
    pores = np.asarray(porosity, dtype=float)
    dt, rhob = (
        (1 - pores) * sum(np.multiply(share, parts[rock][at]) for rock, share in rocks.items())
        + pores * BRINE[at]
        for at in range(2)
    )
    return dt, rhob
