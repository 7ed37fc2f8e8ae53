import json

import numpy as np
import pytest

from velotie.report import html
from velotie.report.packing import BUDGET, pack, thinned
from velotie.report.plots import Trace, usual_scale


@pytest.fixture
def unpacked(page):
    """What the browser makes of packed traces."""
    script = html.assets()["assets/report.js"].decode().removesuffix("start();\n")
    page.add_script_tag(content=script)
    function = "async packed => (await unpack(packed)).map(({z, v}) => [[...z], [...v]])"
    return lambda text: [np.array(pair) for pair in page.evaluate(function, json.loads(text))]


def test_values_reach_the_browser_with_gaps_and_wild_readings(unpacked):
    rng, md = np.random.default_rng(0), 3000 + 0.1524 * np.arange(500)
    ohms, sp = 10 ** rng.normal(0.5, 0.5, 500), rng.normal(-40, 30, 500)
    ohms[[7, 20]], sp[100:150] = [50_000, np.nan], np.nan
    found = unpacked(pack([Trace(md, ohms), Trace(md, sp)]))
    np.testing.assert_allclose(found[0], [md, ohms], atol=0.001)
    np.testing.assert_allclose(found[1][1], sp, atol=0.01)


def test_a_long_well_fits_the_budget_and_keeps_a_one_sample_spike(unpacked):
    rng, md = np.random.default_rng(0), 0.01 * np.arange(300_000)
    logs = rng.normal(90, 5, (12, len(md)))
    logs[0, [123_457, 200_001]] = 240, 41
    text = pack([Trace(md, log) for log in logs])
    assert len(text) < BUDGET + 2000
    first = json.loads(text) | {"plots": [{"$trace": 0}]}
    depth, values = unpacked(json.dumps(first))[0]
    assert len(depth) < len(md) / 3
    assert (values.max(), values.min()) == pytest.approx((240, 41))
    assert depth[values.argmax()] == pytest.approx(1234.57, abs=0.2)


def test_thinning_keeps_order_and_gaps():
    values = np.array([5, 9, 1, 4, np.nan, np.nan, np.nan, np.nan, 2, np.nan, 7])
    np.testing.assert_array_equal(thinned(values, 4), [9, 1, np.nan, np.nan, 2, 7])


def test_a_scale_is_the_trades_unless_the_log_is_off_it():
    def scale(low, high):
        return usual_scale([(140, 40), (240, 40)], Trace(np.arange(99), np.linspace(low, high, 99)))

    assert (scale(60, 120), scale(60, 200)) == ((140, 40), (240, 40))
    assert scale(300, 590) == (600, 300)
