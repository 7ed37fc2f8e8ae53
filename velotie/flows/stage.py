"""How a stage is declared. Running order, staleness, `status` and `--from` all follow from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import TopologicalSorter

from velotie.tasks.job import Kind


@dataclass(frozen=True)
class Stage:
    """Its code is `tasks/<name>.py`, and its settings are in `config/stages/<name>.py`."""

    name: str
    needs: str = ""
    """Earlier stages whose results it reads. If one is skipped for a well, so is this."""
    uses: str = ""
    """Earlier stages whose results it reads where they exist."""
    fitted: bool = False
    """Whether `gather` from each well and `fit` across the field come before `apply`."""
    gather_reads: str | None = None
    """The stages that `gather` reads, if fewer than `apply` does. With none, there is no gather."""
    models: str = ""
    """Other stages whose fits it reads."""
    keys: str = ""
    """Keys of the field file that it reads, besides its own section."""
    on_request: bool = False
    """Whether it runs only for wells that have a section for it."""
    publishes: bool = False
    """Whether `publish` follows, once for the field, whatever became of each well."""

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.needs.split(), *self.uses.split())

    @property
    def kinds(self) -> tuple[Kind, ...]:
        has: dict[Kind, bool] = {
            "gather": self.fitted and self.gather_reads != "",
            "fit": self.fitted,
            "apply": True,
            "publish": self.publishes,
        }
        return tuple(kind for kind in has if has[kind])


def generations(stages: Iterable[Stage]) -> list[list[Stage]]:
    """Stages in running order, with those that can run side by side together."""
    by_name = {stage.name: stage for stage in stages}
    graph = TopologicalSorter({s.name: (*s.reads, *s.models.split()) for s in by_name.values()})
    graph.prepare()
    ordered = []
    while ready := graph.get_ready():
        ordered.append([stage for name, stage in by_name.items() if name in ready])
        graph.done(*ready)
    return ordered


def in_order(stages: Iterable[Stage]) -> list[tuple[Stage, Kind]]:
    """Every step, each after those that it reads."""
    return [(s, kind) for generation in generations(stages) for s in generation for kind in s.kinds]


def upstream(stages: Iterable[Stage], name: str) -> set[str]:
    """A stage and all that it depends on."""
    found = {name}
    for generation in reversed(generations(stages)):
        for stage in generation:
            if stage.name in found:
                found |= {*stage.reads, *stage.models.split()}
    return found
