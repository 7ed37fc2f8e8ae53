"""Settings of the `report` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
