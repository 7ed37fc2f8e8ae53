"""The systems of units that results can be written in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from velotie.formats.logs import Curve
from velotie.science.units import FOOT_M

_PSI_PER_MPA = 145.0377377


@dataclass(frozen=True)
class Units:
    conversions: Mapping[str, tuple[str, float]]
    """The new unit and its factor, by stored unit. Any other unit stays."""

    @property
    def length(self) -> str:
        return self.conversions.get("m", ("m", 1.0))[0]

    @property
    def per_metre(self) -> float:
        return self.conversions.get("m", ("m", 1.0))[1]

    def curve(self, curve: Curve) -> Curve:
        if curve.unit not in self.conversions:
            return curve
        unit, factor = self.conversions[curve.unit]
        return replace(curve, values=np.asarray(curve.values, float) * factor, unit=unit)


AS_STORED = Units({})
SYSTEMS = {
    "stored": AS_STORED,
    "metric": Units(
        {
            "us/ft": ("us/m", 1 / FOOT_M),
            "in": ("mm", 25.4),
            "g/cm3": ("kg/m3", 1000.0),
            "m/s*g/cm3": ("m/s*kg/m3", 1000.0),
            "Mpsi2": ("GPa2", (1000 / _PSI_PER_MPA) ** 2),
        }
    ),
    "field": Units(
        {
            "m": ("ft", 1 / FOOT_M),
            "m/s": ("ft/s", 1 / FOOT_M),
            "m/s*g/cm3": ("ft/s*g/cm3", 1 / FOOT_M),
            "GPa": ("Mpsi", _PSI_PER_MPA / 1000),
            "MPa": ("psi", _PSI_PER_MPA),
        }
    ),
}
