"""Compares a store's records with what it really holds."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from velotie.storage.objects import PARTIAL, Entry
from velotie.storage.record import Record
from velotie.storage.store import DamagedResult, Key, Store, record_path


class Audit:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._records = store.objects.list("records")
        self._results = store.objects.list("results")

    def fault(self, record: Record, output: Path) -> str | None:
        """What is lost of a result. Only one touched since its commit is read, for speed."""
        if record.result is None:
            return None
        committed = self._records.get(record_path(record.well, record.step), Entry(0, 0)).modified
        touched = False
        for key, (size, _) in record.result.objects.items():
            entry = self._results.get(f"{record.result.path}/{key}")
            if entry is None or entry.size != size:
                return "its stored result is lost or damaged"
            touched |= entry.modified > committed
        if touched:
            try:
                self._store.verified(record)
            except DamagedResult:
                return "its stored result is damaged"
        for name, size in record.result.files.items():
            path = output / name
            if not path.is_file() or path.stat().st_size != size:
                return f"{name} is missing or changed"
        return None

    def leftovers(self, records: Mapping[Key, Record]) -> Iterator[str]:
        """What an interrupted run left that no record points to."""
        current = {record.result.path for record in records.values() if record.result}
        yield from {"/".join(key.split("/")[:4]) for key in self._results} - current
        yield from (key for key in self._records if key.endswith(PARTIAL))
