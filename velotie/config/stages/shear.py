"""Settings of the `shear` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
