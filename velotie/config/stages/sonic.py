"""Settings of the `sonic` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
