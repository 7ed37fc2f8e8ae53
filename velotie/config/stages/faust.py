"""Settings of the `faust` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
