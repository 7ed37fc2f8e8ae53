import numpy as np
import pytest
from numpy.testing import assert_allclose

from velotie.demo.laminae import Laminae
from velotie.science import thinbeds
from velotie.science.thinbeds.core import apply_lines, core_lines
from velotie.science.thinbeds.solver import COMPONENTS, solve_minerals

BEDS = Laminae.make(1000, 1040, 0.4, seed=1)
MD = np.arange(1000, 1040, 0.1524)
LOGS = BEDS.logs(MD)


def test_the_laminate_equations():
    assert_allclose(
        thinbeds.clay_from_resistivity([1, 2, np.sqrt(40), 20, 99], 2, 20), [1, 1, 0.5, 0, 0]
    )
    horizontal, vertical = thinbeds.laminate_resistivity(0.5, 2, 20)
    assert (horizontal, vertical) == pytest.approx((40 / 11, 11))
    assert thinbeds.sand_resistivity(horizontal, 0.5, 2) == pytest.approx(20)
    assert np.isnan(thinbeds.sand_resistivity(5, 0.5, 2))


def test_zawisza_constants_are_recovered():
    clay, porosity = np.random.default_rng(0).uniform(0.05, 0.3, (2, 20))
    swi = thinbeds.zawisza(clay, porosity, 0.3, 2.5)
    assert thinbeds.fit_zawisza(clay, porosity, swi) == pytest.approx((0.3, 2.5))


def test_upscaling_keeps_the_mean_and_has_its_stated_width():
    depth, spike = np.arange(0, 2, 0.0025), np.zeros(800)
    spike[400] = 1
    smooth = thinbeds.upscale(depth, spike, 0.1)
    assert smooth.sum() == pytest.approx(1)
    assert (smooth > smooth.max() / 2).sum() * 0.0025 == pytest.approx(0.1, abs=0.005)


def test_beds_are_found_through_noise():
    noisy = BEDS.clay + np.random.default_rng(0).normal(0, 0.04, BEDS.md.size)
    tops, bases, sand = thinbeds.bed_boundaries(BEDS.md, noisy)
    assert len(tops) == np.count_nonzero(np.diff(BEDS.sand)) + 1
    assert (bases - tops) @ sand == pytest.approx(BEDS.sand.sum() * 0.0025)


@pytest.mark.parametrize("offset", [-1.3, 0, 0.47])
def test_a_depth_offset_is_recovered(offset):
    depth, image = BEDS.image(offset)
    match = thinbeds.match_depth(depth, 1 / image, MD, 1 / LOGS["RSHA"])
    assert match.matched
    assert match.offset_m == pytest.approx(offset, abs=0.02)


def test_an_image_of_other_beds_or_out_of_reach_does_not_match():
    images = [Laminae.make(1000, 1040, 0.4, seed).image(0) for seed in range(2, 14)]
    for depth, image in [*images, BEDS.image(3.0)]:
        assert not thinbeds.match_depth(depth, 1 / image, MD, 1 / LOGS["RSHA"]).matched


@pytest.mark.parametrize("power", [1, -1])
def test_buttons_are_scaled_whichever_way_they_read(power):
    depth, image = BEDS.image(0)
    scaled, _, found = thinbeds.scale_buttons(depth, 700 * image**power, MD, LOGS["RSHA"])
    assert found == power
    assert_allclose(scaled, image, rtol=0.02)


def test_core_lines_chain_from_clay_and_ignore_porosity_that_rises_with_it():
    clay = np.linspace(0, 1, 9)
    core = {"clay_volume": clay, "porosity": 0.3 - 0.25 * clay, "density": 2.2 + 0.4 * clay}
    rock = apply_lines(core_lines(core, (0.22, 0.02)), np.array([0.5]))
    assert (rock["porosity"], rock["density"]) == pytest.approx((0.175, 2.4))
    [line] = core_lines({"clay_volume": clay, "porosity": 0.1 * clay}, (0.22, 0.02))
    assert (line.intercept, line.plugs) == (0.22, 0)


def test_the_solver_rebuilds_consistent_logs_and_reports_inconsistent_ones():
    true = dict(zip(COMPONENTS, np.random.default_rng(0).dirichlet([2] * 5, 50).T, strict=True))
    density, gamma_ray = np.transpose(list(COMPONENTS.values())) @ np.array(list(true.values()))
    logs = {"density": density, "gamma_ray": gamma_ray, "porosity": true["porosity"]}
    logs["clay_volume"] = true["clay_volume"] / (1 - true["porosity"])
    volumes, _, misfits = solve_minerals(logs)
    assert_allclose(list(volumes.values()), list(true.values()), atol=1e-6)
    assert max(misfit.rmse for misfit in misfits) < 1e-6
    volumes, _, misfits = solve_minerals(logs | {"gamma_ray": gamma_ray + 300})
    assert misfits[1].rmse > 100
    assert np.min(list(volumes.values())) >= 0
    assert_allclose(sum(volumes.values()), 1)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_facies_are_named_by_their_responses_whatever_the_seed(seed):
    # GR, NPHI, RHOB and resistivity of claystone, mudstone, sandstone and iron mudstone.
    means = np.array(
        [[120, 0.4, 2.5, 3], [80, 0.3, 2.42, 6], [45, 0.2, 2.25, 15], [95, 0.38, 2.6, 1]]
    )
    rng = np.random.default_rng(7)
    true = rng.integers(4, size=800)
    table = means[true] * rng.normal(1, [0.03, 0.03, 0.005, 0.05], (800, 4))
    found = thinbeds.electrofacies(
        dict(zip(["GR", "NPHI", "RHOB", "RDEP"], table.T, strict=True)), seed
    )
    assert np.mean(found.most_likely() == true) > 0.98
    assert_allclose(sum(found.probability.values()), 1)
