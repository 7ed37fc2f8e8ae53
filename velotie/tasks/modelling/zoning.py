"""Which formation each sample of a well lies in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from velotie.formats.formations import formation_key
from velotie.science.prediction.zones import Zone
from velotie.science.series import Array, Index
from velotie.storage.schema.ingest import WellInfo

# These recur in many groups, and name no rock that the groups share.
_UNNAMED = {"no formal name", "undifferentiated", "undiff", "unnamed", "unknown"}


@dataclass(frozen=True)
class Zoning:
    zones: tuple[Zone, ...]
    """The first is the nameless zone, for depths that no top covers."""
    index: Index

    @classmethod
    def of(cls, info: WellInfo, md: Array) -> Self:
        positions, index = {Zone(): 0}, np.zeros(len(md), dtype=np.int64)
        for each in info.zones:
            unnamed = formation_key(each.formation) in _UNNAMED
            formation = each.group if unnamed and each.group else each.formation
            zone = Zone(formation, each.group or "", each.structural_unit or "")
            start = np.searchsorted(md, each.top_md_m)
            stop = np.searchsorted(md, each.base_md_m, side="right")
            index[start:stop] = positions.setdefault(zone, len(positions))
        return cls(tuple(positions), index)

    def spread(self, value_in: Callable[[str], float | None]) -> Array:
        """A value for each formation, at each of its samples. None becomes a gap."""
        return np.array([value_in(zone.formation) for zone in self.zones], dtype=float)[self.index]
