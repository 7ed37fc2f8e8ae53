"""What the field file says about one well, other than its stages' settings."""

from pydantic import Field

from velotie.config.base import Section
from velotie.config.sources import SeismicSource, Sources


class WellEntry(Section):
    aliases: tuple[str, ...] = ()
    kb: float | None = None
    water_depth: float | None = Field(None, ge=0)
    logs: Sources = ()
    tops: Sources = ()
    surveys: Sources = ()
    checkshots: Sources = ()
    core: Sources = ()
    trace: SeismicSource | None = None
    gather: SeismicSource | None = None
