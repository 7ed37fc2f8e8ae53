"""Water saturation from resistivity (ohm.m) and porosity."""

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array


def archie(
    rt: ArrayLike, porosity: ArrayLike, rw: ArrayLike, *, a: float = 1, m: float = 2, n: float = 2
) -> Array:
    """Archie (1942), for clean rock: Sw^n = a Rw / (φ^m Rt), in ohm.m and fractions."""
    return indonesia(rt, porosity, rw, 0, 1, a=a, m=m, n=n)


def indonesia(
    rt: ArrayLike,
    porosity: ArrayLike,
    rw: ArrayLike,
    vsh: ArrayLike,
    r_shale: ArrayLike,
    *,
    a: float = 1,
    m: float = 2,
    n: float = 2,
) -> Array:
    """Poupon and Leveaux (1971): 1/√Rt = (Vsh^(1 − Vsh/2)/√Rsh + √(φ^m / (a Rw))) Sw^(n/2).

    Resistivities are in ohm.m, and the rest are fractions.
    """
    shale = np.asarray(vsh, float)
    with np.errstate(divide="ignore", invalid="ignore"):
        wet = shale ** (1 - shale / 2) / np.sqrt(r_shale)
        wet = wet + np.sqrt(np.power(porosity, m) / np.multiply(a, rw))
        return np.minimum((wet * np.sqrt(rt)) ** (-2 / n), 1)
