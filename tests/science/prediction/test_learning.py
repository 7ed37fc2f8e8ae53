from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter

from velotie.science.learning.learner import Learned, Learner, learning_columns
from velotie.science.learning.process import KERNELS

LEARNERS = [Learner("trees"), Learner("network"), Learner("narx")]
LEARNERS += [Learner("gaussian_process", kernel=kernel) for kernel in KERNELS]


def curved(columns, zone):
    return 4.3 + 0.3 * np.sin(6 * columns["NPHI"]) + 0.4 * (columns["GR"] - 0.5) ** 2 - 0.1 * zone


@pytest.mark.parametrize("learner", LEARNERS, ids=lambda each: f"{each.kind}-{each.kernel}")
def test_a_model_learns_repeats_itself_and_is_kept_as_data(make_rows, learner):
    train, test = (make_rows(curved, wells=2, seed=seed) for seed in (0, 1))
    train, test = (
        replace(rows, columns=learning_columns(rows.columns, 0.5, learner.kind))
        for rows in (train, test)
    )
    model = learner.fit(train, "RHOB")
    # No model is shown the target of the rows that it predicts, NARX's earlier ones included.
    hidden = replace(test, target=test.target * np.nan)
    predicted = model.predict(hidden)
    assert np.std(predicted - test.target) < 0.5 * np.std(test.target)
    as_data = TypeAdapter(Learned)
    again = as_data.validate_json(as_data.dump_json(learner.fit(train, "RHOB")))
    np.testing.assert_array_equal(again.predict(test), predicted)


def test_kernels_have_their_standard_forms():
    at_one = {name: float(kernel(np.array(1.0))) for name, kernel in KERNELS.items()}
    assert list(at_one.values()) == pytest.approx([0.3679, 0.6065, 0.5240, 0.6667], abs=1e-4)


@pytest.mark.parametrize(("name", "sign"), [("NPHI", 1), ("RES_DEEP", -1), ("DEPTH", -1)])
def test_the_trees_vp_vs_keeps_its_physical_trends(make_rows, name, sign):
    rows = make_rows(lambda c, zone: 5 + 0.1 * np.sin(8 * c[name] / np.ptp(c[name])))
    rows = replace(rows, columns={**rows.columns, "DT": np.full(len(rows), 80.0)})
    model = Learner().fit(rows, "DTS", tops=False)
    same = rows.take(np.zeros(len(rows), dtype=int))
    swept = replace(same, columns={**same.columns, name: np.sort(rows.column(name))})
    steps = sign * np.diff(model.predict(swept))
    assert steps.min() >= 0 and steps.max() > 0
