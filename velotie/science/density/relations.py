"""Bulk density (g/cm3) from P velocity (m/s)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array
from velotie.science.units import FOOT_M

# density = d Vp^f with Vp in km/s: Castagna, Batzle and Kan's (1993) fits to Gardner's curves.
GARDNER = {
    "shale": (1.75, 0.265),
    "sandstone": (1.66, 0.261),
    "limestone": (1.359, 0.386),
    "dolomite": (1.74, 0.252),
}


def gardner_density(vp: ArrayLike, rocks: Mapping[str, ArrayLike] | None = None) -> Array:
    """Gardner et al. (1974): 0.31 Vp^0.25, for brine-filled rock other than salt and coal.

    Vp is in m/s, and density in g/cm3.
    `rocks` gives the fractions of shale, sandstone, limestone and dolomite. Where they are known,
    each rock's own curve is used and the results are mixed by volume.
    """
    vp = np.asarray(vp, dtype=float)
    general = 0.31 * vp**0.25
    if not rocks:
        return general
    mixed = sum(
        np.multiply(share, GARDNER[rock][0] * (vp / 1000) ** GARDNER[rock][1])
        for rock, share in rocks.items()
    )
    return np.where(np.isfinite(mixed), mixed, general)


def brocher_density(vp: ArrayLike) -> Array:
    """Brocher's (2005) fit to the Nafe-Drake curve, in g/cm3, for Vp of 1,500 to 8,500 m/s."""
    km_s = np.asarray(vp, dtype=float) / 1000
    return np.polyval([0.000106, -0.0043, 0.0671, -0.4721, 1.6612, 0], km_s)


def lindseth_density(vp: ArrayLike) -> Array:
    """Lindseth (1979): (V - 3460) / (0.308 V) with V in ft/s. Too light below 2,500 m/s.

    `vp` is given in m/s, and density is in g/cm3.
    """
    ft_s = np.asarray(vp, dtype=float) / FOOT_M
    return (ft_s - 3460) / (0.308 * ft_s)
