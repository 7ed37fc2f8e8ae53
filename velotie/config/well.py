"""What the field file says about one well, other than its stages' settings."""

from pydantic import Field

from velotie.config.base import Section
from velotie.config.sources import Names, SeismicSource, Sources


class WellEntry(Section):
    aliases: Names = Field((), description="Its names in other files.")
    kb: float | None = Field(None, description="The depth reference, in m above sea level.")
    water_depth: float | None = Field(None, ge=0, description="In m.")
    ground: float | None = Field(None, description="Ground level, in m above sea level.")
    x: float | None = Field(None, description="The wellhead's easting, in m.")
    y: float | None = Field(None, description="The wellhead's northing, in m.")
    logs: Sources = ()
    tops: Sources = ()
    surveys: Sources = ()
    checkshots: Sources = ()
    core: Sources = ()
    trace: SeismicSource | None = None
    gather: SeismicSource | None = None
