"""Settings of the `regression` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
