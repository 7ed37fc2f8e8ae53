"""Faust coefficients by formation and structural unit, and their use on a well."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from velotie.science.faust.equation import ORIGINAL_KR, ORIGINAL_KR1, faust_velocity
from velotie.science.prediction.samples import Samples
from velotie.science.prediction.zones import ROOT, Zone
from velotie.science.series import Array
from velotie.science.units import US_PER_FT

SHALLOWEST_M = 10.0
VELOCITY_LIMITS = (1400.0, 7600.0)


@dataclass(frozen=True)
class Given:
    """Coefficients set by hand. The others are fitted."""

    kr1: float | None = None
    kr2: float | None = None
    kr3: float | None = None
    overburden_m: float | None = None


@dataclass(frozen=True)
class Coefficients:
    kr1: float = ORIGINAL_KR1
    kr2: float = ORIGINAL_KR
    kr3: float = ORIGINAL_KR
    overburden_m: float = 0.0
    resistivity_range: tuple[float, float] | None = None
    """Resistivity (ohm.m) is held to this: beyond it, fluids and not the frame set the reading."""

    def overridden(self, given: Given) -> "Coefficients":
        changed = replace(self, **{k: v for k, v in vars(given).items() if v is not None})
        return replace(changed, resistivity_range=None) if given.kr2 else changed

    def velocity(self, resistivity: Array, depth: Array) -> Array:
        held = np.clip(resistivity, *self.resistivity_range or (0, np.inf))
        burial = np.maximum(depth + self.overburden_m, SHALLOWEST_M)
        return np.clip(faust_velocity(held, burial, self.kr1, self.kr2, self.kr3), *VELOCITY_LIMITS)


@dataclass(frozen=True)
class Faust:
    nodes: dict[str, Coefficients]

    @classmethod
    def published(cls) -> "Faust":
        return cls({ROOT: Coefficients()})

    def at(self, zone: Zone) -> Coefficients:
        return self.nodes[zone.nearest(self.nodes)]

    def overridden(self, zones: tuple[Zone, ...], given: Callable[[str], Given]) -> "Faust":
        """The model for these zones, with what is set by hand for each formation."""
        return Faust({z.path()[-1]: self.at(z).overridden(given(z.formation)) for z in zones})

    def predict(self, samples: Samples) -> Array:
        resistivity, depth = np.exp(samples.column("RES_SHALLOW")), samples.column("DEPTH")
        velocity = np.full(len(samples), np.nan)
        for position in np.unique(samples.zone):
            rows = samples.zone == position
            velocity[rows] = self.at(samples.zones[position]).velocity(
                resistivity[rows], depth[rows]
            )
        return np.log(US_PER_FT / velocity)
