"""Settings of the `thin_beds` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
