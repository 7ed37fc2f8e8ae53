"""Settings of the `learning` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
