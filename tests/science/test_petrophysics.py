import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import nnls

from velotie.science import petrophysics as pp


@pytest.mark.parametrize(
    ("method", "half"),
    [("linear", 0.5), ("larionov_tertiary", 0.2162), ("larionov_older", 0.33), ("stieber", 0.25)],
)
def test_shale_volume(method, half):
    volume = pp.shale_volume([0, 20, 70, 120, np.nan], 20, 120, method)
    assert_allclose(volume[:3], [0, 0, half], atol=1e-4)
    assert volume[3] == pytest.approx(1, abs=0.011)
    assert np.isnan(volume[4])


def test_porosities_invert_their_forward_models():
    phi = np.array([0, 0.1, 0.3])
    rhob, time_average = 2.65 - 1.65 * phi, 55.5 * (1 - phi) + 189 * phi
    assert_allclose(pp.density_porosity(rhob), phi, atol=1e-12)
    assert_allclose(pp.wyllie_porosity(time_average), phi, atol=1e-12)
    assert_allclose(pp.wyllie_porosity(time_average, shale_dt=125), phi / 1.25, atol=1e-12)
    assert_allclose(pp.raymer_porosity(1 / ((1 - phi) ** 2 / 55.5 + phi / 189)), phi, atol=1e-12)
    shaly = pp.density_neutron_porosity(rhob - 0.2 * 0.4, phi + 0.35 * 0.4, 0.4)
    assert_allclose(shaly, phi, atol=1e-12)


def test_saturation():
    assert pp.archie(20, 0.2, 0.05) == pytest.approx(0.25)
    assert pp.archie(0.1, 0, 0.05) == 1
    rt = ((0.3**0.85 / np.sqrt(2) + 0.2 / np.sqrt(0.05)) * 0.4) ** -2
    assert pp.indonesia(rt, 0.2, 0.05, 0.3, 2) == pytest.approx(0.4)


def test_the_solver_finds_the_bounded_optimum_with_logs_missing():
    rng = np.random.default_rng(0)
    responses, logs = rng.normal(size=(6, 4)), rng.normal(size=(6, 40))
    logs[0, :10] = np.nan
    volumes = pp.solve_volumes(logs, responses, np.ones(6))
    for ours, log in zip(volumes.T, logs.T, strict=True):
        known = np.isfinite(log)
        theirs, _ = nnls(np.vstack([responses[known], [1e5] * 4]), np.append(log[known], 1e5))
        assert_allclose(ours, theirs, atol=1e-5)


def test_matrix_fractions_tell_limestone_from_sandstone_only_with_pef():
    fractions = pp.matrix_fractions([2.32, 2.539, 2.539], [0.17, 0.1, 0.1], [1.7, 4.9, np.nan], 0)
    assert_allclose(fractions["sandstone"], [1, 0, 1], atol=0.05)
    assert_allclose(fractions["limestone"], [0, 1, 0], atol=0.05)
    assert_allclose(sum(fractions.values()), 1)
