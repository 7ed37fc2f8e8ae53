"""The field, its groups, their formations and structural units, as a tree to borrow along."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velotie.science.series import Index

ROOT = ""


class Zone(NamedTuple):
    """Where a sample lies. A name is empty where it is not known."""

    formation: str = ""
    group: str = ""
    unit: str = ""

    def path(self) -> list[str]:
        """The nodes that hold this zone, from the whole field down."""
        nodes = [ROOT]
        if self.group:
            nodes.append(f"group:{self.group}")
        if self.formation:
            nodes.append(f"formation:{self.formation}")
        if self.unit:
            nodes.append(f"unit:{self.unit}:{self.formation}")
        return nodes

    def nearest(self, known: Container[str]) -> str:
        """The finest node that a model knows: an unseen formation gets its group or the field."""
        return next((node for node in reversed(self.path()) if node in known), ROOT)


@dataclass(frozen=True)
class Node:
    key: str
    parent: int | None
    zones: Index
    """The zones under this node, as positions in the list that the tree was built from."""


def zone_tree(zones: Sequence[Zone], used: Index) -> list[Node]:
    """The nodes over the zones at positions `used`, each after its parent."""
    members: dict[str, list[int]] = {}
    parents: dict[str, Counter[str]] = {}
    for position in sorted(map(int, np.unique(used)), key=zones.__getitem__):
        path = zones[position].path()
        for parent, node in zip([ROOT, *path], path, strict=False):
            members.setdefault(node, []).append(position)
            parents.setdefault(node, Counter())[parent] += 1
    levels = {ROOT: 0, "group": 1, "formation": 2, "unit": 3}
    keys = sorted(members, key=lambda key: (levels[key.partition(":")[0]], key))
    return [
        Node(
            key,
            keys.index(parents[key].most_common(1)[0][0]) if key else None,
            np.array(members[key]),
        )
        for key in keys
    ]
