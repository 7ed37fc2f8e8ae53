import numpy as np

from velotie.science.trajectory import minimum_curvature
from velotie.science.trajectory.path import along_path, first_crossing


def test_a_quarter_circle_and_the_straight_beyond_it():
    radius = 600
    quarter = np.pi / 2 * radius
    down, east, north = minimum_curvature(
        [0, quarter], [0, 90], [90, 90], [quarter / 3, quarter + 50]
    )
    np.testing.assert_allclose(down, [radius / 2, radius])
    np.testing.assert_allclose(east, [radius * (1 - np.cos(np.pi / 6)), radius + 50])
    np.testing.assert_allclose(north, 0, atol=1e-9)


def test_a_path_keeps_its_last_slope():
    np.testing.assert_allclose(along_path([0, 150, 300], [100, 200], [100, 150], 1), [0, 125, 200])


def test_a_path_that_turns_upwards_is_crossed_on_the_way_down():
    md, depth = np.array([0.0, 100, 200]), np.array([0.0, 100, 50])
    np.testing.assert_allclose(first_crossing([75, 120], md, depth), [75, np.nan])
