"""One run: a nightly run, a retry and a resume after a crash are all "compute what is stale"."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import get_args

from velotie.config.field import FieldConfig
from velotie.errors import ConfigError, listed
from velotie.flows.ledger import Ledger, Step
from velotie.flows.selection import Request, Selection
from velotie.flows.stage import Stage, generations, in_order
from velotie.flows.survey import Survey, owners
from velotie.storage.fingerprint import fingerprint
from velotie.storage.lock import exclusive
from velotie.storage.objects import PARTIAL
from velotie.storage.record import FIELD, Record
from velotie.storage.schema.overview import Change, Overview, StageState
from velotie.storage.store import Key, Store
from velotie.tasks.catalog.listing import list_files, shown
from velotie.tasks.execute import remove_files
from velotie.tasks.job import Job, Kind, step_name

Executor = Callable[[Sequence[Job]], Sequence[Record]]
"""Runs jobs that do not depend on each other, and gives a record for each."""


class Run:
    def __init__(self, config: FieldConfig, request: Request, dry: bool = False) -> None:
        self.ledger = Ledger(config, run="" if dry else uuid.uuid4().hex)
        self.selection = Selection(request, self.ledger)
        self.changes: dict[Key, Change] = {}
        self.removed = sorted({w for w, _ in self.ledger.records} - {*self.ledger.wells, FIELD})
        if self.removed:
            _refuse_if_a_folder_is_away(config, self.removed)

    @cached_property
    def _survey(self) -> Survey:
        """Dropped whenever a record changes. It is most of the cost of a run with little to do."""
        return Survey(self.ledger)

    def preview(self) -> Iterator[Change]:
        """What would be computed, and why."""
        survey, changing = self._survey, False
        for stage, kind in in_order(self.ledger.stages):
            for well in self._owners(stage, kind):
                key = well, step_name(stage.name, kind)
                if kind != "publish":
                    why = survey.stale.get(key) or self._why_again(key, stage.name)
                elif not changing:
                    why = self._why(self._publishing(stage, survey.overview()))
                else:
                    why = "results change"
                if key in survey.foregone:
                    record = self.ledger.records.get(key)
                    blocked = changing and record and record.state == "blocked"
                    why = "it was blocked" if blocked else None
                if why:
                    changing = True
                    yield Change(well=well, step=key[1], why=why)

    def carry_out(self, executor: Executor) -> Overview:
        self._tidy()
        if self._survey.stale or any(self.preview()):
            self._compute(executor)
        for _ in self.ledger.stages:
            # A job that finds an earlier result damaged removes that one's record, and fails.
            if not any(
                r.damaged and r.run == self.ledger.run for r in self.ledger.records.values()
            ):
                break
            self.ledger.reload()
            self.ledger.run = uuid.uuid4().hex
            self._compute(executor)
        overview = self._overview()
        for stage in self.ledger.stages:
            if stage.publishes and self._owners(stage, "publish"):
                step = self._publishing(stage, overview)
                self._settle([step], executor)
                record = self.ledger.records[step.job.key]
                overview.field[record.step] = StageState(**record.model_dump())
        self.ledger.digests.save()
        return overview.model_copy(update={"changes": list(self.changes.values())})

    def _compute(self, executor: Executor) -> None:
        vars(self).pop("_survey", None)
        for generation in generations(self.ledger.stages):
            for kind in get_args(Kind)[:3]:
                steps = [
                    self.ledger.step(stage, kind, well)
                    for stage in generation
                    for well in self._owners(stage, kind)
                ]
                self._settle(steps, executor)

    def _settle(self, steps: list[Step], executor: Executor) -> None:
        jobs = []
        for step in steps:
            why = self._why(step)
            if why and step.foregone:
                self._record_foregone(step)
            elif why:
                jobs.append(step.job)
                change = Change(well=step.job.well, step=step.job.step, why=why)
                self.changes.setdefault(step.job.key, change)
        for record in executor(jobs) if jobs else ():
            self.ledger.update(record)

    def _why(self, step: Step) -> str | None:
        if (why := self.ledger.why_stale(step)) or step.foregone:
            return why
        return self._why_again(step.job.key, step.job.stage)

    def _why_again(self, key: Key, stage: str) -> str | None:
        """Why to compute a step whose inputs have not changed."""
        record = self.ledger.records.get(key)
        if record is None or key in self.changes:
            return "it read a damaged result" if record and record.damaged else None
        if record.state == "failed":
            return "it failed last time"
        return "asked for" if self.selection.forces(key[0], stage) else None

    def _owners(self, stage: Stage, kind: Kind) -> list[str]:
        everyone = owners(self.ledger, stage, kind) if kind in stage.kinds else []
        return [well for well in everyone if self.selection.includes(well, stage.name)]

    def _record_foregone(self, step: Step) -> None:
        assert step.foregone is not None
        state, reason, _ = step.foregone
        before = self.ledger.records.get(step.job.key)
        last_good = before.result if before else None
        kept = last_good if state == "blocked" else None
        record = step.job.record(state=state, reason=reason, result=kept)
        with suppress(OSError):  # on a full disk, the failure that caused this is the news
            if last_good and not kept:
                remove_files(self.ledger.config.output, last_good)
            self.ledger.store.commit(record, superseded=last_good)
        self.ledger.update(record)

    def _overview(self) -> Overview:
        overview = self._survey.overview()
        overview.changes, overview.removed = list(self.changes.values()), self.removed
        return overview

    def _publishing(self, stage: Stage, overview: Overview) -> Step:
        job = self.ledger.step(stage, "publish", FIELD).job
        results = {
            f"{well}\n{step}": (record.result and record.result.digest, record.state, record.reason)
            for (well, step), record in self.ledger.records.items()
            if (well, step) != job.key and (well == FIELD or well in overview.wells)
        }
        stale = [(w, s) for w, v in overview.wells.items() for s in v if v[s].state == "stale"]
        job.inputs["results"] = fingerprint([overview.name, results, stale])
        job.inputs["warnings"] = fingerprint([overview.refused(), overview.warnings])
        return Step(replace(job, keys={**job.keys, "overview": overview}))

    def _tidy(self) -> None:
        """Clear away removed wells, and whatever an interrupted run left."""
        ledger, output = self.ledger, self.ledger.config.output
        removed = set(self.removed)
        for key in [key for key in ledger.records if key[0] in removed]:
            if stored := ledger.records.pop(key).result:
                remove_files(output, stored)
        for well in removed:
            ledger.store.remove_well(well)
        for path in ledger.audit.leftovers(ledger.records):
            ledger.store.objects.remove(path)
        for folder in output.iterdir() if output.is_dir() else ():
            if folder.is_dir() and folder.suffix != ".zarr":
                for partial in folder.rglob(f"*{PARTIAL}"):
                    partial.unlink(missing_ok=True)


def _refuse_if_a_folder_is_away(config: FieldConfig, removed: list[str]) -> None:
    """A share that is not mounted must not cost its wells their results."""
    for source in config.logs:
        one_file = (
            source.path.suffix and "*" not in source.path.name and source.path.parent.is_dir()
        )
        if not one_file and not any(list_files(source.path, config.output)):
            raise ConfigError(
                f"{config.path}: logs: {shown(source.path, config.folder)} has no files, and the "
                f"results of {listed(removed)} would be removed. If that is meant, take it out."
            )


@contextmanager
def open_run(config: FieldConfig, request: Request, wait_s: float = 0) -> Iterator[Run]:
    """A run that has the store to itself."""
    store = Store(config.store_url)
    store.exists()
    with exclusive(store, wait_s):
        store.create()
        yield Run(config, request)
