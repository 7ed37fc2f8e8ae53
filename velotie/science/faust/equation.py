"""Faust's (1953) relation, and its modified form (Wawrzyniak-Guz et al., 2021)."""

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array
from velotie.science.units import FOOT_M

ORIGINAL_KR1 = 1948.0
ORIGINAL_KR = 6.0


def faust_velocity(
    resistivity: ArrayLike,
    depth: ArrayLike,
    kr1: ArrayLike = ORIGINAL_KR1,
    kr2: ArrayLike = ORIGINAL_KR,
    kr3: ArrayLike = ORIGINAL_KR,
    overburden_m: ArrayLike = 0.0,
) -> Array:
    """P velocity (m/s): V = KR1 R^(1/KR2) (Z + overburden)^(1/KR3), with V and Z in feet.

    `resistivity` is a shallow reading in ohm.m, and `depth` is in metres, vertically below the
    ground or sea bed. `overburden_m` is the thickness since eroded; with none, and the default
    coefficients, this is the original equation. It holds in brine-filled clastic rock, and is too
    fast in hydrocarbons and organic-rich shale.
    """
    burial_ft = np.add(depth, overburden_m) / FOOT_M
    trend = np.power(resistivity, np.divide(1.0, kr2)) * np.power(burial_ft, np.divide(1.0, kr3))
    return np.asarray(FOOT_M * np.multiply(kr1, trend), dtype=float)
