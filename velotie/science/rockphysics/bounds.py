"""Averages and bounds of a mixture's moduli. Fractions are by volume, and sum to one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array

Parts = Sequence[ArrayLike]


def voigt(fractions: Parts, moduli: Parts) -> Array:
    """The arithmetic mean, which is the stiffest that a mixture can be."""
    return np.asarray(sum(np.multiply(f, m) for f, m in zip(fractions, moduli, strict=True)), float)


def reuss(fractions: Parts, moduli: Parts) -> Array:
    """The harmonic mean, which is the softest. It is zero if a part that is present has none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        compliance = sum(
            np.where(np.equal(f, 0), 0, np.divide(f, m))
            for f, m in zip(fractions, moduli, strict=True)
        )
        return 1 / np.asarray(compliance, float)


def hill(fractions: Parts, moduli: Parts) -> Array:
    """The mean of the Voigt and Reuss bounds."""
    return (voigt(fractions, moduli) + reuss(fractions, moduli)) / 2


def hashin_shtrikman(
    fractions: Parts, bulk: Parts, shear: Parts, *, upper: bool = True
) -> tuple[Array, Array]:
    """The upper or lower bound on bulk and shear modulus, in Berryman's form for many phases.

    Fractions are by volume, and the bounds have the unit of the moduli.
    """

    def extreme(moduli: Parts) -> Array:
        absent = -np.inf if upper else np.inf
        parts = [
            np.where(np.equal(f, 0), absent, m) for f, m in zip(fractions, moduli, strict=True)
        ]
        return (np.max if upper else np.min)(np.broadcast_arrays(*parts), axis=0)

    def bound(moduli: Parts, stiffening: Array) -> Array:
        return reuss(fractions, [np.add(stiffening, m) for m in moduli]) - stiffening

    k, g = extreme(bulk), extreme(shear)
    return bound(bulk, 4 / 3 * g), bound(shear, zeta(k, g))


def zeta(bulk: Array, shear: Array) -> Array:
    """A host's resistance to the shear of a spherical inclusion."""
    return shear / 6 * (9 * bulk + 8 * shear) / (bulk + 2 * shear)
