import numpy as np
import pytest

from velotie.demo.vsp import Acquisition, Earth, record_shots, trace_rays
from velotie.science.anisotropy import vertical_slowness
from velotie.science.vsp import Processing, five_receiver_error, noise, process_shot
from velotie.science.vsp.matching import match_sweeps

LEVELS = 600 + 15.0 * np.arange(16)
EARTH = Earth(*np.array([[0, 2200, 1000, 0, 0], [400, 3200, 1780, 0.08, 0.1]]).T)
TIME = np.arange(600) * 0.002


def shot(offset=700.0, seed=0, **how):
    acquisition = Acquisition(LEVELS, np.array([offset]), **how)
    truth = trace_rays(EARTH, LEVELS, acquisition.offsets_m)
    return next(record_shots(truth, acquisition, seed)), truth.time_ms[0], truth.angle_deg[0]


def arrival(at=0.5, direction=(0.8, 0.36, 0.48)):
    x = (np.pi * 40 * (TIME - at - 0.004 * np.arange(len(LEVELS))[:, None])) ** 2
    return (((1 - 2 * x) * np.exp(-x))[:, None] * np.array(direction)[:, None]).astype(np.float32)


def test_traced_rays_are_straight_in_uniform_rock_and_obey_christoffel_in_layers():
    uniform = Earth(*np.array([[0, 3000, 1500, 0, 0]]).T)
    rays = trace_rays(uniform, LEVELS, np.array([-800.0]))
    assert rays.time_ms[0] == pytest.approx(np.hypot(800, LEVELS) / 3, abs=0.002)
    assert rays.angle_deg[0] == pytest.approx(np.degrees(np.arctan2(800, LEVELS)), abs=0.01)
    rays = trace_rays(EARTH, np.array([699.0, 700, 701]), np.array([800.0]))
    slowness = (rays.time_ms[0, 2] - rays.time_ms[0, 0]) / 2000
    expected = vertical_slowness(rays.angle_deg[0, 1], 3200, 1780, 0.08, 0.1)
    assert slowness == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("hz", [50.0, 59.93])
def test_hum_is_found_and_removed_without_a_notch(hz):
    phases = np.random.default_rng(0).uniform(0, 6, (len(LEVELS), 3, 1))
    gather = arrival() + np.float32(np.sin(2 * np.pi * hz * TIME + phases))
    tones = noise.find_tones(gather, 2.0)
    assert tones == pytest.approx([hz], abs=0.03)
    assert np.abs(noise.remove_tones(gather, 2.0, tones) - arrival()).max() < 0.03
    assert noise.find_tones(arrival(), 2.0) == []


def test_the_band_pass_is_a_trapezoid():
    waves = np.float32(np.sin(2 * np.pi * np.array([4, 12, 50, 100, 160])[:, None] * TIME))
    gain = 2**0.5 * noise.band_pass(waves[None], 2.0, (8, 16, 80, 120))[0, :, 175:425].std(axis=1)
    assert gain == pytest.approx([0, 0.5, 1, 0.5, 0], abs=0.04)


@pytest.mark.parametrize("remove", [noise.time_frequency_filter, noise.remove_bursts])
def test_filters_take_a_burst_and_leave_the_arrival(remove):
    clean = arrival() + np.float32(np.random.default_rng(0).normal(0, 0.01, arrival().shape))
    gather = clean.copy()
    gather[7, 1] += 5 * np.exp(-(((TIME - 0.9) / 0.03) ** 2)) * np.sin(2 * np.pi * 35 * TIME)
    filtered = remove(gather, 2.0)
    assert np.abs(filtered[7, :, 400:]).max() < 0.25
    assert np.abs(filtered - clean)[..., 200:320].max() < 0.05


@pytest.mark.parametrize("remove", [noise.time_frequency_filter, noise.remove_bursts])
def test_filters_that_act_on_an_arrival_keep_its_polarisation(remove):
    gather = arrival()
    gather[7] *= 20
    filtered = remove(gather, 2.0)[7]
    assert np.abs(filtered).max() < 4
    assert filtered[1] == pytest.approx(filtered[0] * 0.45, abs=1e-4)


def test_matching_makes_sweeps_alike():
    sweeps, time, _ = shot(noise=0.0, hum=0.0, bursts=0.0, sweeps=4)

    def unlikeness(gathers):
        return np.std(gathers - gathers.mean(axis=0)) / np.std(gathers.mean(axis=0))

    assert unlikeness(match_sweeps(sweeps, 2.0, time)) < 0.1 < 0.3 < unlikeness(sweeps)


def test_first_breaks_to_a_fraction_of_a_sample_and_angles_to_a_degree():
    sweeps, time, angle = shot(noise=0.02)
    result = process_shot(sweeps, 2.0, LEVELS)
    assert result.first_break_ms == pytest.approx(time, abs=0.4)
    assert np.abs(result.angle_deg - angle).mean() < 1.2
    energy = (result.rotated[..., : int(time.max() / 2) + 15] ** 2).sum(axis=(0, 2))
    assert energy[0] > 20 * energy[1:].sum()
    assert not result.rotated[..., : int(time.min() / 2) - 42].any()


def test_filtering_before_rotation_gives_better_angles():
    sweeps, _, angle = shot()
    errors = {}
    for workflow in ("W1", "W2", "W3", "W4"):
        found = process_shot(sweeps, 2.0, LEVELS, Processing(workflow=workflow)).angle_deg
        errors[workflow] = np.nanmean(np.abs(found - angle))
    assert max(errors["W3"], errors["W4"]) < min(errors["W1"], errors["W2"]) / 2


def test_a_component_lost_in_one_sweep_does_not_turn_the_polarisation():
    sweeps, _, angle = shot(noise=0.005)
    sweeps[0, 4, 0] = np.nan
    sweeps[:, 9, 2] = 0
    result = process_shot(sweeps, 2.0, LEVELS)
    assert result.angle_deg[4] == pytest.approx(angle[4], abs=1.5)
    assert np.argwhere(result.dead).tolist() == [[9, 2]]
    assert np.isnan(result.angle_deg[9])


def test_noise_alone_gives_no_picks():
    sweeps = np.random.default_rng(0).normal(size=(2, len(LEVELS), 3, 600))
    assert np.isnan(process_shot(sweeps, 2.0, LEVELS).first_break_ms).all()


def test_five_receiver_error_is_the_mean_of_standard_deviations_under_five_degrees():
    steps = np.arange(5.0)
    expected = np.mean(
        [steps[:3].std(), steps[:4].std(), steps.std(), steps[:4].std(), steps[:3].std()]
    )
    assert five_receiver_error(steps) == pytest.approx(expected)
    assert five_receiver_error(np.r_[np.zeros(9), 60, np.zeros(9)]) == 0


@pytest.mark.parametrize(("hz", "step", "spacing"), [(18, 4.0, 15), (30, 2.0, 60), (70, 1.0, 15)])
def test_clean_arrivals_are_timed_exactly_at_any_frequency_and_spacing(hz, step, spacing):
    depth = 900 + spacing * np.arange(14.0)
    x = (np.pi * hz / 1000 * (np.arange(0, 1000, step) - depth[:, None] / 2.9)) ** 2
    sweeps = ((1 - 2 * x) * np.exp(-x))[None, :, None] * np.array([0.8, 0.36, 0.48])[:, None]
    assert np.std(process_shot(sweeps, step, depth).first_break_ms - depth / 2.9) < 0.1


def test_an_impulsive_source_is_picked_at_its_onset():
    after = TIME - LEVELS[:, None] / 3000
    pulse = (after > 0) * np.sin(2 * np.pi * 35 * after) * np.exp(-50 * np.abs(after))
    sweeps = pulse[None, :, None] * np.array([0.8, 0.36, 0.48])[:, None]
    result = process_shot(sweeps, 2.0, LEVELS, Processing(pick="onset"))
    assert result.first_break_ms == pytest.approx(LEVELS / 3, abs=1)
