from dataclasses import replace

import numpy as np
import pytest

from velotie.science.faust import delta_log_r, faust_velocity
from velotie.science.faust.calibration import calibrate
from velotie.science.faust.limits import find_unsuited, separation
from velotie.science.faust.model import Given
from velotie.science.prediction.zones import Zone

# The paper's table 5: one formation in two folds, and another.
ZONES = (Zone("Shale", "G", "IZ"), Zone("Sand", "G", "IZ"), Zone("Shale", "G", "OBR"))
KR2, KR3 = np.array([3.7, 3.7, 6.0]), np.array([10.0, 11.0, 9.0])


def made_with_faust(columns, zone):
    resistivity = np.exp(columns["RES_SHALLOW"])
    velocity = faust_velocity(resistivity, columns["DEPTH"], 3000, KR2[zone], KR3[zone], 3000)
    return np.log(304_800 / velocity)


def test_published_values():
    assert faust_velocity(10, 1000, 3000, 3.7, 10, 3000) == pytest.approx(4397.55, abs=0.01)
    assert faust_velocity(5, 2000) == pytest.approx(723.77 * 10_000 ** (1 / 6), rel=1e-4)
    assert delta_log_r(20, 110, 2, 100) == pytest.approx(1.2)


@pytest.mark.parametrize("given", [Given(kr1=3000, overburden_m=3000), Given(kr1=3000), Given()])
def test_known_coefficients_are_recovered(make_rows, given):
    model = calibrate(make_rows(made_with_faust, zones=ZONES), lambda _: given)
    for zone, kr2, kr3 in zip(ZONES, KR2, KR3, strict=True):
        found = model.at(zone)
        assert (found.kr1, found.kr2, found.kr3, found.overburden_m) == pytest.approx(
            (3000, kr2, kr3, 3000), rel=0.02
        )


def test_coefficients_survive_noise(make_rows):
    rows = make_rows(made_with_faust, zones=ZONES)
    rows = replace(rows, target=rows.target + np.random.default_rng(0).normal(0, 0.02, len(rows)))
    model = calibrate(rows, lambda _: Given(kr1=3000, overburden_m=3000))
    assert [model.at(zone).kr2 for zone in ZONES] == pytest.approx(KR2, rel=0.08)
    assert [model.at(zone).kr3 for zone in ZONES] == pytest.approx(KR3, rel=0.02)


def test_a_coefficient_set_by_hand_is_kept_and_the_rest_are_fitted(make_rows):
    def given(formation):
        return Given(3000, 5.0 if formation == "Sand" else None, None, 3000)

    model = calibrate(make_rows(made_with_faust, zones=ZONES), given)
    assert model.at(ZONES[1]).kr2 == 5
    assert model.at(ZONES[2]).kr2 == pytest.approx(6, rel=0.02)


def test_an_unseen_formation_borrows_from_its_group_then_the_field(make_rows):
    model = calibrate(make_rows(made_with_faust, zones=(*ZONES[:2], Zone("Deep", "H"))))
    assert model.at(Zone("New", "G")) == model.nodes["group:G"] != model.nodes[""]
    assert model.at(Zone("New", "Other")) == model.nodes[""]


def test_gas_and_organic_rock_are_flagged():
    md = np.arange(1000, 2000, 0.5)
    source, pay = (md > 1300) & (md < 1330), (md > 1700) & (md < 1720)
    porosity = {"DT": 100 + 15.0 * source, "NPHI": 0.3 - 0.2 * pay, "RHOB": 2.3 - 0.2 * pay}
    apart = separation(md, np.where(source | pay, 30.0, 2.0), porosity)
    gas, organic = find_unsuited(md, apart, 1.0 - pay, porosity["NPHI"], porosity["RHOB"], 0.5)
    np.testing.assert_array_equal(gas, pay)
    np.testing.assert_array_equal(organic, source)
