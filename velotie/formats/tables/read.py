"""A table file's rows, by well."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.grids import Grid, Row, read_grids
from velotie.formats.logs import log_format
from velotie.formats.options import FileOptions
from velotie.formats.tables.from_log import table_from_log
from velotie.formats.tables.layout import DEPTHS, NEEDS, Layout, find_layout, heading_in
from velotie.formats.tables.model import Kind, Table
from velotie.formats.tables.preamble import Preamble, read_preamble, well_in
from velotie.formats.tables.roles import QUANTITIES
from velotie.formats.tables.scale import convert_units
from velotie.formats.text import number
from velotie.formats.well_names import stated, well_key

_NULLS = (-999, -999.25, -999.99, -9999, -99999, -9999.25)
_EXAMPLES: dict[Kind, str] = {
    "tops": "well: 1, top: 2, md: 3",
    "checkshots": "md: 1, twt: 2",
    "survey": "md: 1, inclination: 2, azimuth: 3",
    "headers": "well: 1, x: 2, y: 3, kb: 4",
    "core": "md: 1, porosity: 2",
}


@dataclass
class _Block:
    """One well's rows under one heading."""

    layout: Layout
    names: list[str]
    identifier: str | None
    rows: list[Row] = field(default_factory=list)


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
        return []
    layout, start = found
    above = grid.lines[: grid.rows[start].line - 1] or [row.text for row in grid.rows[:start]]
    preamble = read_preamble(above)
    blocks = list(_blocks(path, grid, start, layout, preamble, kind, options))
    cells = [
        row.cells[at]
        for block in blocks
        for row in block.rows[:2000]
        for role, at in block.layout.columns.items()
        if role in QUANTITIES
    ]
    decimal = (
        "." if grid.sheet and "," not in "".join(cells) else grid.decimal(path, cells, options)
    )
    tables = []
    for block in blocks:
        table = Table(kind, block.names, block.identifier, grid.sheet, facts=dict(preamble.facts))
        _fill(table, block, grid, decimal)
        table.numbers = {r: v for r, v in table.numbers.items() if v.count(None) < len(v)}
        convert_units(table, block.layout, preamble, options)
        if table.problem or any(table.numbers.values()):
            tables.append(table)
    if grid.spaced and (problem := next((t.problem for t in tables if t.problem), None)):
        raise FileError(path, problem)  # perhaps another way to cut the lines reads it
    return tables


def _blocks(
    path: Path,
    grid: Grid,
    start: int,
    layout: Layout,
    preamble: Preamble,
    kind: Kind,
    options: FileOptions,
) -> Iterator[_Block]:
    blocks: dict[tuple[object, ...], _Block] = {}
    names, identifier = [preamble.well] if preamble.well else [], preamble.identifier
    between: list[Row] = []
    for row in grid.rows[start:]:
        if well := well_in(row.text):
            names, identifier = [well], None
            continue
        if row.comment or not any(re.search(r"\d", c) for c in _numeric_cells(row, layout)):
            if grid.spaced and not row.comment and row.has_number and len(row.cells) > 1:
                _check_width(path, grid, row, layout)
            between.append(row)
            continue
        if len(row.cells) == 1 or (not row.has_number and sum(map(bool, row.cells)) == 1):
            if row.has_number:
                _check_width(path, grid, row, layout)
            continue  # a footnote
        if between and not grid.spaced:
            again = heading_in(between[-4:], row, grid.spaced, kind, options)
            layout = again[0] if again and again[0].titles != layout.titles else layout
        for skipped in between:  # a well's name may stand only on its first row, which is empty
            if layout.names and not skipped.comment and not skipped.has_number:
                cell = "".join(skipped.cells[layout.names[0] : layout.names[0] + 1])
                if stated(cell) and cell != layout.titles[layout.names[0]]:
                    names, identifier = [cell], None
        between = []
        _check_width(path, grid, row, layout)
        width = layout.period or len(layout.titles)
        for at in range(0, len(row.cells) if layout.period else 1, width):
            cells = (row.cells[at : at + width] + [""] * width)[:width]
            own = [name for i in layout.names if (name := stated(cells[i]))]
            uwi = stated(cells[layout.columns["uwi"]]) if "uwi" in layout.columns else None
            if own or uwi:
                names, identifier = own, uwi
            key = tuple(layout.titles), identifier, well_key(names[0]) if names else None
            block = blocks.setdefault(key, _Block(layout, names, identifier))
            block.rows.append(Row(row.line, cells))
    yield from blocks.values()


def _numeric_cells(row: Row, layout: Layout) -> list[str]:
    places = (at for role, at in layout.columns.items() if role in QUANTITIES)
    return [row.cells[at] for at in places if at < len(row.cells)]


def _check_width(path: Path, grid: Grid, row: Row, layout: Layout) -> None:
    count, width = len(row.cells), len(layout.titles)
    whole = count == width or (layout.period and count % layout.period == 0)
    cut_off = row is grid.rows[-1] and len(grid.rows[-2].cells) > count
    if any(row.cells[width:]) or (not whole and (grid.spaced or (cut_off and grid.lines[-1]))):
        raise FileError(path, f"{grid.where(row)} has {count} values under {width} headings")


def _fill(table: Table, block: _Block, grid: Grid, decimal: str) -> None:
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
            if value is None and re.search(r"\d", cell) and role in essential | {"azimuth"}:
                title = block.layout.titles[columns[role]] or role
                table.problem = f"{grid.where(row)}: '{cell[:30]}' under {title} is not a number"
                return
            is_null = value is None or math.isnan(value) or abs(value) > 1e20
            # An elevation of -999 can be true, if the row's other depths agree with it.
            signed = (
                role in ("z", "tvdss") and value == -999 and len(set(DEPTHS) & set(columns)) == 1
            )
            values[role] = None if is_null or (value in _NULLS and not signed) else value
        if not all(any(values.get(role) is not None for role in group) for group in needed):
            incomplete += 1
            continue
        for role, value in values.items():
            table.numbers[role].append(value)
        for role, texts in table.texts.items():
            texts.append(" ".join(row.cells[columns[role]].split()))
    if incomplete:
        table.notes.append(f"{incomplete} rows with missing values were left out")
    if block.layout.guessed:
        table.warnings.append("no headings: read as MD, inclination and azimuth")
