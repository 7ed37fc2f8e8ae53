from dataclasses import replace

import numpy as np
import pytest

from velotie.science.prediction.samples import suite_of
from velotie.science.regression import fit_equation
from velotie.science.regression.fitting import Options

ALL = suite_of(["GR", "NPHI", "RHOB", "RES"])


def by_formation(columns, zone):
    noise = np.random.default_rng(3).normal(0, 0.01, len(zone))
    upper = 4.2 + 1.1 * columns["NPHI"] - 0.05 * columns["RES_DEEP"]
    return np.where(zone == 0, upper, 5.6 - 0.5 * columns["RHOB"]) + noise


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 1e-4), (2, 0.05)])
def test_the_papers_equation_3_is_recovered_without_the_idle_logs(noise, tolerance):
    rng = np.random.default_rng(0)
    ranges = {"GR": (20, 150), "dCALI": (0, 100), "NPHI": (2, 40), "DTc": (170, 330)}
    ranges |= {"RHOB": (2.2, 2.7), "LLD": (2, 80)}
    logs = {name: rng.uniform(*limits, 4000) for name, limits in ranges.items()}
    slopes = {"GR": 0.1328, "dCALI": -0.1892, "NPHI": 1.2038, "DTc": 0.4306}
    dtp = 101.7651 + sum(slope * logs[name] for name, slope in slopes.items())
    found = fit_equation(logs, dtp + rng.normal(0, noise, 4000))
    assert found.slopes == pytest.approx(slopes, rel=tolerance)
    assert found.intercept == pytest.approx(101.7651, rel=tolerance)
    assert found.r > 0.99


def test_each_formation_chooses_its_own_predictors(make_rows):
    rows = make_rows(by_formation, each=1000)
    model = Options().fit(rows, "DT")
    upper, lower = (model.equation(zone, ALL) for zone in rows.zones)
    assert upper.slopes["NPHI"] == pytest.approx(1.1, rel=0.05)
    assert lower.slopes["RHOB"] == pytest.approx(-0.5, rel=0.05)
    assert "GR" not in {*upper.slopes, *lower.slopes}
    assert upper.text("DT", True).startswith("ln(DT) = 4.")


def test_of_two_copies_of_a_log_one_is_kept(make_rows):
    rows = make_rows(by_formation)
    rows.columns["RES_SHALLOW"] = rows.columns["RES_DEEP"].copy()
    slopes = Options().fit(rows, "DT").equation(rows.zones[0], ALL).slopes
    assert len(slopes.keys() & {"RES_SHALLOW", "RES_DEEP"}) == 1


def test_every_suite_of_logs_gets_a_prediction(make_rows):
    rows = make_rows(by_formation)
    model = Options().fit(rows, "DT")
    poorer = model.predict(rows.impoverished())
    assert np.isfinite(poorer).all()
    assert np.abs(model.predict(rows) - rows.target).mean() < np.abs(poorer - rows.target).mean()


def test_wild_readings_are_not_extrapolated(make_rows):
    rows = make_rows(by_formation)
    wild = replace(rows, columns={name: 50 * values for name, values in rows.columns.items()})
    predicted = Options().fit(rows, "DT").predict(wild)
    assert rows.target.min() - 0.1 < predicted.min() <= predicted.max() < rows.target.max() + 0.1
