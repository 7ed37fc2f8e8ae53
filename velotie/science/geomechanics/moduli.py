"""The dynamic moduli of an isotropic rock."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.rockphysics.materials import Material
from velotie.science.series import Array

GPA_PER_MPSI = 6.894757


@dataclass(frozen=True)
class DynamicModuli:
    """In GPa, but for Poisson's ratio."""

    youngs: Array
    bulk: Array
    shear: Array
    lame: Array
    poisson: Array


def dynamic_moduli(vp: ArrayLike, vs: ArrayLike, density: ArrayLike) -> DynamicModuli:
    """From velocities in m/s and density in g/cm3, by isotropic elasticity.

    All are NaN where Poisson's ratio is outside 0 to 0.5.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.square(np.divide(vp, vs))
        poisson = (ratio - 2) / (2 * ratio - 2)
    physical = (ratio >= 2) & np.greater(vs, 0)
    poisson = np.where(physical, poisson, np.nan)
    rock = Material.from_velocities(vp, np.where(physical, vs, np.nan), density)
    youngs = 2 * rock.shear * (1 + poisson)
    return DynamicModuli(youngs, rock.bulk, rock.shear, rock.bulk - 2 / 3 * rock.shear, poisson)
