"""`velotie inspect`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from velotie.errors import ConfigError


class Kind(StrEnum):
    logs = "logs"
    tops = "tops"
    checkshots = "checkshots"
    survey = "survey"
    headers = "headers"
    core = "core"
    seismic = "seismic"


def inspect(
    file: Annotated[Path, typer.Argument(help="A log, a table or a SEG-Y file.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print the canonical table.")] = False,
    kind: Annotated[Kind | None, typer.Option(help="Override the guess.")] = None,
    well: Annotated[str | None, typer.Option(help="Only this well's rows.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Only this sheet.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(help="As `columns` in the field file: md=Depth.")
    ] = None,
    unit: Annotated[
        list[str] | None, typer.Option(help="As `units` in the field file: depth=ft.")
    ] = None,
) -> None:
    """Show how one file is read: what is recognised, converted, assumed and ignored."""
    from velotie.formats.describe import describe
    from velotie.formats.logs import LogOptions
    from velotie.formats.units import is_unit

    if not file.is_file():
        raise ConfigError(f"{file}: {'it is a folder' if file.is_dir() else 'no such file'}")
    options = LogOptions(_pairs(column), _pairs(unit), sheet, well=well)
    if unknown := [name for name in options.units.values() if not is_unit(name)]:
        raise ConfigError(f"--unit: '{unknown[0]}' is not a known unit")
    found = describe(file, kind and kind.value, options)
    if csv:
        sys.stdout.flush()
        sys.stdout.buffer.write(found.csv().encode())  # UTF-8, whatever the console's code page
    else:
        typer.echo("\n".join([*found.summary, *(f"note: {note}" for note in found.notes)]))
    for warning in found.warnings:
        typer.echo(f"warning: {file}: {warning}", err=True)


def _pairs(given: list[str] | None) -> dict[str, str]:
    if wrong := [text for text in given or () if "=" not in text]:
        raise ConfigError(f"'{wrong[0]}' must have the form name=value")
    return dict(text.split("=", 1) for text in given or ())
