"""What the records say of a whole field, without opening any well's arrays."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from velotie.report.blocks import Link
from velotie.storage.names import file_names
from velotie.storage.record import FIELD, Record, Summary
from velotie.storage.schema.overview import Overview
from velotie.storage.store import Key


@dataclass
class FieldSummaries:
    overview: Overview
    records: Mapping[Key, Record]

    @cached_property
    def slugs(self) -> dict[str, str]:
        return file_names(self.overview.wells)

    @cached_property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """Every output table's rows. A failed step has none."""
        tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for (well, _), record in sorted(self.records.items()):
            for name, rows in record.summary.rows.items():
                tables[name] += rows if well == FIELD else [{"well": well} | row for row in rows]
        return dict(tables)

    def of(self, well: str, step: str) -> Summary:
        record = self.records.get((well, step))
        return record.summary if record else Summary()

    def state(self, well: str) -> str:
        """`done`, `failed`, `blocked` or `stale`."""
        states = {status.state for status in self.overview.wells[well].values()}
        return next((s for s in ("failed", "blocked", "stale") if s in states), "done")

    def has_page(self, well: str) -> bool:
        record = self.records.get((well, "report"))
        return bool(record and record.result)

    def is_unfinished(self, well: str) -> bool:
        """Whether a page about its state stands in for its own."""
        return self.state(well) in ("failed", "blocked") or not self.has_page(well)

    def link(self, well: str) -> Link:
        folder = "unfinished" if self.is_unfinished(well) else "wells"
        return Link(well, f"{folder}/{self.slugs[well]}.html")

    def why_out_of_date(self, well: str) -> str | None:
        stages, state = self.overview.wells[well], self.state(well)
        if state == "done":
            return None
        stage, status = next((s, v) for s, v in stages.items() if v.state == state)
        return f"{stage} {'failed' if state == 'failed' else f'is {state}'}: {status.reason}"
