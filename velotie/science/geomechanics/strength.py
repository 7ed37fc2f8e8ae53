"""Unconfined compressive strength, and the risk of sand production."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.geomechanics.moduli import GPA_PER_MPSI
from velotie.science.rockphysics.bounds import voigt
from velotie.science.series import Array
from velotie.science.units import US_PER_FT


def _militzer_stoll(dt: Array) -> Array:
    return (7682 / dt) ** 1.82 / 145


# MPa from slowness in us/ft.
_STRENGTH: dict[str, Callable[[Array], Array]] = {
    "shale": lambda dt: 0.77 * (304.8 / dt) ** 2.93,  # Horsrud (2001)
    "sandstone": lambda dt: 1200 * np.exp(-0.036 * dt),  # McNally (1987)
    "limestone": _militzer_stoll,
    "dolomite": _militzer_stoll,
}


def compressive_strength(vp: ArrayLike, lithology: Mapping[str, ArrayLike]) -> Array:
    """UCS in MPa, from Vp in m/s: each rock type's relation, weighted by its share of the solid.

    Shale follows Horsrud (2001), sandstone McNally (1987), and limestone and dolomite Militzer and
    Stoll (1973).
    """
    dt = US_PER_FT / np.asarray(vp, float)
    return voigt(list(lithology.values()), [_STRENGTH[rock](dt) for rock in lithology])


def sanding_index(bulk: ArrayLike, shear: ArrayLike) -> Array:
    """Tixier et al. (1975): the product of the dynamic moduli (given in GPa), in Mpsi²."""
    return np.multiply(bulk, shear) / GPA_PER_MPSI**2


def sanding_class(index: ArrayLike) -> Array:
    """0 where sanding is unlikely (over 0.8 Mpsi²), 2 where it is likely (under 0.7), else 1."""
    value = np.asarray(index, float)
    return np.where(np.isnan(value), np.nan, 1.0 + (value < 0.7) - (value > 0.8))
