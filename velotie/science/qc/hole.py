"""The bit size, inferred from a caliper log."""

import numpy as np

from velotie.science.series import Array, step_of

# Size in inches, and the cost per metre of choosing it: rarer bits need better evidence.
BIT_SIZES = {
    36.0: 0.0, 26.0: 0.0, 24.0: 0.2, 22.0: 0.2, 20.0: 0.25, 17.5: 0.0, 16.0: 0.2, 14.75: 0.15,
    13.5: 0.25, 12.25: 0.0, 11.0: 0.2, 10.625: 0.2, 9.875: 0.12, 9.5: 0.2, 8.75: 0.08, 8.5: 0.0,
    7.875: 0.05, 6.75: 0.15, 6.5: 0.12, 6.25: 0.1, 6.125: 0.08, 6.0: 0.0, 5.875: 0.1, 4.75: 0.1,
    3.875: 0.15,
}  # fmt: skip
BLOCK_M = 5.0
MUDCAKE_IN = 0.3
# Top hole bridges easily and is often logged as a pilot, so a narrow reading says less against it.
TOP_HOLE_IN, SMALLEST_PILOT_IN, TOP_HOLE_LENIENCE = 24.0, 12.0, 0.7
# A new hole section must explain about this many metres of otherwise washed-out hole.
SECTION_COST_M = 60.0
# The next bit passes through the casing of the last hole, so it is clearly smaller.
LARGEST_NEXT_BIT = 0.88


def infer_bit_size(md: Array, caliper: Array) -> Array:
    """The standard bit size (in) at each depth (m) that has a caliper reading (in).

    The hole is read as a few long sections that narrow downwards. A reading supports a size if
    it lies a little above it, or within a mudcake below. Washouts and bridges support none. The
    best supported sequence of sections is found by the Viterbi algorithm.
    """
    known = np.flatnonzero(np.isfinite(caliper))
    result = np.full(len(md), np.nan)
    if not len(known):
        return result
    sizes, rarity = np.array(list(BIT_SIZES)), np.array(list(BIT_SIZES.values()))
    per_block = max(1, round(BLOCK_M / step_of(md)))
    blocks = np.pad(caliper[known], (0, -len(known) % per_block), mode="edge")
    readings = blocks.reshape(-1, per_block)[:, :: max(1, per_block // 8), None]

    # A caliper's error, like the rugosity of the hole, grows with its size.
    excess = (readings - sizes) / np.maximum(sizes / 12.25, 1)
    too_wide = 1 - np.exp(-np.maximum(excess, 0) / 1.5)
    too_narrow = np.clip((-excess - MUDCAKE_IN) * 2, 0, 1) + 0.2 * np.clip(-excess, 0, MUDCAKE_IN)
    may_be_pilot = (sizes >= TOP_HOLE_IN) & (readings > SMALLEST_PILOT_IN)
    too_narrow *= np.where(may_be_pilot, TOP_HOLE_LENIENCE, 1)
    cost = ((too_wide + too_narrow).mean(axis=1) + rarity) * per_block * step_of(md)

    narrows = sizes[None, :] <= LARGEST_NEXT_BIT * sizes[:, None]
    change = np.where(narrows, SECTION_COST_M, 3 * SECTION_COST_M)  # Else an opened-up pilot hole.
    np.fill_diagonal(change, 0)
    result[known] = np.repeat(sizes[_cheapest_path(cost, change)], per_block)[: len(known)]
    return result


def _cheapest_path(cost: Array, change: Array) -> list[int]:
    total, came_from = cost[0], []
    for row in cost[1:]:
        options = total[:, None] + change
        came_from.append(options.argmin(axis=0))
        total = options.min(axis=0) + row
    path = [int(total.argmin())]
    for previous in reversed(came_from):
        path.append(int(previous[path[-1]]))
    return path[::-1]
