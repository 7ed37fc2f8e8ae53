"""Porosity, density and minerals from clay volume, by straight lines fitted to core."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from velotie.science.series import Array, correlation

FEWEST_PLUGS = 5
_WEAKEST_R = 0.3

# What each property is predicted from, each after its predictor (Lis-Śledziona, 2021, figure 2).
_CHAIN = {
    "porosity": "clay_volume",
    "density": "porosity",
    "quartz": "clay_volume",
    "feldspar": "quartz",
    "calcite": "clay_volume",
}


@dataclass(frozen=True)
class Line:
    target: str
    predictor: str
    slope: float
    intercept: float
    r: float | None = None  # None for a line that was not fitted
    plugs: int = 0


def core_lines(core: Mapping[str, Array], porosity_ends: tuple[float, float]) -> list[Line]:
    """A line for each property that the core supports.

    Porosity must fall with clay. Without core that shows this, it runs between `porosity_ends`,
    the sand's and the clay's.
    """
    lines: dict[str, Line] = {}
    for target, predictor in _CHAIN.items():
        if {target, predictor} <= core.keys() and predictor in ("clay_volume", *lines):
            both = np.isfinite(core[target]) & np.isfinite(core[predictor])
            r = correlation(core[predictor], core[target])
            if r is not None and both.sum() >= FEWEST_PLUGS:
                slope, intercept = np.polyfit(core[predictor][both], core[target][both], 1).tolist()
                lines[target] = Line(target, predictor, slope, intercept, r, int(both.sum()))
        if target == "porosity" and not (target in lines and (lines[target].r or 0) < -_WEAKEST_R):
            sand, clay = porosity_ends
            lines[target] = Line(target, predictor, clay - sand, sand)
    return list(lines.values())


def apply_lines(lines: list[Line], clay: Array) -> dict[str, Array]:
    found = {"clay_volume": clay}
    for line in lines:
        values = line.intercept + line.slope * found[line.predictor]
        found[line.target] = values if line.target == "density" else np.clip(values, 0, 1)
    return found
