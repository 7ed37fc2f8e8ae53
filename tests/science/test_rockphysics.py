import numpy as np
import pytest
from numpy.testing import assert_allclose
from rock_physics_open import fluid_models
from rock_physics_open.equinor_utilities import std_functions
from rock_physics_open.shale_models.kus_tok import kuster_toksoz_model

from velotie.science import rockphysics as rp
from velotie.science.rockphysics.gassmann import fit_frame
from velotie.science.rockphysics.inclusions import fit_pore_shape

QUARTZ = rp.MINERALS["quartz"]
BRINE, GAS = rp.brine(70, 25), rp.gas(70, 25)
PHI = np.linspace(0.02, 0.3, 8)
T, P = (grid.ravel() for grid in np.meshgrid([40.0, 80, 120], [15.0, 30, 50]))


def like(value, other=PHI):
    return np.full(other.shape, float(value))


@pytest.mark.parametrize(
    ("method", "lithology", "expected"),
    [
        ("greenberg_castagna", "sandstone", 0.80416 * 4 - 0.85588),
        ("greenberg_castagna", "shale", 0.76969 * 4 - 0.86735),
        ("greenberg_castagna", "limestone", -0.05508 * 16 + 1.01677 * 4 - 1.03049),
        ("greenberg_castagna", "dolomite", 0.58321 * 4 - 0.07775),
        ("mudrock", "shale", 2.276),
        ("pickett", "limestone", 4 / 1.9),
        ("han", "sandstone", 3.52 - 4.91 * 0.2),
        ("eberhart_phillips", "sandstone", 2.8559),
        ("krief", "sandstone", 2.3425),
        ("brocher", "shale", 2.2818),
        ("vernik", "sandstone", 2.3264),
        ("onalo", "sandstone", 2.4017),
    ],
)
def test_relations_give_their_published_values(method, lithology, expected):
    vp = 4100 if method == "eberhart_phillips" else 4000
    rock = rp.Rock(vp, {lithology: 1}, density=2.3, porosity=0.2, effective_pressure_mpa=40)
    assert rp.predict_vs(rock, method) == pytest.approx(1000 * expected, abs=0.2)


def test_mixed_lithology_is_the_mean_of_both_averages():
    sand, shale = 0.80416 * 3 - 0.85588, 0.76969 * 3 - 0.86735
    expected = (0.7 * sand + 0.3 * shale + 1 / (0.7 / sand + 0.3 / shale)) / 2
    rock = rp.Rock(3000, {"sandstone": 0.7, "shale": 0.3})
    assert rp.predict_vs(rock) == pytest.approx(1000 * expected)


def test_the_gassmann_iteration_recovers_vs_in_gas():
    wet_vp, phi = np.array([2800.0, 3300, 3900]), np.array([0.3, 0.24, 0.15])
    wet = rp.Material.from_velocities(wet_vp, 0.80416 * wet_vp - 855.88, 2.65 - 1.64 * phi)
    gassy = rp.substitute_fluid(wet, QUARTZ, phi, BRINE, rp.wood([0.2, 0.8], [BRINE, GAS]))
    rock = rp.Rock(
        gassy.vp, {"sandstone": 1}, density=gassy.density, porosity=phi, sw=0.2, hydrocarbon=GAS
    )
    assert_allclose(rp.predict_vs(rock), gassy.vs, rtol=2e-3)
    assert np.all(gassy.vp / gassy.vs < wet.vp / wet.vs)


@pytest.mark.parametrize("method", rp.VS_METHODS)
def test_no_method_gives_an_unphysical_vs(method):
    rng = np.random.default_rng(1)
    vp, shares = rng.uniform(800, 8000, 3000), rng.dirichlet([0.4] * 4, 3000).T
    rock = rp.Rock(
        vp,
        dict(zip(["sandstone", "shale", "limestone", "dolomite"], shares, strict=True)),
        density=rng.uniform(1.5, 3, 3000),
        porosity=rng.uniform(0, 0.45, 3000),
        sw=rng.uniform(0, 1, 3000),
        effective_pressure_mpa=20,
    )
    ratio = vp / rp.predict_vs(rock, method)
    known = np.isfinite(ratio)
    assert known.sum() > 100
    assert ratio[known].min() >= np.sqrt(2)
    assert not known[vp < 1500].any()


def test_recalibration_recovers_a_known_line():
    rock = rp.Rock(np.linspace(2500, 4500, 50), {"shale": 1})
    measured = 0.9 * rp.predict_vs(rock, "mudrock") + 120
    line = rp.recalibrate_vs(rock, measured, "mudrock")
    assert_allclose(line, (0.9, 120))
    assert_allclose(rp.predict_vs(rock, "mudrock", line), measured)


def test_zero_porosity_is_the_mineral():
    for rock in (
        rp.biot_gassmann(QUARTZ, BRINE, 0),
        rp.biot_gassmann(QUARTZ, BRINE, 0, "critical_porosity"),
        rp.kuster_toksoz(QUARTZ, [(BRINE, 0, 0.1)]),
    ):
        assert_allclose([rock.vp, rock.vs, rock.density], [QUARTZ.vp, QUARTZ.vs, 2.65])


def test_the_frames_keep_their_share_and_end_as_a_suspension():
    assert rp.biot_gassmann(QUARTZ, BRINE, 0.25).shear == pytest.approx(45 * 0.75**4)
    loose = rp.biot_gassmann(QUARTZ, BRINE, 0.4, "critical_porosity")
    assert loose.bulk == pytest.approx(rp.reuss([0.6, 0.4], [QUARTZ.bulk, BRINE.bulk]))


def test_spheres_lie_on_the_upper_bound_and_bounds_are_in_order():
    parts = [1 - PHI, PHI], [QUARTZ.bulk, BRINE.bulk], [QUARTZ.shear, 0]
    spheres = rp.kuster_toksoz(QUARTZ, [(BRINE, PHI, 1)])
    upper, lower = rp.hashin_shtrikman(*parts), rp.hashin_shtrikman(*parts, upper=False)
    assert_allclose([spheres.bulk, spheres.shear], upper)
    assert_allclose(lower, [rp.reuss(*parts[:2]), 0 * PHI])
    assert np.all(upper[0] < rp.voigt(*parts[:2]))


def test_a_spectrum_lies_between_its_shapes_and_too_many_cracks_give_nothing():
    def shear(*pores):
        return rp.kuster_toksoz(QUARTZ, [(BRINE, *pore) for pore in pores]).shear

    assert shear((0.1, 0.1)) < shear((0.05, 0.1), (0.05, 1)) < shear((0.1, 1))
    assert np.isnan(shear((0.2, 0.005)))


def test_substitution_goes_there_and_back():
    wet = rp.biot_gassmann(QUARTZ, BRINE, PHI)
    gassy = rp.substitute_fluid(wet, QUARTZ, PHI, BRINE, GAS)
    back = rp.substitute_fluid(gassy, QUARTZ, PHI, GAS, BRINE)
    assert_allclose(gassy.vp, rp.biot_gassmann(QUARTZ, GAS, PHI).vp)
    assert_allclose([back.vp, back.vs, back.density], [wet.vp, wet.vs, wet.density])


@pytest.mark.parametrize("frame", ["krief", "critical_porosity"])
def test_a_frame_fitted_to_vp_gives_its_vs(frame):
    true = rp.biot_gassmann(QUARTZ, BRINE, PHI, frame)
    assert_allclose(fit_frame(true.vp, true.density, QUARTZ, BRINE, PHI).vs, true.vs)


def test_a_pore_shape_fitted_to_vp_gives_its_vs():
    true = rp.kuster_toksoz(QUARTZ, [(BRINE, PHI * 0.9, 0.3), (BRINE, PHI * 0.1, 0.03)])
    spectrum = (0.9, 1), (0.1, 0.1)
    fitted, aspect = fit_pore_shape(true.vp, true.density, QUARTZ, BRINE, PHI, spectrum)
    assert_allclose(aspect, 0.3, rtol=1e-3)
    assert_allclose(fitted.vs, true.vs, rtol=1e-3)


@pytest.mark.parametrize("aspect", [0.15, 0.5, 0.9])
def test_kuster_toksoz_agrees_with_rock_physics_open(aspect):
    ours = rp.kuster_toksoz(QUARTZ, [(BRINE, PHI, aspect)])
    phases = [like(v) for v in (36.6e9, 45e9, 2650, BRINE.bulk * 1e9, 0, BRINE.density * 1e3)]
    bulk, shear, _ = kuster_toksoz_model(*phases, 1 - PHI, like(aspect))
    assert_allclose([ours.bulk, ours.shear], [bulk / 1e9, shear / 1e9], rtol=1e-6)


def test_gassmann_agrees_with_rock_physics_open():
    dry = 36.6 * (1 - PHI / 0.4)
    theirs = std_functions.gassmann(dry, PHI, like(2.5), like(36.6))
    assert_allclose(rp.gassmann(dry, 36.6, 2.5, PHI), theirs)


def test_fluids_agree_with_rock_physics_open():
    stock, pascal = like(141.5 / 163.5 * 1000, T), P * 1e6

    def their_oil(ratio):
        ratios, gravity = like(ratio, T), like(0.65, T)
        return fluid_models.oil_properties(T, pascal, stock, ratios, gravity, model_version="BW")

    for ours, theirs, tolerance in [
        (rp.brine(T, P, 8e4), fluid_models.brine_properties(T, pascal, like(8e4, T)), 1e-3),
        (rp.gas(T, P, 0.65), fluid_models.gas_properties(T, pascal, like(0.65, T)), 1e-2),
        (rp.oil(T, P), their_oil(0), 1e-3),
        (rp.oil(T, P, gas_oil_ratio=60), their_oil(60), 1e-3),
    ]:
        assert_allclose(ours.density * 1e3, theirs[1], rtol=tolerance)
        assert_allclose(ours.bulk * 1e9, theirs[2], rtol=tolerance)
