"""Settings of the `qc` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
