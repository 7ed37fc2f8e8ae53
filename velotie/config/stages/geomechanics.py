"""Settings of the `geomechanics` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
