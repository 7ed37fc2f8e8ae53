"""Gassmann's equations: an isotropic rock with connected pores, at low frequency."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.rockphysics.materials import Material
from velotie.science.series import Array


def gassmann(
    dry_bulk: ArrayLike, mineral_bulk: ArrayLike, fluid_bulk: ArrayLike, porosity: ArrayLike
) -> Array:
    """The saturated bulk modulus: K_dry + b² / (φ / K_fluid + (b − φ) / K_mineral).

    b = 1 − K_dry / K_mineral is Biot's coefficient. Moduli are in GPa, and φ is a fraction.
    """
    biot = 1 - np.divide(dry_bulk, mineral_bulk)
    storage = np.divide(porosity, fluid_bulk) + (biot - porosity) / mineral_bulk
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.add(dry_bulk, np.where(biot == 0, 0, biot**2 / storage))


def substitute_fluid(
    rock: Material, mineral: Material, porosity: ArrayLike, old: Material, new: Material
) -> Material:
    """The same rock with another fluid, by Gassmann's equation.

    NaN where the logs imply an impossible dry frame.
    """
    phi, k0 = np.asarray(porosity, float), mineral.bulk
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = rock.bulk / (k0 - rock.bulk) - old.bulk / (phi * (k0 - old.bulk))
        possible = (ratio >= 0) & (rock.bulk < k0)
        dry = np.where(possible, k0 * ratio / (1 + ratio), np.nan)
    bulk = np.where(phi == 0, rock.bulk, gassmann(dry, k0, new.bulk, phi))
    return Material(bulk, rock.shear, rock.density + phi * (new.density - old.density))


def biot_gassmann(
    mineral: Material,
    fluid: Material,
    porosity: ArrayLike,
    frame: Literal["krief", "critical_porosity"] = "krief",
    critical_porosity: float = 0.4,
) -> Material:
    """A saturated rock whose dry frame keeps a share of both mineral moduli.

    Krief et al. (1990) keep (1 − φ)^(3 / (1 − φ)), and Nur et al. (1998) 1 − φ / φ_critical.
    """
    phi = np.asarray(porosity, float)
    shares = {
        "krief": lambda: (1 - phi) ** (3 / (1 - phi)),
        "critical_porosity": lambda: np.maximum(1 - phi / critical_porosity, 0),
    }
    return _saturated(mineral, fluid, phi, shares[frame]())


def fit_frame(
    vp: Array, density: Array, mineral: Material, fluid: Material, porosity: Array
) -> Material:
    """The rock whose frame share gives the measured Vp, or NaN where none does.

    Both frames scale the two moduli alike, so fitting Krief's exponent and fitting the critical
    porosity end at the same rock. The P modulus is a quadratic in Biot's coefficient.
    """
    k0, m0 = mineral.bulk, mineral.bulk + 4 / 3 * mineral.shear
    lost = m0 - density * vp**2 / 1e6
    c = porosity * (1 / fluid.bulk - 1 / k0)
    a, b = m0 / k0 - 1, m0 * c - lost / k0
    with np.errstate(invalid="ignore"):
        biot = (np.sqrt(b**2 + 4 * a * lost * c) - b) / (2 * a)
    share = np.where((lost >= 0) & (biot < 1), 1 - biot, np.nan)
    fitted = _saturated(mineral, fluid, porosity, share)
    return Material(fitted.bulk, fitted.shear, density)


def _saturated(mineral: Material, fluid: Material, porosity: Array, share: Array) -> Material:
    return Material(
        gassmann(share * mineral.bulk, mineral.bulk, fluid.bulk, porosity),
        share * mineral.shear,
        (1 - porosity) * mineral.density + porosity * fluid.density,
    )
