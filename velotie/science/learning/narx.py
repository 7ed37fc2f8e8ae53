"""A nonlinear autoregressive network with exogenous inputs, after Onalo (2019), chapter 7.

y(t) = f(x(t), x(t-1), x(t-2), y(t-1), y(t-2)), in steps of half a metre down the well. The loop is
always closed: y(t-1) and y(t-2) are the model's own output, in training too, because inside a gap
no measured sample is there to feed back. Each depth starts its loop three steps higher up, from a
plain network's estimate, so that all depths run at once and an error cannot drift down a long gap.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from velotie.science.learning.inputs import Inputs
from velotie.science.learning.network import Perceptron
from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

STEP_M = 0.5
DELAYS = 2
LOOP_STEPS = 3
_LAG = "_LAG"


def lagged_columns(columns: Mapping[str, Array], step: float) -> dict[str, Array]:
    """Each log as it reads at every step above, or at this depth if it has no reading there."""
    lagged = {}
    for name, values in columns.items():
        for lag in range(1, LOOP_STEPS + DELAYS + 1):
            above = values[
                np.maximum(np.arange(len(values)) - lag * max(round(STEP_M / step), 1), 0)
            ]
            lagged[f"{name}{_LAG}{lag}"] = np.where(np.isnan(above + values), values, above)
    return lagged


@dataclass(frozen=True)
class Narx:
    inputs: Inputs
    starter: Perceptron
    loop: Perceptron | None
    kind: Literal["narx"] = "narx"

    @classmethod
    def fit(
        cls, samples: Samples, inputs: Inputs, neurons: Sequence[int] = (10,), seed: int = 0
    ) -> Self:
        target = inputs.target(samples)
        model = cls(inputs, Perceptron.fit(_at(inputs, samples, 0), target, neurons, seed), None)
        for _ in range(2):  # The second round learns from what the first one's loop feeds back.
            loop = Perceptron.fit(model._last_inputs(samples), target, neurons, seed)
            model = cls(inputs, model.starter, loop)
        return model

    def predict(self, samples: Samples) -> Array:
        assert self.loop is not None
        return self.inputs.base(samples) + self.loop(self._last_inputs(samples))

    def _last_inputs(self, samples: Samples) -> Array:
        """Run the loop down to each row, and return what the network is fed there."""
        x = [_at(self.inputs, samples, lag) for lag in range(LOOP_STEPS + DELAYS + 1)]
        y: dict[int, Array] = {}

        def fed(lag: int) -> Array:
            earlier = range(lag + 1, lag + DELAYS + 1)
            return np.column_stack([x[lag], *(x[at] for at in earlier), *(y[at] for at in earlier)])

        for lag in range(LOOP_STEPS + DELAYS, 0, -1):
            y[lag] = (
                self.loop(fed(lag)) if self.loop and lag <= LOOP_STEPS else self.starter(x[lag])
            )
        return fed(0)


def _at(inputs: Inputs, samples: Samples, lag: int) -> Array:
    logs = [name for name in inputs.names if f"{name}{_LAG}1" in inputs.names]
    return inputs.matrix(samples, [f"{name}{_LAG}{lag}" if lag else name for name in logs])
