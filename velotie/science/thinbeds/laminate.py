"""Lis-Śledziona's (2021) equations for a laminate of sand and clay. Resistivity is in ohm.m."""

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array


def clay_from_resistivity(resistivity: ArrayLike, r_clay: float, r_sand: float) -> Array:
    """Equation 1: clay volume, linear in log resistivity between the sand's and the clay's."""
    return np.clip(np.log(np.divide(resistivity, r_sand)) / np.log(r_clay / r_sand), 0, 1)


def sharpened_gamma_ray(resistivity: Array, gr_sand: float, gr_clay: float) -> Array:
    """Equation 2: conductivity stretched over the range from sand to clay.

    Its 5th and 95th percentiles stand for the minimum and maximum, which are single noisy samples.
    """
    conductivity = 1 / resistivity
    return np.interp(conductivity, np.nanpercentile(conductivity, [5, 95]), [gr_sand, gr_clay])


def laminate_resistivity(clay: ArrayLike, r_clay: float, r_sand: float) -> tuple[Array, Array]:
    """Equations 3 and 4, in ohm.m: along the beds (horizontal) and across them (vertical)."""
    share = np.asarray(clay, float)
    return 1 / (share / r_clay + (1 - share) / r_sand), share * r_clay + (1 - share) * r_sand


def sand_resistivity(horizontal: ArrayLike, clay: ArrayLike, r_clay: float) -> Array:
    """Equation 6, in ohm.m. NaN where the clay alone would conduct all that was measured."""
    share = np.asarray(clay, float)
    left = np.divide(1, horizontal) - share / r_clay
    return (1 - share) / np.where((left > 0) & (share < 1), left, np.nan)


def zawisza(clay: ArrayLike, porosity: ArrayLike, a: float, b: float) -> Array:
    """Irreducible water saturation, Vcl^a (1 − φ)^b (Zawisza and Nowak, 2012)."""
    return np.clip(np.power(clay, a) * np.subtract(1, porosity) ** b, 0, 1)


def fit_zawisza(clay: Array, porosity: Array, swi: Array) -> tuple[float, float] | None:
    """The exponents a and b, neither negative, from five or more plugs in fractions; else None."""
    from scipy.optimize import nnls

    usable = (clay > 0) & (porosity < 1) & (swi > 0)
    if usable.sum() < 5:
        return None
    terms = -np.log([clay[usable], 1 - porosity[usable]]).T
    a, b = nnls(terms, -np.log(swi[usable]))[0]
    return float(a), float(b)
