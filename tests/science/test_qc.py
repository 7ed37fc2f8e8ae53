import numpy as np
import pytest

from velotie.science.qc import (
    composite_resistivity,
    find_flat_runs,
    find_spikes,
    infer_bit_size,
    normalise_gamma_ray,
    remove_sp_drift,
)
from velotie.science.qc.flags import Flag, Limits, Mark, assess

STEP = 0.2
MD = np.arange(1000, 1600, STEP)


def between(top, base):
    return (top <= MD) & (base > MD)


@pytest.fixture
def logs():
    rng = np.random.default_rng(0)
    levels = {"GR": 70, "NPHI": 0.25, "RHOB": 2.35, "DT": 95, "DTS": 190, "RDEP": 3, "CALI": 8.6}
    return {name: level * rng.normal(1, 0.005, len(MD)) for name, level in levels.items()} | {
        "BS": np.full(len(MD), 8.5),
        "DRHO": np.zeros(len(MD)),
    }


def test_good_logs_are_neither_flagged_nor_changed(logs):
    found = assess(MD, logs)
    assert found.intervals() == []
    np.testing.assert_array_equal(found.logs["DT"], logs["DT"])


def test_a_washout_spoils_pad_tools_before_the_sonic(logs):
    mild, deep = between(1100, 1110), between(1200, 1210)
    logs["CALI"] += 1.4 * mild + 5 * deep
    found = assess(MD, logs)
    np.testing.assert_array_equal(np.isnan(found.logs["RHOB"]), mild | deep)
    np.testing.assert_array_equal(np.isnan(found.logs["DT"]), deep)
    assert (found.flags["DT"][mild] == Flag.WASHOUT).all()  # Kept, but it trains nothing.
    washouts = [(i.top_m, i.base_m) for i in found.intervals() if i.flag == "washout"]
    np.testing.assert_allclose(washouts, [(1100, 1110), (1200, 1210)], atol=0.21)


@pytest.mark.parametrize(
    ("curve", "change", "flagged", "flag"),
    [
        ("CALI", lambda v: v - 1.3, "CALI", Flag.UNDER_GAUGE),
        ("DRHO", lambda v: v + 0.3, "RHOB", Flag.DENSITY_CORRECTION),
        ("RHOB", lambda v: 1.7783, "RHOB", Flag.FLAT),
        ("DT", lambda v: v * 0.6, "DT", Flag.CASING),
        ("DT", lambda v: v * 4, "DT", Flag.OUT_OF_RANGE),
        ("RDEP", lambda v: -v, "RDEP", Flag.OUT_OF_RANGE),
        ("DTS", lambda v: v * 0.6, "DTS", Flag.POISSON),
    ],
)
def test_each_defect_gets_its_flag(logs, curve, change, flagged, flag):
    spoiled = between(1300, 1340)
    logs[curve][spoiled] = change(logs[curve][spoiled])
    found = assess(MD, logs).flags[flagged] & flag > 0
    np.testing.assert_array_equal(found, spoiled)


def test_a_cycle_skip_is_mended_and_the_original_kept(logs):
    skip = between(1300, 1300.7)
    logs["DT"][skip] += 50
    before = logs["DT"].copy()
    found = assess(MD, logs)
    np.testing.assert_array_equal(found.flags["DT"] == Flag.SPIKE, skip)
    np.testing.assert_allclose(found.logs["DT"][skip], 95, rtol=0.02)
    np.testing.assert_array_equal(logs["DT"], before)


def test_a_thin_hard_bed_is_no_spike(logs):
    bed = 1 - 0.35 * np.exp(-(((MD - 1300) / 0.5) ** 2))
    assert not find_spikes(logs["DT"] * bed, STEP).any()


def test_a_bad_sonic_leaves_its_predictors_alone(logs):
    clean = assess(MD, logs)
    logs["DT"][between(1100, 1200)] = 57.0
    spoiled = assess(MD, logs)
    for name in ("GR", "NPHI", "RHOB", "RDEP"):
        np.testing.assert_array_equal(spoiled.logs[name], clean.logs[name])


def test_marks_and_the_casing_shoe_overrule_the_flags(logs):
    logs["CALI"] += 5 * between(1200, 1210)
    marks = [Mark(1195, 1215, good=True, curves=("DT",)), Mark(1400, 1410, good=False)]
    found = assess(MD, logs, Limits(casing_shoe_m=1050), marks)
    assert np.isfinite(found.logs["DT"][between(1200, 1210)]).all()
    assert np.isnan(found.logs["RHOB"][between(1200, 1210)]).all()
    assert np.isnan(found.logs["GR"][between(1401, 1409)]).all()
    assert (found.flags["DT"][between(1000, 1049)] == Flag.CASING).all()


def test_a_blocked_log_is_not_padding():
    assert not find_flat_runs(np.repeat([80.0, 95, 70, 88], 200), STEP).any()


def test_bit_size_is_inferred_through_long_washouts():
    bit = np.where(MD < 1300, 12.25, 8.5)
    noise = np.abs(np.random.default_rng(1).normal(0, 0.25, len(MD)))
    caliper = bit + noise + 4 * between(1400, 1480) + 5 * between(1100, 1150)
    assert (infer_bit_size(MD, caliper) == bit).mean() > 0.99


def test_gamma_ray_in_counts_normalises_like_api():
    api = np.random.default_rng(2).uniform(20, 140, 500)
    normalised = normalise_gamma_ray(37 * api + 400, (30, 120))
    np.testing.assert_allclose(normalised, normalise_gamma_ray(api, (30, 120)))
    np.testing.assert_allclose(np.percentile(normalised, [5, 95]), [30, 120])


def test_sp_drift_is_removed_and_the_sands_are_kept():
    deflection = -60.0 * (MD % 50 < 12)
    np.testing.assert_allclose(remove_sp_drift(MD, deflection + 0.15 * MD), deflection, atol=4)


def test_the_composite_falls_back_to_deeper_tools_and_is_despiked():
    shallow, deep = np.where(MD < 1500, 4.0, np.nan), np.full(len(MD), 4.0)
    shallow[100] = 4000
    composite = composite_resistivity([shallow, deep], STEP)
    assert composite[100] == pytest.approx(12)
    np.testing.assert_allclose(np.delete(composite, 100), 4)


def test_a_short_run_of_casing_at_the_top_of_a_sonic_is_found(logs):
    logs["DT"] *= np.where(MD < 1004, 0.6, 1.7)
    np.testing.assert_array_equal(assess(MD, logs).flags["DT"] == Flag.CASING, MD < 1004)


def test_a_closed_caliper_is_not_read_as_top_hole():
    assert infer_bit_size(MD, np.where(MD < 1300, 5.1, 6.1)).max() <= 6
