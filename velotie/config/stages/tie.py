"""Settings of the `tie` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
