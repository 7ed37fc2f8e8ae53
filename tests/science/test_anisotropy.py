import numpy as np
import pytest

from velotie.science.anisotropy import invert_slowness, polarisation_angle, vertical_slowness
from velotie.science.anisotropy.christoffel import poisson_ratio, vsp_factors
from velotie.science.anisotropy.slowness import observe

ROCK = (4000.0, 2200.0, 0.05, 0.10)
VP_VS = 4000 / 2200
DEPTH = 15.0 * np.arange(5)


@pytest.mark.parametrize(
    ("phase", "polarisation", "exact", "weak"),
    [
        (10, 10.7771, 245.8034, 245.8328),
        (30, 33.7043, 212.1956, 213.0492),
        (60, 66.1748, 113.7194, 116.0254),
    ],
)
def test_the_exact_p_wave_and_its_weak_form(phase, polarisation, exact, weak):
    angle = polarisation_angle(phase, *ROCK)
    assert angle == pytest.approx(polarisation, abs=1e-4)
    assert 1e6 * vertical_slowness(angle, *ROCK) == pytest.approx(exact, abs=1e-4)
    delta_vsp, eta_vsp = np.multiply(vsp_factors(VP_VS), ROCK[2:])
    sine, cosine = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    equation_3 = cosine / 4000 * (1 + delta_vsp * sine**2 + eta_vsp * sine**4)
    assert 1e6 * equation_3 == pytest.approx(weak, abs=1e-4)


def test_limits():
    angle = np.array([0.0, 40.0, 90.0])
    assert vertical_slowness(angle, 4000, 2200, 0, 0) == pytest.approx(
        np.cos(np.radians(angle)) / 4000
    )
    assert poisson_ratio(3**0.5) == pytest.approx(0.25)


def survey(seed, rock=ROCK, widest=65, noise=1.0, shots=60):
    rng = np.random.default_rng(seed)
    angle = np.linspace(1, widest, shots)[:, None]
    time = 800 + 1000 * vertical_slowness(angle, *rock) * DEPTH
    louder = noise * (1 + angle / 40)  # far shots are noisier
    return (
        time + 0.03 * louder * rng.normal(size=time.shape),
        angle + 0.5 * louder * rng.normal(size=time.shape),
    )


def inverted(time, angle):
    return invert_slowness(**vars(observe(DEPTH, time, angle)), vp_vs=VP_VS)


def test_exact_data_gives_thomsens_parameters_where_the_weak_form_is_biased():
    fit = inverted(*survey(0, (4000, 2200, 0.10, 0.15), noise=0))
    assert (fit.vp, fit.delta, fit.eta, fit.epsilon) == pytest.approx((4000, 0.1, 0.15, 0.28), 1e-3)


def test_standard_errors_match_the_scatter_over_seeds():
    fits = [inverted(*survey(seed)) for seed in range(100)]
    values = np.array([(f.vp, f.delta_vsp, f.eta_vsp, f.delta, f.eta, f.epsilon) for f in fits])
    errors = np.mean([(*fit.errors, *fit.thomsen_errors) for fit in fits], axis=0)
    assert values.std(axis=0) / errors == pytest.approx(np.ones(6), abs=0.25)
    assert np.abs(values.mean(axis=0)[3:5] - ROCK[2:]).max() < 0.01
    assert all(fit.significant for fit in fits)


def test_isotropic_rock_is_not_called_anisotropic():
    assert sum(inverted(*survey(seed, (4000, 2200, 0, 0))).significant for seed in range(100)) <= 1


def test_outliers_are_rejected():
    time, angle = survey(1)
    angle[[7, 30, 44]] += 15
    fit = inverted(time, angle)
    assert not fit.used[[7, 30, 44]].any()
    assert fit.eta == pytest.approx(0.10, abs=0.03)


@pytest.mark.parametrize(("widest", "expected"), [(65, []), (25, ["eta"]), (12, ["delta", "eta"])])
def test_narrow_angles_are_said_not_to_resolve(widest, expected):
    assert inverted(*survey(0, widest=widest, noise=0.01)).unresolved == expected


def test_too_few_shots():
    with pytest.raises(ValueError, match="5 shots"):
        inverted(*survey(0, shots=5))
