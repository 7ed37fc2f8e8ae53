"""How far a blind prediction lies from the measured log."""

from dataclasses import dataclass

import numpy as np

from velotie.science.series import Array
from velotie.science.units import FOOT_M

MS_PER_KM = 1 / FOOT_M  # from us/ft


@dataclass(frozen=True)
class Score:
    samples: int
    mape_pct: float
    """Mean absolute error of velocity for a slowness, and of the log itself otherwise."""
    rmse: float
    bias: float
    """Predicted less measured, in the log's unit."""
    coverage: float | None
    time_error_ms_per_km: float | None
    """The one-way travel time that the bias adds over a kilometre."""


def score(
    measured: Array, predicted: Array, slowness: bool, interval: tuple[Array, Array] | None = None
) -> Score | None:
    """Compare logs in their own units where both are known. None if that is nowhere."""
    both = np.isfinite(measured) & np.isfinite(predicted)
    if not both.any():
        return None
    truth, guess = measured[both], predicted[both]
    ratio = truth / guess if slowness else guess / truth
    bias = float(np.mean(guess - truth))
    inside = (truth >= interval[0][both]) & (truth <= interval[1][both]) if interval else None
    return Score(
        samples=int(both.sum()),
        mape_pct=round(100 * float(np.mean(np.abs(ratio - 1))), 3),
        rmse=round(float(np.sqrt(np.mean((guess - truth) ** 2))), 4),
        bias=round(bias, 4),
        coverage=None if inside is None else round(float(inside.mean()), 4),
        time_error_ms_per_km=round(bias * MS_PER_KM, 2) if slowness else None,
    )
