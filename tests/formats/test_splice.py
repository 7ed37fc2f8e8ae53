import numpy as np

from velotie.formats.logs import Curve, Log, splice


def log(md, values, rank=0):
    return Log(np.array(md, float), {"GR": Curve(np.array(values, float), "gAPI", rank=rank)})


def test_priority_decides_an_overlap_and_gaps_stay_gaps():
    logs = [log([0, 1, 2, 3], [1.5] * 4), log([2, 3, 4], [2.5] * 3), log([7, 8], [3.5] * 2)]
    merged = splice(logs, [1, 0, 0])
    expected = [1.5, 1.5, 2.5, 2.5, 2.5, np.nan, np.nan, 3.5, 3.5]
    np.testing.assert_array_equal(merged.curves["GR"].values, expected)


def test_the_better_tool_wins_at_equal_priority():
    merged = splice([log([0, 1, 2], [1.5] * 3, rank=5), log([1, 2], [2.5] * 2)])
    np.testing.assert_array_equal(merged.curves["GR"].values, [1.5, 2.5, 2.5])


def test_missing_rows_are_not_bridged():
    md = np.delete(np.arange(50) * 0.5, [20, 21, 22])
    merged = splice([log(md, md + 0.1)])
    assert list(np.flatnonzero(np.isnan(merged.curves["GR"].values))) == [20, 21, 22]


def test_irregular_steps_are_interpolated():
    md = np.cumsum(np.random.default_rng(0).uniform(0.1, 0.2, 200))
    merged = splice([log(md, 2 * md)])
    assert np.ptp(np.diff(merged.md)) < 1e-6
    np.testing.assert_allclose(merged.curves["GR"].values, 2 * merged.md, atol=0.04)


def test_depths_rounded_in_print_keep_their_values():
    values = np.random.default_rng(0).uniform(size=5000)
    merged = splice([log(np.round(100 + 0.1524 * np.arange(5000), 2), values)])
    np.testing.assert_array_equal(merged.curves["GR"].values, values)


def test_an_image_log_is_averaged():
    md = np.arange(4000) * 0.0025
    merged = splice([log(md, 0.5 + np.arange(4000) % 2)], finest_m=0.02)
    np.testing.assert_allclose(merged.curves["GR"].values, 1, atol=0.02)
