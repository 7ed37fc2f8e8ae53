"""Settings of the `vsp` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
