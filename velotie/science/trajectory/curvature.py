"""The minimum-curvature method: a circular arc between each pair of survey stations."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velotie.science.series import Array


def minimum_curvature(
    md: ArrayLike, inclination: ArrayLike, azimuth: ArrayLike, at: ArrayLike | None = None
) -> tuple[Array, Array, Array]:
    """Vertical depth, east and north of points on the path, from its first station.

    An arc of length L that turns by the dogleg b, from direction t1 to t2, has the chord
    (L / 2) (t1 + t2) tan(b / 2) / (b / 2). Points between stations lie on that arc; points
    beyond the ends continue straight.

    md: the stations' measured depths, increasing, in any length unit (that of the results).
    inclination, azimuth: degrees from vertical, and clockwise from north.
    at: measured depths to evaluate; by default the stations.
    """
    stations = np.asarray(md, np.float64)
    if stations.size == 0 or not np.all(np.diff(stations) > 0):
        raise ValueError("a survey needs at least one station, and increasing measured depths")
    dip, bearing = np.radians(inclination), np.radians(azimuth)
    tangent = np.stack([np.cos(dip), np.sin(dip) * np.sin(bearing), np.sin(dip) * np.cos(bearing)])
    # A last, straight leg carries the path below the deepest station.
    following = np.concatenate([tangent[:, 1:], tangent[:, -1:]], axis=1)
    length = np.append(np.diff(stations), 1.0)
    dogleg = 2 * np.arcsin(np.clip(np.linalg.norm(following - tangent, axis=0) / 2, 0, 1))
    inward = following - tangent * np.cos(dogleg)
    inward /= np.maximum(np.linalg.norm(inward, axis=0), 1e-12)

    def advance(leg: NDArray[np.intp], along: Array) -> Array:
        turn = (dogleg / length)[leg] * np.maximum(along, 0)
        forward = along * np.sinc(turn / np.pi)  # R sin(turn)
        sideways = along * turn / 2 * np.sinc(turn / (2 * np.pi)) ** 2  # R (1 - cos(turn))
        return np.asarray(tangent[:, leg] * forward + inward[:, leg] * sideways)

    chords = advance(np.arange(stations.size), length)
    position = np.cumsum(chords, axis=1) - chords
    if at is not None:
        depths = np.atleast_1d(np.asarray(at, np.float64))
        leg = np.maximum(np.searchsorted(stations, depths, side="right") - 1, 0)
        position = position[:, leg] + advance(leg, depths - stations[leg])
    return position[0], position[1], position[2]
