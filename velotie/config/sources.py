"""Where a field's files are, and what they do not say themselves."""

from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from velotie.config.base import InputPath, Section


class Source(Section):
    """A path, a glob or a folder."""

    path: InputPath
    well: str | None = None
    columns: dict[str, str] = {}
    units: dict[str, str] = {}
    sheet: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value


class SeismicSource(Section):
    """A SEG-Y file. Its content digest is `well.digest(source.path)`."""

    path: InputPath
    index: int | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Sources = Annotated[tuple[Source, ...], BeforeValidator(_as_list)]
SeismicSources = Annotated[tuple[SeismicSource, ...], BeforeValidator(_as_list)]
