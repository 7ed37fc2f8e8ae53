"""Tie an angle gather, once the stack has fixed the time–depth curve."""

from dataclasses import dataclass, replace

import numpy as np

from velotie.science.tie.options import TieOptions
from velotie.science.tie.reflectivity import Layers, synthetic
from velotie.science.tie.traces import Traces
from velotie.science.tie.tying import Tie, tie_well

RESIDUAL_MS = 12.0  # how far moveout left in the gather may move an angle range


@dataclass(frozen=True, eq=False)
class AngleTie:
    """The tie of one range of angles, stacked."""

    first_deg: float
    last_deg: float
    tie: Tie


@dataclass(frozen=True, eq=False)
class GatherTie:
    """Gathers are shaped (angle, time). Each angle has the wavelet and shift of its range."""

    angles_deg: np.ndarray
    time_ms: np.ndarray
    seismic: np.ndarray
    synthetic: np.ndarray
    ranges: list[AngleTie]


def tie_gather(
    layers: Layers,
    twt_ms: np.ndarray,
    gather: Traces,
    angles_deg: np.ndarray,
    options: TieOptions,
    window_tvdss: tuple[float, float] | None = None,
) -> GatherTie:
    """Tie the near, middle and far thirds of a gather, whose rows are at rising ``angles_deg``."""
    groups = np.array_split(np.arange(len(angles_deg)), min(3, len(angles_deg)))
    ranges = []
    for rows in groups:
        angles, amplitude = angles_deg[rows], gather.amplitude[rows]
        stack = amplitude.sum(axis=0) / np.maximum((amplitude != 0).sum(axis=0), 1)
        narrow = replace(
            options, angle_deg=angles.mean(), max_shift_ms=RESIDUAL_MS, max_stretch=0.0, shared=None
        )
        tie = tie_well(layers, twt_ms, Traces(gather.time_ms, stack[None]), narrow, window_tvdss)
        ranges.append(AngleTie(float(angles[0]), float(angles[-1]), tie))

    time = ranges[0].tie.time_ms
    modelled = []
    for rows, part in zip(groups, ranges, strict=True):
        own = part.tie
        for angle in angles_deg[rows]:
            trace = synthetic(layers, own.twt_ms, own.time_ms, own.wavelet, angle)
            modelled.append(Traces(own.time_ms, trace[None]).at(time)[0])
    return GatherTie(angles_deg, time, gather.at(time), np.array(modelled), ranges)
