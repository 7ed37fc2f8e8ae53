"""Where a field's files are, and what they do not say themselves."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from velotie.config.base import InputPath, Section


class Source(Section):
    """A path, a glob or a folder."""

    path: InputPath
    well: str | None = Field(None, description="The well that the file belongs to.")
    columns: dict[str, str] = Field({}, description="Our name to the file's heading or number.")
    units: dict[str, str] = Field({}, description="By column, or for all of depth, xy or time.")
    sheet: str | None = Field(None, description="The one sheet of a workbook to read.")
    encoding: str | None = Field(None, description="The code page of text that is not Unicode.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"a".decode(name or "ascii", "replace")
        except LookupError:
            raise ValueError("not a known encoding, such as cp1250") from None
        return name and codecs.lookup(name).name

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value


class SeismicSource(Section):
    """A SEG-Y file. Its content digest is `well.digest(source.path)`."""

    path: InputPath
    index: int | None = Field(None, ge=0, description="The trace to take, counted from 0.")
    x_byte: int | None = Field(None, ge=1, le=237, description="Where trace headers keep X.")
    y_byte: int | None = Field(None, ge=1, le=237, description="Where they keep Y.")
    inline_byte: int | None = Field(None, ge=1, le=237, description="By default 189.")
    crossline_byte: int | None = Field(None, ge=1, le=237, description="By default 193.")
    offset_byte: int | None = Field(None, ge=1, le=237, description="By default 37.")
    scalar: float | None = Field(None, description="Replaces the coordinate scalar at byte 71.")
    xy_unit: Literal["m", "ft"] | None = Field(None, description="The coordinates' unit.")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Sources = Annotated[tuple[Source, ...], BeforeValidator(_as_list)]
SeismicSources = Annotated[tuple[SeismicSource, ...], BeforeValidator(_as_list)]
Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
