"""What a stage's functions are given: a `Well` or the `Field`.

Both read only what the stage declared in the pipeline, since that is what its fingerprint covers.
"""

from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from velotie.config.base import StageSettings
from velotie.errors import Skip
from velotie.formats.formations import formation_key
from velotie.storage.cache import Cache
from velotie.storage.record import FIELD, Record
from velotie.storage.result import Result
from velotie.storage.schema.ingest import WellInfo
from velotie.storage.store import Store
from velotie.tasks.job import Job, step_name

S = TypeVar("S", bound=StageSettings)
T = TypeVar("T")
R = TypeVar("R")

_MODELS_KEPT = 12
_models: OrderedDict[str, Result] = OrderedDict()


class _Context(Generic[S]):
    def __init__(self, job: Job, store: Store) -> None:
        self._job = job
        self.store = store
        self.settings = cast(S, job.settings)
        self.formation_settings = {
            formation_key(name): cast(S, settings) for name, settings in job.formations.items()
        }
        self.cache = Cache(store.objects)

    def settings_in(self, formation: str) -> S:
        """The settings with a formation's overrides, however its name is spelled."""
        return self.formation_settings.get(formation_key(formation), self.settings)

    def key(self, name: str) -> Any:
        """A key of the field file, from the well's entry or else the top level."""
        return self._job.keys[name]

    def digest(self, path: Path) -> str:
        """The content digest of a file named in the settings or keys."""
        return self._job.digests[path]

    def model(self, stage: str | None = None) -> Result | None:
        """A stage's fit (by default this stage's), or None if there was nothing to fit."""
        record = self._record(FIELD, stage or self._job.stage, self._job.models)
        if record is None or record.result is None:
            return None
        digest = record.result.digest
        model = _models.pop(digest, None) or self.store.read(record)
        _models[digest] = model
        if len(_models) > _MODELS_KEPT:
            _models.popitem(last=False)
        return model

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Spread pieces of one step over the Dask cluster, if there is one."""
        from distributed import get_worker, worker_client

        try:
            get_worker()
        except ValueError:
            return [function(item) for item in items]
        with worker_client() as client:
            return list(client.gather(client.map(function, list(items), pure=False)))

    def _record(self, well: str, stage: str, declared: tuple[str, ...]) -> Record | None:
        if stage not in declared:
            raise LookupError(f"{self._job.step} reads {stage}, which its stage does not declare")
        key = well, step_name(stage, "fit" if well == FIELD else "apply")
        return self.store.records([key]).get(key)


class Well(_Context[S]):
    def __init__(self, job: Job, store: Store) -> None:
        super().__init__(job, store)
        self.name = job.well
        self.slug = job.slug  # the well's name in file names
        self._results: dict[str, Result | None] = {}

    @cached_property
    def info(self) -> WellInfo:
        return self.read("ingest").details_as(WellInfo)

    def record(self, stage: str) -> Record | None:
        """An earlier stage's state, reason and summary, without its arrays."""
        return self._record(self.name, stage, self._job.reads)

    def find(self, stage: str) -> Result | None:
        """An earlier stage's result, or None if it was skipped."""
        if stage not in self._results:
            record = self.record(stage)
            self._results[stage] = self.store.read(record) if record and record.result else None
        return self._results[stage]

    def read(self, stage: str) -> Result:
        """An earlier stage's result. If that was skipped, so is this step."""
        result = self.find(stage)
        if result is None:
            record = self.record(stage)
            raise Skip(record.reason if record else f"no {stage} result")
        return result


class Field(_Context[S]):
    def __init__(self, job: Job, store: Store) -> None:
        super().__init__(job, store)
        self.wells = job.contributors  # those that gave the fit something, by name

    def gathered(self, wells: Iterable[str] | None = None) -> Iterator[tuple[str, Result]]:
        """What was gathered from each well (or each of `wells`), read one at a time."""
        for well in self.wells if wells is None else wells:
            key = well, step_name(self._job.stage, "gather")
            yield well, self.store.read(self.store.records([key])[key])
