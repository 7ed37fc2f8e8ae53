"""Which part of the field a run was asked for."""

from dataclasses import dataclass
from difflib import get_close_matches

from velotie.errors import ConfigError
from velotie.flows.ledger import Ledger
from velotie.flows.stage import upstream
from velotie.formats.well_names import well_key
from velotie.storage.record import FIELD
from velotie.tasks.job import step_name


@dataclass(frozen=True)
class Request:
    wells: tuple[str, ...] = ()
    from_stage: str | None = None
    until_stage: str | None = None
    failed: bool = False
    force: bool = False


class Selection:
    """A request checked against the field."""

    def __init__(self, request: Request, ledger: Ledger) -> None:
        names = [stage.name for stage in ledger.stages]
        for stage in (request.from_stage, request.until_stage):
            if stage and stage not in names:
                raise ConfigError(f"There is no stage '{stage}'. They are {', '.join(names)}.")
        _check_frozen(ledger)

        until, start = request.until_stage, request.from_stage
        self.stages = upstream(ledger.stages, until) if until else set(names)
        if start and start not in self.stages:
            raise ConfigError(f"{until} does not come after {start}.")
        later = {name for name in names if start in upstream(ledger.stages, name)}
        self._forced = later if start else set(names) if request.force else set()

        self.named = {_well_called(name, ledger) for name in request.wells}
        self.wells = self.named or set(ledger.wells)
        self._forced_wells = self.wells if request.wells else {*self.wells, FIELD}
        if request.failed:
            frozen = {
                step_name(s.name, "gather") for s in ledger.stages if ledger.has_frozen_model(s)
            }
            failed = {w for (w, s), r in ledger.records.items() if not (r.good or s in frozen)}
            self._forced_wells = self._forced_wells & failed
            # A mended well changes the fits, and so may leave others out of date: they follow.
            self.stages = self.stages if failed else set()

    def includes(self, well: str, stage: str) -> bool:
        return stage in self.stages and (well == FIELD or well in self.wells)

    def forces(self, well: str, stage: str) -> bool:
        return stage in self._forced and well in self._forced_wells


def _well_called(name: str, ledger: Ledger) -> str:
    if name in ledger.catalog.wells:
        return name
    matches = []
    for well, sources in ledger.catalog.wells.items():
        entry = ledger.config.wells.get(sources.entry or "")
        others = sources.entry, sources.uwi, ledger.slugs[well], *(entry.aliases if entry else ())
        if well_key(name) in map(well_key, [well, *filter(None, others)]):
            matches.append(well)
    if len(matches) != 1:
        nearest = ", ".join(matches or get_close_matches(name, ledger.wells, cutoff=0))
        raise ConfigError(f"There is no well '{name}'. The nearest names are {nearest}.")
    return matches[0]


def _check_frozen(ledger: Ledger) -> None:
    fitted = [stage.name for stage in ledger.stages if stage.fitted]
    frozen = ledger.config.freeze_models
    for name in frozen if isinstance(frozen, tuple) else ():
        if name not in fitted:
            raise ConfigError(
                f"{ledger.config.path}: freeze_models names '{name}'. "
                f"The stages with a model are {', '.join(fitted)}."
            )
