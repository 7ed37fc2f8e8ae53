"""Gaussian process regression, after Onalo (2019), chapter 6.

An exact process costs the cube of the number of rows. Here the length scale and noise maximise the
marginal likelihood of 300 rows, and those rows then carry the fit to all the others (the subset of
regressors), so that the cost grows only in proportion to the rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Literal, Self

import numpy as np

from velotie.science.learning.inputs import Inputs, Scaling
from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

# Functions of distance over the length scale.
KERNELS: dict[str, Callable[[Array], Array]] = {
    "exponential": lambda r: np.exp(-r),
    "squared_exponential": lambda r: np.exp(-(r**2) / 2),
    "matern52": lambda r: (1 + np.sqrt(5) * r + 5 * r**2 / 3) * np.exp(-np.sqrt(5) * r),
    "rational_quadratic": lambda r: 1 / (1 + r**2 / 2),  # with a shape parameter of 1
}
SUPPORT_ROWS = 300
LENGTH_SCALES = (2.0, 4.0, 8.0, 16.0, 32.0)
NOISE_RATIOS = (0.003, 0.01, 0.03, 0.1, 0.3)


@dataclass(frozen=True)
class Process:
    inputs: Inputs
    scaling: Scaling
    kernel: str
    length_scale: float
    support: list[list[float]]
    weights: list[float]
    mean: float
    kind: Literal["gaussian_process"] = "gaussian_process"

    @classmethod
    def fit(
        cls, samples: Samples, inputs: Inputs, kernel: str = "exponential", seed: int = 0
    ) -> Self:
        matrix, target = inputs.matrix(samples), inputs.target(samples)
        scaling, mean = Scaling.fit(matrix), float(target.mean())
        x, y = scaling(matrix), target - mean
        chosen = np.random.default_rng(seed).permutation(len(y))[:SUPPORT_ROWS]
        support = x[chosen].round(3)
        apart, identity = _distances(support, support), np.eye(len(chosen))

        def surprise(length: float, noise: float) -> float:
            """Minus the log marginal likelihood, with the signal's variance at its best."""
            covariance = KERNELS[kernel](apart / length) + noise * identity
            variance = y[chosen] @ np.linalg.solve(covariance, y[chosen]) / len(chosen)
            return float(len(chosen) * np.log(variance + 1e-18) + np.linalg.slogdet(covariance)[1])

        length, noise = min(product(LENGTH_SCALES, NOISE_RATIOS), key=lambda pair: surprise(*pair))
        cross = KERNELS[kernel](_distances(x, support) / length)
        # Neighbouring rows share their errors, so all of them count as no more than the support.
        prior = noise * len(y) / len(chosen) * (KERNELS[kernel](apart / length) + 1e-6 * identity)
        weights = np.linalg.solve(cross.T @ cross + prior, cross.T @ y)
        return cls(inputs, scaling, kernel, length, support.tolist(), weights.tolist(), mean)

    def predict(self, samples: Samples) -> Array:
        x, support = self.scaling(self.inputs.matrix(samples)), np.array(self.support)
        learned = [
            KERNELS[self.kernel](_distances(part, support) / self.length_scale) @ self.weights
            for part in np.array_split(x, len(x) // 4096 + 1)
        ]
        return self.inputs.base(samples) + self.mean + np.concatenate(learned)


def _distances(a: Array, b: Array) -> Array:
    return np.sqrt(np.maximum((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T, 0))
