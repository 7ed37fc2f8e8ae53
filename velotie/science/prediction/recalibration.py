"""A published relation, refitted to a field's own logs."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

MIN_ROWS = 30
# A spread of the relation's values, in logarithms, that says as much as the published slope.
SLOPE_PULL = 0.05


@dataclass(frozen=True)
class Recalibration:
    """ln target = offset + gain x the column, which holds the relation's logarithm."""

    column: str
    gain: float = 1.0
    offset: float = 0.0

    @classmethod
    def fit(cls, samples: Samples, column: str) -> Self:
        """By least absolute error. With too few rows the relation stays as published."""
        known = np.isfinite(samples.column(column))
        if known.sum() < MIN_ROWS:
            return cls(column)
        x = samples.column(column)[known]
        miss, robust = samples.target[known] - x, np.ones(len(x))
        for _ in range(4):
            weights = robust / robust.sum()
            centre, level = weights @ x, weights @ miss
            slope = weights @ ((x - centre) * miss) / (weights @ (x - centre) ** 2 + SLOPE_PULL**2)
            robust = 1 / np.maximum(np.abs(miss - level - slope * (x - centre)), 0.02)
        return cls(column, round(1 + float(slope), 6), round(float(level - slope * centre), 6))

    def predict(self, samples: Samples) -> Array:
        return self.offset + self.gain * samples.column(self.column)
