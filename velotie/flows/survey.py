"""The state of every well and stage, and what a run would do, without computing anything."""

from dataclasses import dataclass, field

from velotie.flows.fits import fit_warnings
from velotie.flows.ledger import Foregone, Ledger, Step
from velotie.flows.stage import Stage, in_order
from velotie.storage.record import FIELD, Record
from velotie.storage.schema.overview import FileState, Overview, StageState
from velotie.storage.store import Key
from velotie.tasks.job import Kind, step_name


def owners(ledger: Ledger, stage: Stage, kind: Kind) -> list[str]:
    """Whom a step runs for. A frozen model needs neither gathering nor fitting."""
    if kind in ("gather", "fit") and ledger.has_frozen_model(stage):
        return []
    return [FIELD] if kind in ("fit", "publish") else ledger.wells


@dataclass
class Survey:
    """Every stale step, with why. A step that waits on a stale one may yet prove current."""

    ledger: Ledger
    stale: dict[Key, str] = field(default_factory=dict)
    foregone: dict[Key, Foregone] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for stage, kind in in_order(self.ledger.stages):
            for well in owners(self.ledger, stage, kind) if kind != "publish" else ():
                self._visit(self.ledger.step(stage, kind, well))

    def overview(self) -> Overview:
        ledger = self.ledger
        fits = [step_name(stage.name, "fit") for stage in ledger.stages if stage.fitted]
        return Overview(
            name=ledger.config.name,
            wells={
                well: {stage.name: self._stage_state(well, stage.name) for stage in ledger.stages}
                for well in ledger.wells
            },
            field={step: self._state((FIELD, step)) for step in fits},
            files=self._files(),
            warnings=[*ledger.catalog.warnings, *fit_warnings(ledger)],
        )

    def _visit(self, step: Step) -> None:
        job = step.job
        sources = self.ledger.sources(job)
        if job.kind == "fit":
            sources += [(well, step_name(job.stage, "gather")) for well in self.ledger.wells]
        elif job.kind == "apply":
            sources += [(job.well, step_name(job.stage, "gather"))]
        waiting = [key[1] for key in sources if key in self.stale]
        why = self.ledger.why_stale(step)
        if step.foregone and step.foregone.because_of not in self.stale:
            waiting = []  # the outcome is certain, whatever else changes before it
            self.foregone[job.key] = step.foregone
        if waiting:
            why = why or f"may change with {waiting[0].removesuffix('.gather')}"
        if why:
            self.stale[job.key] = why

    def _stage_state(self, well: str, stage: str) -> StageState:
        gather = self._state((well, step_name(stage, "gather")))
        own = self._state((well, stage))
        return gather if gather.state == "failed" and own.state == "blocked" else own

    def _state(self, key: Key) -> StageState:
        record: Record | None = self.ledger.records.get(key)
        at = record.computed_at if record else None
        if certain := self.foregone.get(key):
            return StageState(state=certain.state, reason=certain.reason, computed_at=at)
        if record is None or key in self.stale:
            return StageState(state="stale", reason=self.stale.get(key), computed_at=at)
        return StageState(state=record.state, reason=record.reason, computed_at=at)

    def _files(self) -> list[FileState]:
        files = {
            str(file.path): FileState(path=str(file.path), state=file.state, reason=file.reason)
            for file in self.ledger.catalog.files
        }
        for key, record in self.ledger.records.items():
            path = record.refused_file
            if path and key not in self.stale and record.well in self.ledger.slugs:
                cause = f"{record.reason}".removeprefix(f"{path}: ")
                files[path] = FileState(path=path, state="refused", reason=cause)
        return list(files.values())
