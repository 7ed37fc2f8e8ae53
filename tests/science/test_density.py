import pytest

from velotie.science.density import (
    brocher_density,
    gardner_density,
    lindseth_density,
    synthetic_logs,
)


def test_published_relations_at_3000_m_s():
    assert gardner_density(3000) == pytest.approx(2.294, abs=1e-3)
    assert gardner_density(3000, {"shale": 1}) == pytest.approx(1.75 * 3**0.265)
    assert brocher_density(3000) == pytest.approx(2.224, abs=1e-3)
    assert lindseth_density(3048) == pytest.approx(6540 / 3080)


def test_synthetic_logs_run_from_the_mineral_to_brine():
    assert synthetic_logs({"limestone": 1}, 0) == pytest.approx((47.6, 2.71))
    assert synthetic_logs({"sandstone": 1}, 0.2) == pytest.approx((82.2, 2.32))
    assert synthetic_logs({"sandstone": 0.5, "shale": 0.5}, 1) == pytest.approx((189, 1))
