"""Settings of the `anisotropy` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
