"""The `velotie` command. Each command imports what it needs when it runs, to start quickly."""

import logging
import os
import sys
from typing import Annotated

import typer

from velotie.cli.demo import demo
from velotie.cli.export import export
from velotie.cli.init import init
from velotie.cli.inspect import inspect
from velotie.cli.run import run
from velotie.cli.serve import serve
from velotie.cli.status import status
from velotie.errors import ConfigError, VelotieError
from velotie.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (demo, init, inspect, run, status, serve, export):
    app.command()(command)

_NO_TELEMETRY = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"velotie {__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Velocity logs and seismic well ties for a whole field."""


def main() -> None:
    os.environ.update(_NO_TELEMETRY)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a well's name may not fit the console's code page
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except (VelotieError, OSError) as error:
        logging.getLogger("velotie").debug("Where it happened", exc_info=True)
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, ConfigError) else 1)
