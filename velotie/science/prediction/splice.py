"""Joining modelled and measured intervals without making reflections that are not there.

All values are natural logarithms, so that a shift is a ratio.
"""

import numpy as np

from velotie.science.series import Array, Index, running_sum, window

SUITE_TAPER_M = 10.0
SPLICE_TAPER_M = 2.0
LOCAL_M = 30.0
# The thickness of measured log at which its own misfit is half believed.
WELL_TRUST_M, ZONE_TRUST_M, LOCAL_TRUST_M = 300.0, 20.0, 3.0


def remove_steps(values: Array, kind: Index, rank: Index, taper: int) -> Array:
    """Where `kind` changes, bend the side of lower `rank` to the other over `taper` samples."""
    starts = np.flatnonzero(np.diff(kind, prepend=kind[0] - 1))
    lengths = np.diff(starts, append=len(values))
    jump = np.nan_to_num(values[starts[1:]] - values[starts[1:] - 1])
    lower_yields = rank[starts[1:]] <= rank[starts[1:] - 1]
    at_top = np.insert(np.where(lower_yields, -jump, 0), 0, 0)
    at_base = np.append(np.where(lower_yields, 0, jump), 0)

    run = np.repeat(np.arange(len(starts)), lengths)
    below_top = np.arange(len(values)) - starts[run] + 1
    above_base = lengths[run] + 1 - below_top
    reach = np.minimum(max(taper, 1), lengths[run]) + 1
    return (
        values
        + at_top[run] * np.maximum(1 - below_top / reach, 0)
        + at_base[run] * np.maximum(1 - above_base / reach, 0)
    )


def join_suites(values: Array, suites: Index, step: float) -> Array:
    """A prediction without the steps left where a log starts or stops and the model changes."""
    count = np.array([suite.bit_count() for suite in range(suites.max() + 1)])
    return remove_steps(values, suites, count[suites], round(SUITE_TAPER_M / step))


def own_correction(misfit: Array, zone: Index, step: float) -> Array:
    """Carry a model's misfit to a well's good log into that log's gaps.

    It is the misfit's mean over the well, plus that over the formation, plus that nearby, each
    believed in proportion to the thickness behind it.
    """
    known = np.isfinite(misfit)
    misfit = np.clip(np.nan_to_num(misfit), -0.3, 0.3)
    correction = np.full(len(misfit), 0.5 * misfit.sum() / (known.sum() + WELL_TRUST_M / step))
    count = np.bincount(zone, known)
    correction += (
        np.bincount(zone, (misfit - correction) * known) / (count + ZONE_TRUST_M / step)
    )[zone]
    size = window(LOCAL_M, step)
    total, support = (
        running_sum(running_sum(values, size), size) / size
        for values in ((misfit - correction) * known, known.astype(float))
    )
    return correction + total / (support + LOCAL_TRUST_M / step)


def splice(measured: Array, modelled: Array, step: float) -> Array:
    """The measured log, its gaps filled by the modelled one bent to meet it at each end."""
    known = np.isfinite(measured).astype(np.int64)
    joined = np.where(known, measured, modelled)
    return remove_steps(joined, known, known, round(SPLICE_TAPER_M / step))
