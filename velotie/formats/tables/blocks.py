"""Which rows under a heading are data, and which well each belongs to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.grids import Grid, Row
from velotie.formats.options import FileOptions
from velotie.formats.tables.layout import Layout, heading_in
from velotie.formats.tables.model import Kind
from velotie.formats.tables.preamble import Preamble, well_in
from velotie.formats.tables.roles import QUANTITIES
from velotie.formats.text import number
from velotie.formats.well_names import stated, well_key, wellbore_names


@dataclass
class Block:
    """One well's rows under one heading."""

    layout: Layout
    names: list[str]
    identifier: str | None
    rows: list[Row] = field(default_factory=list)


def split_by_well(
    path: Path,
    grid: Grid,
    start: int,
    layout: Layout,
    preamble: Preamble,
    kind: Kind,
    options: FileOptions,
) -> list[Block]:
    """A row that names no well belongs to the last one named."""
    blocks: dict[tuple[object, ...], Block] = {}
    names, identifier = [preamble.well] if preamble.well else [], preamble.identifier
    between: list[Row] = []
    rows_name_wells = False
    for row in grid.rows[start:]:
        if well := well_in(row.text):
            names, identifier = [well], None
        elif not _is_data(path, grid, row, layout):
            between.append(row)
        else:
            again = heading_in(between[-4:], row, grid.spaced, kind, options) if between else None
            if again and again[0].titles != layout.titles:
                layout = replace(again[0], units=again[0].units or layout.units)
            if between and not again and (title := _lone_name(between[-1], layout)):
                names, identifier = [title], None
            between = []
            _check_width(path, grid, row, layout)
            for cells in _records(row, layout):
                own = wellbore_names([name for i in layout.names if (name := stated(cells[i]))])
                uwi = stated(cells[layout.columns["uwi"]]) if "uwi" in layout.columns else None
                if rows_name_wells and not (own or uwi):  # `Unknown` is not the well above
                    own = [cells[i] for i in layout.names if re.search(r"\w", cells[i])]
                if own or uwi:
                    names, identifier, rows_name_wells = own, uwi, True
                heading = tuple(layout.columns.items()), tuple(layout.units.items())
                key = heading, identifier, tuple(map(well_key, names[:1] if identifier else names))
                block = blocks.setdefault(key, Block(layout, names, identifier))
                block.rows.append(Row(row.line, cells))
    return list(blocks.values())


def _is_data(path: Path, grid: Grid, row: Row, layout: Layout) -> bool:
    filled = [cell for cell in row.cells if cell]
    if (row.comment and not _starts_with_well_number(grid, row, layout)) or row.is_summary:
        return False
    places = (at for role, at in layout.columns.items() if role in QUANTITIES)
    cells = [row.cells[at] for at in places if at < len(row.cells)]
    if any(re.search(r"\d", cell) for cell in cells):
        prose = len(filled) == 1 or (grid.spaced and len(row.cells) != len(layout.titles))
        return row.has_number or not prose
    if grid.spaced and row.has_number:
        _check_width(path, grid, row, layout)
    whole = len(row.cells) == len(layout.titles) and len(filled) > 1
    return whole and all(number(cell) is not None for cell in cells)


def _starts_with_well_number(grid: Grid, row: Row, layout: Layout) -> bool:
    """`#1 Smith` is how many American wells are named, and no comment."""
    whole = 0 in layout.names and len(row.cells) == len(layout.titles) and row.has_number
    return whole and bool(re.match(r"#\d[\w-]{0,5} [A-Za-z]{3}", grid.lines[row.line - 1]))


def _lone_name(row: Row, layout: Layout) -> str | None:
    """A well's name may stand alone in its column, above its rows."""
    alone = layout.names and row.cells[layout.names[0] : layout.names[0] + 1] == [row.text]
    return stated(row.text) if alone and not row.comment else None


def _records(row: Row, layout: Layout) -> Iterator[list[str]]:
    width, margin = layout.period or len(layout.titles), layout.margin
    for at in range(margin, len(row.cells) if layout.period else 1, width):
        cells = (row.cells[at : at + width] + [""] * width)[:width]
        if any(cells):
            yield row.cells[:margin] + cells


def _check_width(path: Path, grid: Grid, row: Row, layout: Layout) -> None:
    count, width = len(row.cells), len(layout.titles)
    whole = count == width or (layout.period and (count - layout.margin) % layout.period == 0)
    unended = bool(grid.lines and grid.lines[-1]) and row is grid.rows[-1]
    cut_off = unended and len(grid.rows[-2].cells) > count
    if any(row.cells[width:]) or (not whole and (grid.spaced or cut_off)):
        raise FileError(path, f"{grid.where(row)} has {count} values under {width} headings")
