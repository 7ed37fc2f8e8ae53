"""One step for one well, or for the field: all that is sent to a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from velotie.config.base import StageSettings
from velotie.storage.record import Record, now

Kind = Literal["gather", "fit", "apply", "publish"]


def step_name(stage: str, kind: Kind) -> str:
    return stage if kind == "apply" else f"{stage}.{kind}"


@dataclass(frozen=True)
class Job:
    store: str
    output: Path
    folder: Path  # the field file's
    run: str
    stage: str
    kind: Kind
    well: str
    slug: str
    inputs: dict[str, str]
    settings: StageSettings
    formations: Mapping[str, StageSettings]
    keys: Mapping[str, Any] = field(default_factory=dict)
    digests: Mapping[Path, str] = field(default_factory=dict)
    reads: tuple[str, ...] = ()  # this well's stages
    models: tuple[str, ...] = ()
    contributors: tuple[str, ...] = ()  # of a fit

    @property
    def step(self) -> str:
        return step_name(self.stage, self.kind)

    @property
    def key(self) -> tuple[str, str]:
        return self.well, self.step

    def record(self, **outcome: Any) -> Record:
        return Record(
            well=self.well,
            step=self.step,
            inputs=self.inputs,
            run=self.run,
            computed_at=now(),
            **outcome,
        )
