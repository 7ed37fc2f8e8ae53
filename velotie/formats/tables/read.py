"""A table file's rows, by well."""

import math
import re
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.grids import Grid, read_grids
from velotie.formats.logs import log_format
from velotie.formats.nulls import HUGE, NULLS
from velotie.formats.options import FileOptions
from velotie.formats.tables.blocks import Block, split_by_well
from velotie.formats.tables.cells import find_decimal, lift_units
from velotie.formats.tables.from_log import table_from_log
from velotie.formats.tables.layout import DEPTHS, NEEDS, find_layout, unmatched_options
from velotie.formats.tables.model import Kind, Table
from velotie.formats.tables.preamble import read_preamble
from velotie.formats.tables.roles import QUANTITIES
from velotie.formats.tables.scale import convert_units
from velotie.formats.tables.wide import WIDE_TOPS, as_long_table
from velotie.formats.text import number

_EXAMPLES: dict[Kind, str] = {
    "tops": "well: 1, top: 2, md: 3",
    "checkshots": "md: 1, twt: 2",
    "survey": "md: 1, inclination: 2, azimuth: 3",
    "headers": "well: 1, x: 2, y: 3, kb: 4",
    "core": "md: 1, porosity: 2",
}


def read_tables(path: Path | str, kind: Kind, options: FileOptions | None = None) -> list[Table]:
    """A table for each well of each sheet. Sheets of another kind are passed over."""
    path, options = Path(path), options or FileOptions()
    if log_format(path) != "table":
        return [table_from_log(path, kind, options)]
    tables: list[Table] = []
    for grids in read_grids(path, options):
        errors = []
        for grid in grids:
            try:
                if found := _read_grid(path, grid, kind, options):
                    tables += found
                    break
            except FileError as error:
                errors.append(error)
                if not grid.spaced:
                    raise
        else:
            if errors:
                raise errors[0]
    if not tables:
        needs = " and ".join(" or ".join(group[:3]) for group in NEEDS[kind])
        raise FileError(
            path,
            f"no rows under a heading that names {needs}. Give the columns by name or number: "
            f"add `columns: {{{_EXAMPLES[kind]}}}` to this file's entry in the field file.",
        )
    return tables


def _read_grid(path: Path, grid: Grid, kind: Kind, options: FileOptions) -> list[Table]:
    if not (found := find_layout(grid, kind, options)):
        long = as_long_table(grid) if kind == "tops" and not options.columns else None
        tables = _read_grid(path, long, kind, options) if long else []
        for table in tables:
            table.warnings.append(WIDE_TOPS)
        return tables
    layout, start = found
    above = grid.lines[: grid.rows[start].line - 1] or [row.text for row in grid.rows[:start]]
    preamble = read_preamble(above)
    blocks = split_by_well(path, grid, start, layout, preamble, kind, options)
    clashes = [lift_units(block, grid) for block in blocks]
    decimal, warnings = find_decimal(path, grid, blocks, options)
    warnings += unmatched_options(layout, kind, options)
    tables = []
    for block, clash in zip(blocks, clashes, strict=True):
        table = Table(kind, block.names, block.identifier, grid.sheet, facts=dict(preamble.facts))
        table.warnings += warnings
        _fill(table, block, grid, decimal)
        table.problem = clash or table.problem
        table.numbers = {r: v for r, v in table.numbers.items() if v.count(None) < len(v)}
        convert_units(table, block.layout, preamble, options)
        if table.problem or any(table.numbers.values()):
            tables.append(table)
    if grid.spaced and (problem := next((t.problem for t in tables if t.problem), None)):
        raise FileError(path, problem)  # perhaps another way to cut the lines reads it
    return tables


def _fill(table: Table, block: Block, grid: Grid, decimal: str) -> None:
    columns = block.layout.columns
    table.numbers = {role: [] for role in columns if role in QUANTITIES}
    table.texts = {r: [] for r in columns if r not in QUANTITIES and r not in ("well", "uwi")}
    needed = [group for group in NEEDS[table.kind] if group[0] in QUANTITIES]
    essential = {role for group in needed for role in group} if table.kind != "core" else {"md"}
    incomplete = 0
    for row in block.rows:
        values: dict[str, float | None] = {}
        for role in table.numbers:
            cell = row.cells[columns[role]]
            value = number(cell, decimal)
            if value is None and role == "azimuth":
                value = _bearing(cell, decimal)
            if value is None and re.search(r"\d", cell) and role in essential | {"azimuth"}:
                title = block.layout.titles[columns[role]] or role
                table.problem = f"{grid.where(row)}: '{cell[:30]}' under {title} is not a number"
                return
            is_null = value is None or math.isnan(value) or abs(value) >= HUGE
            # An elevation of -999 can be true, if the row's other depths agree with it.
            signed = (
                role in ("z", "tvdss") and value == -999 and len(set(DEPTHS) & set(columns)) == 1
            )
            values[role] = None if is_null or (value in NULLS and not signed) else value
        named = table.kind != "tops" or any(
            row.cells[columns[r]] for r in ("top", "group") if r in columns
        )
        if not named or not all(any(values.get(r) is not None for r in group) for group in needed):
            incomplete += 1
            continue
        for role, value in values.items():
            table.numbers[role].append(value)
        for role, texts in table.texts.items():
            texts.append(" ".join(row.cells[columns[role]].split()))
    if incomplete:
        remarks = table.notes if table.kind in ("core", "headers") else table.warnings
        remarks.append(f"{incomplete} rows with missing values were left out")
    if block.layout.guessed:
        table.warnings.append("no headings: read as MD, inclination and azimuth")


def _bearing(cell: str, decimal: str) -> float | None:
    """A quadrant bearing, such as `S 25 W`, as an azimuth."""
    match = re.fullmatch(r"([NS])\s*([\d.,]+)[\s°]*([EW])", cell.upper())
    if not match or (angle := number(match[2], decimal)) is None:
        return None
    turn = angle if match[1] + match[3] in ("NE", "SW") else -angle
    return (turn + 180 * (match[1] == "S")) % 360
