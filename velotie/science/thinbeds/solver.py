"""The multi-mineral model of Lis-Śledziona (2021), tables 2 and 3."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from velotie.science.petrophysics import solve_volumes
from velotie.science.series import Array, correlation

# Density (g/cm3) and gamma ray (gAPI).
COMPONENTS = {
    "clay_volume": (2.79, 150.0),
    "quartz": (2.65, 30.0),
    "feldspar": (2.57, 170.0),
    "calcite": (2.71, 11.0),
    "porosity": (1.0, 0.0),
}
_ERRORS = {"density": 0.03, "gamma_ray": 8.0, "porosity": 0.015}
_VOLUME_ERROR = 0.05


@dataclass(frozen=True)
class Misfit:
    log: str
    rmse: float
    r: float | None
    r_squared: float | None


def solve_minerals(
    logs: Mapping[str, Array], components: Mapping[str, tuple[float, float]] = COMPONENTS
) -> tuple[dict[str, Array], dict[str, Array], list[Misfit]]:
    """Volumes of the rock, the logs that they would give, and how far those are from the input.

    `logs` may hold density, gamma_ray, and an estimate of any component. Porosity is a share of
    the rock, and the others are shares of the solid, as X-ray diffraction gives them.
    """
    density, gamma_ray = np.transpose(list(components.values()))
    rows = {"density": density, "gamma_ray": gamma_ray}
    rows |= dict(zip(components, np.eye(len(components)), strict=True))
    inputs = {
        name: values * (1 - logs["porosity"])
        if name in components.keys() - {"porosity"}
        else values
        for name, values in logs.items()
    }
    responses = np.array([rows[name] for name in inputs])
    errors = [_ERRORS.get(name, _VOLUME_ERROR) for name in inputs]
    volumes = solve_volumes(list(inputs.values()), responses, errors)
    rebuilt = dict(zip(inputs, responses @ volumes, strict=True))
    misfits = []
    for name, values in inputs.items():
        if np.isfinite(error := rebuilt[name] - values).any():
            r = correlation(rebuilt[name], values)
            misfits.append(Misfit(name, float(np.sqrt(np.nanmean(error**2))), r, r and r**2))
    return dict(zip(components, volumes, strict=True)), rebuilt, misfits
