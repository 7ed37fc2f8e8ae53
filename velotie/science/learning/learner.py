"""The choice of learned model, and the columns that each reads."""

from collections.abc import Mapping
from dataclasses import dataclass

from velotie.science.learning.inputs import Inputs, with_poorer_rows
from velotie.science.learning.narx import Narx, lagged_columns
from velotie.science.learning.network import Network
from velotie.science.learning.process import Process
from velotie.science.learning.trees import Trees
from velotie.science.prediction.predictors import detail_columns
from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

Learned = Trees | Network | Process | Narx

# The smooth models gain nothing from more rows, and cost far more for each.
SMOOTH_MODEL_ROWS = 4000


@dataclass(frozen=True)
class Learner:
    kind: str = "trees"
    rounds: int = 80
    neurons: tuple[int, ...] = (10,)
    kernel: str = "exponential"
    seed: int = 0
    ratio_to: str | None = None

    def fit(self, samples: Samples) -> Learned:
        if self.kind != "trees":
            samples = samples.thinned(SMOOTH_MODEL_ROWS // len(set(samples.well.tolist())))
        inputs = Inputs.fit(samples, self.ratio_to)
        samples = with_poorer_rows(samples, keep=[self.ratio_to] if self.ratio_to else [])
        if self.kind == "trees":
            return Trees.fit(samples, inputs, self.rounds, self.seed)
        if self.kind == "gaussian_process":
            return Process.fit(samples, inputs, self.kernel, self.seed)
        if self.kind == "narx":
            return Narx.fit(samples, inputs, self.neurons, self.seed)
        return Network.fit(samples, inputs, self.neurons, self.seed)


def learning_columns(columns: Mapping[str, Array], step: float, kind: str) -> dict[str, Array]:
    more = lagged_columns(columns, step) if kind == "narx" else detail_columns(columns, step)
    return {**columns, **more}
