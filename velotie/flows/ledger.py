"""Decides, for one step of one well, whether its stored result is current."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from velotie.config.base import StageSettings
from velotie.config.field import FieldConfig
from velotie.config.well import WellEntry
from velotie.flows import pipeline
from velotie.flows.stage import Stage
from velotie.storage.audit import Audit
from velotie.storage.cache import Cache, FileDigests
from velotie.storage.fingerprint import fingerprint, paths_in
from velotie.storage.names import file_names
from velotie.storage.record import FIELD, Record, State
from velotie.storage.store import Key, Store
from velotie.tasks.catalog import build_catalog
from velotie.tasks.job import Job, Kind, step_name
from velotie.version import __version__


class Foregone(NamedTuple):
    state: State
    reason: str
    because_of: Key | None = None


@dataclass(frozen=True)
class Step:
    """A job as it would run now, and its outcome if that is known without running it."""

    job: Job
    foregone: Foregone | None = None


@dataclass(frozen=True)
class _Configured:
    settings: StageSettings
    formations: dict[str, StageSettings]
    digests: dict[Path, str]
    fingerprint: str


class Ledger:
    """The field's files and settings beside the store's records."""

    def __init__(self, config: FieldConfig, run: str = "") -> None:
        """Without a `run` to write for, the store is left untouched."""
        self.config, self.run = config, run
        self.store = Store(config.store_url)
        self.store.exists()
        scratch = Cache(self.store.objects, read_only=not run)
        self.digests = FileDigests(scratch)
        self.catalog = build_catalog(config, scratch, self.digests)
        self.slugs = file_names(self.catalog.wells)
        self.wells = sorted(self.catalog.wells)
        self.stages = [self._as_configured(stage) for stage in pipeline.STAGES]
        self._url = config.store_url
        self._configured = cache(self._configure)
        self.reload()
        self.found_damaged = set(self.faults)

    def reload(self) -> None:
        self.records = self.store.records()
        self.audit = Audit(self.store)
        self.faults = {
            key: fault
            for key, record in self.records.items()
            if (fault := self.audit.fault(record, self.config.output))
        }

    def update(self, record: Record) -> None:
        self.records[record.well, record.step] = record
        self.faults.pop((record.well, record.step), None)

    def step(self, stage: Stage, kind: Kind, well: str) -> Step:
        entry = self.catalog.wells[well].entry if well != FIELD else None
        own = stage.name in self.config.layers.wells.get(entry or "", {})
        if stage.on_request and not own:
            job = self._job(stage, kind, well, _Configured(StageSettings(), {}, {}, ""))
            return Step(job, Foregone("skipped", f"the field file has no `{stage.name}` for it"))

        job = self._job(stage, kind, well, self._configured(stage.name, entry if own else None))
        if kind == "publish":
            return Step(self._with_keys(job, stage, None))
        job = self._with_wells(job) if kind == "fit" else self._with_keys(job, stage, entry)
        for key in self.sources(job):
            job.inputs[key[1]] = _content(self.records.get(key))
        return Step(job, self._foregone(job, stage))

    def sources(self, job: Job) -> list[Key]:
        """The steps whose results a job reads, other than a fit's gathers."""
        keys = [(job.well, stage) for stage in job.reads]
        return keys + [(FIELD, step_name(stage, "fit")) for stage in job.models]

    def why_stale(self, step: Step) -> str | None:
        """None if the stored outcome stands."""
        job, record = step.job, self.records.get(step.job.key)
        if record is None:
            return "not computed yet"
        if step.foregone and (record.state, record.reason) == step.foregone[:2]:
            return None
        if record.inputs != job.inputs:
            names = record.inputs | job.inputs
            changed = [name for name in names if record.inputs.get(name) != job.inputs.get(name)]
            return f"{', '.join(changed)} changed"
        if step.foregone or record.state == "blocked":
            return "an earlier stage's state changed"
        return self.faults.get(job.key) if record.good else None

    def has_frozen_model(self, stage: Stage) -> bool:
        key = FIELD, step_name(stage.name, "fit")
        record = self.records.get(key)
        whole = record is not None and record.state == "done" and key not in self.faults
        return whole and self.config.is_frozen(stage.name)

    def _as_configured(self, stage: Stage) -> Stage:
        if stage.on_request:
            return stage
        extra = self.config.layers.settings(stage.name).also_uses()
        return replace(stage, uses=" ".join([*stage.uses.split(), *extra]))

    def _configure(self, stage: str, entry: str | None) -> _Configured:
        settings = self.config.layers.settings(stage, entry)
        formations = self.config.layers.by_formation(stage, entry)
        digests = self._digests_of([settings, formations])
        return _Configured(
            settings, formations, digests, fingerprint([settings, formations], digests)
        )

    def _all_configured(self, entry: str | None) -> dict[str, _Configured]:
        own = self.config.layers.wells.get(entry or "", {})
        return {
            stage.name: self._configured(stage.name, entry if stage.name in own else None)
            for stage in self.stages
            if stage.name in own or not stage.on_request
        }

    def _job(self, stage: Stage, kind: Kind, well: str, configured: _Configured) -> Job:
        reads = stage.reads if well != FIELD else ()
        if kind == "gather" and stage.gather_reads is not None:
            reads = tuple(stage.gather_reads.split())
        own_model = [stage.name] if stage.fitted and kind == "apply" else []
        slug = self.slugs.get(well, "")
        return Job(
            store=self._url,
            output=self.config.output,
            folder=self.config.folder,
            run=self.run,
            stage=stage.name,
            kind=kind,
            well=well,
            slug=slug,
            inputs={"version": __version__, "name": slug, "settings": configured.fingerprint},
            settings=configured.settings,
            formations=configured.formations,
            digests=configured.digests,
            reads=reads,
            models=(*stage.models.split(), *own_model),
        )

    def _with_keys(self, job: Job, stage: Stage, entry: str | None) -> Job:
        if not stage.keys:
            return job
        keys: dict[str, Any] = {}
        digests = dict(job.digests)
        for name in stage.keys.split():
            if name == "sources":
                keys[name] = self.catalog.wells[job.well]
                job.inputs["files"] = self.catalog.wells[job.well].fingerprint
                continue
            if name == "all_settings":
                used = self._all_configured(entry)
                keys[name] = {other: (c.settings, c.formations) for other, c in used.items()}
                job.inputs["other settings"] = fingerprint([c.fingerprint for c in used.values()])
                continue
            if name == "seismic":
                keys[name] = self.catalog.seismic
            elif name in WellEntry.model_fields:
                keys[name] = getattr(self.config.wells.get(entry or ""), name, None)
            else:
                keys[name] = getattr(self.config, name)
            digests |= self._digests_of(keys[name])
            job.inputs[name] = fingerprint(keys[name], digests)
        return replace(job, keys=keys, digests=digests)

    def _with_wells(self, job: Job) -> Job:
        """A fit depends on the wells that gave it something, and on no others."""
        gathered = {w: self.records.get((w, step_name(job.stage, "gather"))) for w in self.wells}
        given = {w: _content(r) for w, r in gathered.items() if r and r.state == "done"}
        job.inputs["training wells"] = fingerprint(given)
        return replace(job, contributors=tuple(given))

    def _foregone(self, job: Job, stage: Stage) -> Foregone | None:
        keys = self.sources(job)
        if job.kind == "apply" and stage.fitted and not self.has_frozen_model(stage):
            keys.append((job.well, step_name(stage.name, "gather")))
        earlier = {key: self.records[key] for key in keys if key in self.records}
        for key, record in earlier.items():
            if record.state == "failed":
                return Foregone("blocked", f"{record.step.removesuffix('.gather')} failed", key)
            if record.state == "blocked":
                return Foregone("blocked", f"{record.reason}", key)
        for key, record in earlier.items():
            if record.state == "skipped" and record.step in stage.needs.split():
                return Foregone("skipped", f"{record.reason}", key)
        return None

    def _digests_of(self, value: Any) -> dict[Path, str]:
        return dict(self._digest_each(paths_in(value)))

    def _digest_each(self, paths: Iterable[Path]) -> Iterable[tuple[Path, str]]:
        for path in paths:
            try:
                yield path, self.digests(path)
            except OSError:
                yield path, "unreadable"  # the stage that opens it says why


def _content(record: Record | None) -> str:
    if record and record.state == "done" and record.result:
        return record.result.digest
    return fingerprint([record.state, record.reason]) if record else "absent"
