"""`velotie demo`."""

from pathlib import Path
from typing import Annotated

import typer

from velotie.cli.options import Verbose
from velotie.cli.run import run


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where.")] = Path("velotie-demo"),
    wells: Annotated[int, typer.Option(min=1, help="How many wells.")] = 8,
    no_run: Annotated[bool, typer.Option("--no-run", help="Only write the files.")] = False,
    verbose: Verbose = False,
) -> None:
    """Write a synthetic field as real files, and run it."""
    from velotie.demo import write_demo

    field = write_demo(folder, wells)
    print(f"Wrote {wells} synthetic wells and {field}", flush=True)
    if not no_run:
        run(field)
