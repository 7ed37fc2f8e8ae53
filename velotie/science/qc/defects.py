"""Readings that come from the tool or the file, not from the rock."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter

from velotie.science.series import (
    Array,
    Mask,
    filled,
    run_lengths,
    running_mean,
    runs,
    widen,
    window,
)

STEEL_US_FT = 57.0
SLOW_ROCK_US_FT = 130.0  # Unconsolidated, and so not found below rock as fast as steel.
SPIKE_WINDOW_M = 3.0


def departure(values: Array, step: float) -> Array:
    """How far each sample lies from the running median around it."""
    if not np.isfinite(values).any():
        return values
    size = max(5, window(SPIKE_WINDOW_M, step))
    return values - median_filter(filled(values), size, mode="mirror")


def find_spikes(
    values: Array, step: float, threshold: float = 0.15, witnesses: Sequence[Array] = ()
) -> Mask:
    """Cycle skips and spikes in a positive log sampled every `step` metres.

    A spike leaves the running median by more than the fraction `threshold`, and does so in one
    jump, which a tool that averages over its span cannot record from rock. It is kept as a real
    thin bed if one of the `witnesses` (other logs, scaled so that 1 is a clear event) sees it too.
    """
    offset = np.nan_to_num(departure(np.log(values), step))
    size = np.abs(offset)
    noise = running_mean(np.minimum(size, threshold), window(10 * SPIKE_WINDOW_M, step))
    limit = np.maximum(np.log1p(threshold), 4 * noise)
    jump = np.abs(np.diff(offset, prepend=0, append=0))
    seen = np.zeros(len(values), dtype=bool)
    for witness in witnesses:
        seen |= widen(np.abs(departure(witness, step)) > 1, 3)

    spikes = np.zeros(len(values), dtype=bool)
    candidates = size > limit / 2
    starts, stops = runs(candidates)
    if len(starts):
        peaks = np.maximum.reduceat(np.where(candidates, size, 0), starts)
        edges = np.maximum(jump[starts], jump[stops])
        # A large, square excursion is a skip even where it happens to lie beside a thin bed.
        square = (np.minimum(jump[starts], jump[stops]) > 0.8 * peaks) & (stops - starts > 2)
        witnessed = np.logical_or.reduceat(seen & candidates, starts) & ~square
        is_spike = (peaks > limit[starts]) & (edges > 0.7 * peaks) & ~witnessed
        spikes[candidates] = np.repeat(is_spike, stops - starts)
    return spikes


def mend(values: Array, spikes: Mask) -> Array:
    """The log with its spikes replaced by straight lines."""
    return np.where(spikes, filled(np.where(spikes, np.nan, values)), values)


def find_flat_runs(values: Array, step: float, shortest_m: float = 5.0) -> Mask:
    """Runs of one value (a stuck tool, or padding), and straight lines drawn across gaps.

    The log is sampled every `step` metres.
    """
    shortest = max(8, round(shortest_m / step))
    known = np.isfinite(values).sum()
    repeats = run_lengths(np.diff(values) == 0) >= shortest - 1
    flat = np.append(repeats, False) | np.insert(repeats, 0, False)
    if flat.sum() > 0.9 * known and len(np.unique(values[flat])) > 2:
        return np.zeros(len(values), dtype=bool)  # A blocked log is made of such runs.
    if len(values) > 2:
        straight = np.abs(np.diff(values, 2)) <= 3e-6 * np.abs(values[1:-1])
        ramps = np.pad(run_lengths(straight) >= 2 * shortest, 1) & ~flat
        if ramps.sum() < known / 2:  # Otherwise the log is simply smooth.
            flat |= ramps
    return flat


def find_casing_arrivals(dt: Array, step: float) -> Mask:
    """Where a sonic log (us/ft) holds steady at the slowness of steel."""
    size = max(5, window(5.0, step))
    steady = running_mean((np.abs(dt - STEEL_US_FT) < 2).astype(float), size) > 0.85
    cased = widen(run_lengths(steady) * step >= 15, size + 2) & (np.abs(dt - STEEL_US_FT) < 10)
    # Logging goes on up into the pipe: steel at the very top, over far slower rock, is that.
    known = np.flatnonzero(np.isfinite(dt))
    slow = np.flatnonzero(dt[known] > SLOW_ROCK_US_FT)
    if len(slow) and 0 < slow[0] * step < 150:
        above, below = known[: slow[0]], known[slow[0] :][: 4 * size]
        steel = abs(np.percentile(dt[above], 25) - STEEL_US_FT) < 5
        cased[above] |= steel and np.median(dt[below]) > SLOW_ROCK_US_FT
    return cased


def find_casing_bore(caliper: Array, bit_size: Array, step: float) -> Mask:
    """Where a caliper (in) is smooth and well inside the bit size, as only pipe is."""
    size = max(5, window(5.0, step))
    roughness = running_mean(np.abs(caliper - running_mean(caliper, size)), size)
    # A caliper with no noise at all is padding, and says nothing about the hole.
    pipe = (roughness < 0.03) & (roughness > 1e-6) & (caliper < bit_size - 1.5)
    return run_lengths(pipe) * step >= 15
