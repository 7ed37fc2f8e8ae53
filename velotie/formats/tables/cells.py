"""How a table writes its numbers: units inside the cells, and marks between thousands."""

import re
from dataclasses import replace
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.grids import Grid
from velotie.formats.options import FileOptions
from velotie.formats.tables.blocks import Block
from velotie.formats.tables.layout import DEPTHS
from velotie.formats.tables.roles import QUANTITIES
from velotie.formats.text import decimal_mark
from velotie.formats.units import factor, split_unit


def lift_units(block: Block, grid: Grid) -> str | None:
    """Move the unit of cells such as `110 m` to their column. Gives the cause if units clash."""
    units = dict(block.layout.units)
    block.layout = replace(block.layout, units=units)  # other wells share the heading
    for role, at in block.layout.columns.items():
        for row in block.rows if role in QUANTITIES else ():
            figure, unit = split_unit(row.cells[at])
            if unit and (scale := factor(unit, QUANTITIES[role])):
                if factor(units.setdefault(role, unit), QUANTITIES[role]) != scale:
                    return f"{grid.where(row)}: '{row.cells[at]}' is in a column of {units[role]}"
                row.cells[at] = figure
    return None


def find_decimal(
    path: Path, grid: Grid, blocks: list[Block], options: FileOptions
) -> tuple[str, list[str]]:
    """The decimal mark, and a warning if only the depths' size tells it."""
    cells, depths = [], []
    for block in blocks:
        for role, at in block.layout.columns.items():
            column = [row.cells[at] for row in block.rows[:2000]] if role in QUANTITIES else []
            cells += column
            if role in DEPTHS and factor(block.layout.units.get(role, ""), "length") != 1000:
                depths += column
    if grid.sheet and "," not in "".join(cells):
        return ".", []
    if not options.decimal and "km" not in options.units.values():
        stated = all(block.layout.units.keys() & DEPTHS for block in blocks)
        if (example := _in_thousands(depths, ",")) and stated and decimal_mark(cells) is None:
            advice = "To confirm, add `decimal: '.'` to this file's entry in the field file."
            return ".", [f"the comma in {example} is taken to mark thousands. {advice}"]
        if (example := _in_thousands(depths, ".")) and decimal_mark(cells) == ".":
            raise FileError(
                path,
                f"the point in the depth {example} could mark thousands. If so, add `decimal: ','` "
                "(else '.') to this file's entry in the field file.",
            )
    return grid.decimal(path, cells, options), []


def _in_thousands(depths: list[str], mark: str) -> str | None:
    """An example, if as a decimal mark this would make every depth that has it less than 20."""
    marked = [cell for cell in depths if mark in cell]
    fits = all(re.fullmatch(r"-?(1\d|[1-9])[.,]\d{3}", cell) for cell in marked)
    return marked[0] if marked and fits else None
