"""Tops laid out with a row for each well and a column for each formation."""

import re

from velotie.formats.grids import Grid, Row
from velotie.formats.tables.roles import read_heading, unit_in
from velotie.formats.text import is_number

WIDE_TOPS = "each column is taken as a formation, and its values as measured depth"

_NOT_A_TOP = re.compile(
    r"(?i)\W*(t\.?d|total|lat|lon|year|date|spud|index|id|no|unnamed)(\b|_|itude|g)"
)


def as_long_table(grid: Grid) -> Grid | None:
    """The same picks with one on each row, or None if the grid is not laid out so."""
    start = next((i for i, row in enumerate(grid.rows[:50]) if row.has_number), 0)
    if not start or grid.spaced:
        return None
    titles, body = grid.rows[start - 1].cells, grid.rows[start:]
    headings = [read_heading(t, "tops") or read_heading(t, "headers") for t in titles]
    wells = [i for i, h in enumerate(headings) if h and h.role in ("well", "uwi")]
    tops = [
        i
        for i, title in enumerate(titles)
        if title
        and not (headings[i] or _NOT_A_TOP.match(title))
        and any(is_number(cell) for row in body for cell in row.cells[i : i + 1])
    ]
    labels = [tuple(row.cells[: max(wells, default=0) + 1]) for row in body]
    if not wells or len(tops) < 2 or len(set(labels)) < len(labels):
        return None
    units = {unit_in(titles[i].partition("(")[2], "length") for i in tops}
    if len(units) > 1:
        return None
    rows = [
        Row(grid.rows[start - 1].line, [*(titles[i] for i in wells), "top", f"md {units.pop()}"])
    ]
    for row in body:
        cells = row.cells + [""] * len(titles)
        names = [cells[i] for i in wells]
        rows += [
            Row(row.line, [*names, titles[i].partition("(")[0], cells[i]]) for i in tops if cells[i]
        ]
    return Grid(rows, grid.sheet)
