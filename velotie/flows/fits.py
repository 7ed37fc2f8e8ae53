"""What users should know about the field's fits: whom they lack, and what freezing hides."""

from collections import defaultdict
from collections.abc import Iterator

from velotie.errors import listed
from velotie.flows.ledger import Ledger
from velotie.storage.record import FIELD
from velotie.tasks.job import step_name


def fit_warnings(ledger: Ledger) -> list[str]:
    stages_by_warning = defaultdict(list)
    for stage, warning in _each(ledger):
        stages_by_warning[warning].append(stage)
    return [f"The fits of {', '.join(names)} {text}." for text, names in stages_by_warning.items()]


def _each(ledger: Ledger) -> Iterator[tuple[str, str]]:
    for stage in ledger.stages:
        key = FIELD, step_name(stage.name, "fit")
        if not (fit := ledger.records.get(key)):
            continue
        frozen = ledger.has_frozen_model(stage)
        if ledger.config.is_frozen(stage.name) and key in ledger.found_damaged:
            yield stage.name, "were frozen but are damaged, so a run fits them anew"
        settings = ledger.step(stage, "fit", FIELD).job.inputs["settings"] if frozen else None
        if frozen and fit.inputs["settings"] != settings:
            yield stage.name, "are frozen, so they do not follow the changed settings"
        if "gather" in stage.kinds:
            step = step_name(stage.name, "gather")
            gathers = {w: ledger.records.get((w, step)) for w in ledger.wells}
            if absent := [well for well, record in gathers.items() if not (record and record.good)]:
                how = "are frozen, and were made" if frozen else "went on"
                yield stage.name, f"{how} without {listed(absent)} (failed or not yet run)"
