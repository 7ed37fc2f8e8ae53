"""A feed-forward neural network, after Onalo (2019), chapter 5."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from velotie.science.learning.inputs import Inputs, Scaling
from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

ITERATIONS = 100
WEIGHT_DECAY = 10.0


@dataclass(frozen=True)
class Perceptron:
    """Layers of tanh neurons and a linear output, held to the range of the training targets."""

    scaling: Scaling
    weights: list[list[list[float]]]
    biases: list[list[float]]
    limits: tuple[float, float]

    @classmethod
    def fit(cls, matrix: Array, target: Array, neurons: Sequence[int], seed: int) -> Self:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPRegressor

        scaling = Scaling.fit(matrix)
        centre, scale = target.mean(), max(target.std(), 1e-9)
        network = MLPRegressor(
            hidden_layer_sizes=tuple(neurons),
            activation="tanh",
            solver="lbfgs",
            alpha=WEIGHT_DECAY,
            max_iter=ITERATIONS,
            random_state=seed,
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # Stopping early is intended.
            network.fit(scaling(matrix), (target - centre) / scale)
        weights = [*network.coefs_[:-1], network.coefs_[-1] * scale]
        biases = [*network.intercepts_[:-1], network.intercepts_[-1] * scale + centre]
        limits = float(target.min()), float(target.max())
        return cls(scaling, [w.tolist() for w in weights], [b.tolist() for b in biases], limits)

    def __call__(self, matrix: Array) -> Array:
        signal = self.scaling(matrix)
        for weights, biases in zip(self.weights[:-1], self.biases, strict=False):
            signal = np.tanh(signal @ np.array(weights) + biases)
        return np.clip((signal @ np.array(self.weights[-1]) + self.biases[-1])[:, 0], *self.limits)


@dataclass(frozen=True)
class Network:
    inputs: Inputs
    perceptron: Perceptron
    kind: Literal["network"] = "network"

    @classmethod
    def fit(
        cls, samples: Samples, inputs: Inputs, neurons: Sequence[int] = (10,), seed: int = 0
    ) -> Self:
        matrix, target = inputs.matrix(samples), inputs.target(samples)
        return cls(inputs, Perceptron.fit(matrix, target, neurons, seed))

    def predict(self, samples: Samples) -> Array:
        return self.inputs.base(samples) + self.perceptron(self.inputs.matrix(samples))
