"""Gradient-boosted trees (LightGBM), kept as LightGBM's own text."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, Self

import numpy as np

from velotie.science.learning.inputs import Inputs
from velotie.science.prediction.samples import Samples
from velotie.science.series import Array

# Statistics of the training run, which are half of the text and play no part in a prediction.
_TRAINING_NOTES = re.compile(
    r"^(tree_sizes|split_gain|leaf_weight|leaf_count|internal_\w+)=.*\n|^feature_importances:(?s:.*)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Trees:
    inputs: Inputs
    text: str
    kind: Literal["trees"] = "trees"

    @classmethod
    def fit(cls, samples: Samples, inputs: Inputs, rounds: int = 80, seed: int = 0) -> Self:
        import lightgbm

        target = inputs.target(samples)
        settings = {
            "objective": "huber",
            "alpha": max(0.25 * float(target.std()), 1e-6),
            "learning_rate": min(24 / rounds, 0.5),
            "num_leaves": 16,
            "min_data_in_leaf": int(np.clip(len(samples) // 50, 3, 30)),
            "feature_fraction": 0.6,
            "max_bin": 63,
            "seed": seed,
            "deterministic": True,
            "force_col_wise": True,
            "num_threads": 1,
            "verbose": -1,
        }
        rows = lightgbm.Dataset(inputs.matrix(samples), target, weight=samples.weights())
        booster = lightgbm.train(settings, rows, rounds, keep_training_booster=True)
        return cls(inputs, _TRAINING_NOTES.sub("", booster.model_to_string()))

    def predict(self, samples: Samples) -> Array:
        learned = _booster(self.text).predict(self.inputs.matrix(samples), num_threads=1)
        return self.inputs.base(samples) + learned


@lru_cache(maxsize=64)
def _booster(text: str) -> Any:
    import lightgbm

    return lightgbm.Booster(model_str=text)
