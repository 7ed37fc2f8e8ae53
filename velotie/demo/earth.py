"""The demo's geology: thin beds in six formations, over a low dome that a thrust cuts."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from velotie.science.series import Array

WATER_DEPTH_M = 100.0
BASE_M = 3000.0
WIDTH_M = 1200.0
ORIGIN = (520_000.0, 6_710_000.0)
THRUST_FROM_X_M, THRUST_DEPTH_M, THROW_M = 1000.0, 1900.0, 260.0
_GAS_WATER_CONTACT_M = 2290.0


@dataclass(frozen=True)
class Formation:
    name: str
    top_m: float  # below sea level, away from the dome and the thrust
    sand: float  # the share of its beds that are clean
    calcite: float = 0.0  # the share of the grains


FORMATIONS = (
    Formation("Alder Fm", WATER_DEPTH_M, 0.35),
    Formation("Birch Fm", 850, 0.12),
    Formation("Cedar Fm", 1400, 0.7, calcite=0.9),
    Formation("Elm Fm", 1750, 0.15),
    Formation("Fir Fm", 2250, 0.8),
    Formation("Hazel Fm", 2450, 0.4),
)
RESERVOIR = 4


@dataclass(frozen=True)
class Column:
    """The rock at points along a path."""

    burial_m: Array
    formation: np.ndarray  # an index into FORMATIONS
    clay: Array
    calcite: Array
    sorting: Array  # a factor on porosity
    gas: Array


def column(x: ArrayLike, y: ArrayLike, depth: Array) -> Column:
    """`x` and `y` are from the field's corner, and `depth` is below sea level."""
    east, north = np.divide(x, WIDTH_M), np.divide(y, WIDTH_M)
    dome = 35 * np.exp(-3 * ((east - 0.45) ** 2 + (north - 0.5) ** 2))
    below_thrust = np.greater(x, THRUST_FROM_X_M) & (depth > THRUST_DEPTH_M)
    level = depth + dome * (depth - WATER_DEPTH_M) / 2000 - THROW_M * below_thrust
    tops, formations, clays, sortings = _beds()
    bed = np.maximum(np.searchsorted(tops, level, "right") - 1, 0)
    formation = formations[bed]
    # Each bed changes across the field in its own way, so no well is a copy of another.
    drift = np.sin(3 * east + 2.4 * bed) * np.cos(2.5 * north + 1.1 * bed)
    clay = np.clip(clays[bed] + 0.08 * drift, 0.01, 0.95)
    regional = 0.04 * np.sin(4 * east + 3 * north + 1.7 * formation)
    trapped = (formation == RESERVOIR) & (depth < _GAS_WATER_CONTACT_M) & (clay < 0.3)
    return Column(
        burial_m=np.maximum(depth - WATER_DEPTH_M, 1),
        formation=formation,
        clay=clay,
        calcite=np.array([f.calcite for f in FORMATIONS])[formation],
        sorting=sortings[bed] + regional + 0.03 * drift,
        gas=0.75 * trapped,
    )


@cache
def _beds() -> tuple[Array, np.ndarray, Array, Array]:
    rng = np.random.default_rng(2021)
    formation_tops = [f.top_m for f in FORMATIONS]
    tops = np.union1d(WATER_DEPTH_M + np.cumsum(rng.lognormal(1.4, 0.8, 700)), formation_tops)
    formation = np.searchsorted(formation_tops, tops, "right") - 1
    clean = rng.random(tops.size) < np.array([f.sand for f in FORMATIONS])[formation]
    clay = np.where(clean, rng.uniform(0.03, 0.25, tops.size), rng.uniform(0.45, 0.85, tops.size))
    return tops, formation, clay, rng.normal(1, 0.09, tops.size)
