"""What `geomechanics` stores beside its curves. The core points are in `WellInfo.core`."""

from pydantic import BaseModel


class Geomechanics(BaseModel):
    plugs: int = 0  # of static Young's modulus, where the logs give one too
    core_factor: float | None = None  # what the relation was multiplied by
