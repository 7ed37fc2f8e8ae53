"""Settings of the `ingest` stage."""

from velotie.config.base import StageSettings


class Settings(StageSettings):
    pass
