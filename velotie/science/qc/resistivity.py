"""One resistivity curve from several tools."""

from collections.abc import Sequence

import numpy as np

from velotie.science.qc.defects import departure
from velotie.science.series import Array

SPIKE_RATIO = 3.0


def composite_resistivity(logs: Sequence[Array], step: float) -> Array:
    """The first of `logs` (ohm.m) that has a reading at each depth, despiked.

    The logs are sampled every `step` metres.
    Spikes are held to within a factor of 3 of the running median. A log that fills in for an
    earlier one is scaled by their median ratio where they overlap, so the join leaves no step.
    """
    result = np.log(logs[0])
    for log in map(np.log, logs[1:]):
        gaps = np.isnan(result) & np.isfinite(log)
        if not gaps.any():
            continue
        shared = (result - log)[np.isfinite(result - log)]
        # A short overlap, often a reservoir, says little about a long interval elsewhere.
        trust = len(shared) / (len(shared) + gaps.sum())
        result[gaps] = log[gaps] + (trust * np.median(shared) if len(shared) else 0.0)
    offset = departure(result, step)
    limit = np.log(SPIKE_RATIO)
    return np.exp(result - offset + np.clip(offset, -limit, limit))
