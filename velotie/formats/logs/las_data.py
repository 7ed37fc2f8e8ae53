"""The data block of a LAS file. A tidy one goes straight to NumPy; any other, line by line."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from velotie.errors import FileError
from velotie.formats.logs.las_fast import read_tidy
from velotie.formats.logs.las_header import Section
from velotie.formats.logs.model import MAX_SAMPLES, Array
from velotie.formats.text import decimal_mark, number

Row = tuple[int, list[str]]

_TOKEN = re.compile(r'"[^"]*"|\'[^\']*\'|\S+')
_TOUCHING = re.compile(r"(?<=[\d.])-(?=\d*[.,]\d|9{3})")
_DATE_THEN_TIME = re.compile(r"(\d[-/]\w+[-/]\d+) +(\d\d?:\d\d)")
_COMMA_FIELD = re.compile(r'(?:^|,)\s*("[^"]*"|[^,]*)')


def read_block(
    path: Path, section: Section, names: list[str], wrapped: bool
) -> tuple[Array, Sequence[int], list[str]]:
    """The values (curve, row), each row's line, and warnings. Text becomes NaN."""
    body, first, width = section.body, section.line + 1, len(names)
    if len(body) > 2 * MAX_SAMPLES and (count := body.count("\n")) > MAX_SAMPLES:
        raise FileError(path, f"{count:,} lines are over the limit of {MAX_SAMPLES:,}")
    _check_last_number(path, body, first)
    if (values := read_tidy(body, width)) is not None:
        return values, range(first, first + values.shape[1]), []
    lines = body.split("\n")
    if not any(_is_row(line) for line in lines):
        raise FileError(path, f"the data section at line {section.line} has no rows")
    try:
        values = np.loadtxt(lines, ndmin=2, comments="#" if _hashes_are_comments(body) else None)
        if values.shape[1] == width:
            whole = len(values) >= len(lines) - 1
            return (
                values.T,
                range(first, first + len(values)) if whole else _row_lines(lines, first),
                [],
            )
    except ValueError:
        pass
    # Some files wrap without saying so: the depth stands alone on its line.
    counts = [len(line.split()) for line in lines[:200] if _is_row(line)]
    wrapped = wrapped or (counts[:1] == [1] and max(counts) > 1 and width not in counts)
    rows = _rows(lines, first, width, wrapped)
    if not rows:
        raise FileError(path, f"the data section at line {section.line} has no rows")
    if any(len(cells) != width for _, cells in rows):
        rows = _unwrapped(path, rows, width) if wrapped else _refuse_ragged(path, rows, width)
    warnings: list[str] = []
    columns = [_column(rows, i, name, warnings) for i, name in enumerate(names)]
    return np.stack(columns), [line for line, _ in rows], warnings


def _is_row(line: str) -> bool:
    return line.strip()[:1] not in ("", "#")


def _hashes_are_comments(body: str) -> bool:
    return "#" in body and not re.search(r"\S#", body.replace("##", ""))


def _row_lines(lines: list[str], first: int) -> list[int]:
    return [n for n, line in enumerate(lines, first) if _is_row(line)]


def _check_last_number(path: Path, body: str, first: int) -> None:
    """A file cut inside its last number has whole rows, and one wrong value."""
    *before, last = body[-50_000:].split("\n")[-6:]
    if last.strip() and len(before) == 5:
        decimals = {len(line.rstrip().rpartition(".")[2]) for line in before}
        lengths = {len(line.rstrip()) for line in before}
        ending = last.split()[-1]
        aligned = len(lengths) == len(decimals) == 1 and len(last) < min(lengths)
        same_count = len(last.split()) == len(before[-1].split())
        if aligned and same_count and len(ending.partition(".")[2]) < min(decimals):
            line = first + body.count("\n")
            raise FileError(path, f"line {line} ends inside a number; the file looks cut off")


def _rows(lines: list[str], first: int, width: int, wrapped: bool) -> list[Row]:
    kept = [(n, lines[n - first].rstrip("\x1a\0")) for n in _row_lines(lines, first)]
    while kept and not any(number(t) is not None for t in re.split(r"[\s,;]+", kept[0][1].strip())):
        kept.pop(0)  # the curves' names, or their units
    sample = [line for _, line in kept[:50]]
    for mark in ";\t,":
        counts = [len(_delimited(line, mark, width)) for line in sample]
        spaced = sum(len(line.split()) == width for line in sample)
        if mark == "," and spaced and not any(re.search(r",\s|\s,", line) for line in sample):
            continue  # these commas are decimal marks
        if width > 1 and counts.count(width) > max(len(sample) / 2, spaced - 1):
            return [(n, _delimited(line, mark, width)) for n, line in kept]
    if wrapped and any(re.search(r",\s|,$|\.\d*,", line) for line in sample):
        return [(n, _delimited(line.strip().rstrip(","), ",", width)) for n, line in kept]
    rows = [(n, _spaced(line, width)) for n, line in kept]
    return rows if wrapped else _by_position(rows, [line for _, line in kept], width)


def _delimited(line: str, mark: str, width: int) -> list[str]:
    cells = _COMMA_FIELD.findall(line) if mark == "," and '"' in line else line.split(mark)
    while len(cells) > width and not cells[-1].strip():
        cells.pop()
    return cells


def _spaced(line: str, width: int) -> list[str]:
    cells = line.split()
    if len(cells) == width:
        return cells
    line = _DATE_THEN_TIME.sub(r"\1T\2", line.partition(" #")[0]) if len(cells) > width else line
    return _TOKEN.findall(_TOUCHING.sub(" -", line))


def _by_position(rows: list[Row], lines: list[str], width: int) -> list[Row]:
    """Cut numbers that ran together at the places where every whole line's numbers end."""
    if all(len(cells) >= width for _, cells in rows):
        return rows
    whole = [line for line in lines if len(line.split()) == width][:200]
    layouts = {tuple(m.end() for m in re.finditer(r"\S+", line)) for line in whole}
    if len(layouts) != 1:
        return rows
    ends = layouts.pop()
    return [
        (n, [line[a:b] for a, b in zip((0, *ends), ends, strict=False)])
        if len(cells) < width and len(line.rstrip()) == ends[-1]
        else (n, cells)
        for (n, cells), line in zip(rows, lines, strict=True)
    ]


def _unwrapped(path: Path, rows: list[Row], width: int) -> list[Row]:
    joined: list[Row] = []
    for line, cells in rows:
        if not joined or len(joined[-1][1]) == width:
            joined.append((line, []))
        joined[-1][1].extend(cells)
        if len(joined[-1][1]) > width:
            cause = f"the wrapped row from line {joined[-1][0]} does not end after {width} values"
            raise FileError(path, f"{cause}, as ~C says it should")
    return joined if len(joined[-1][1]) == width else _refuse_ragged(path, joined, width)


def _refuse_ragged(path: Path, rows: list[Row], width: int) -> list[Row]:
    usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    line, cells = next(row for row in rows if len(row[1]) != width)
    if usual != width:
        raise FileError(path, f"~C lists {width} curves, but the data have {usual} columns")
    cut = line == rows[-1][0] and len(cells) < width
    advice = "; the file looks cut off. Copy it again." if cut else ""
    raise FileError(path, f"line {line} has {len(cells)} of {width} values{advice}")


def _column(rows: list[Row], index: int, name: str, warnings: list[str]) -> Array:
    cells = [cells[index].replace(",", ".") for _, cells in rows]
    try:
        return np.array(cells, np.float64)
    except ValueError:
        written = [cells[index].strip().strip('"') for _, cells in rows]
        decimal = decimal_mark(written) or ","
        values = [number(cell, decimal) for cell in written]
    text = [i for i, value in enumerate(values) if value is None]
    if 2 * len(text) > sum(value == value for value in values):
        return np.full(len(rows), np.nan)  # a column of text or dates
    if text:
        line, cell = rows[text[0]][0], cells[text[0]].strip()[:20]
        warnings.append(f"{name}: {len(text)} values are not numbers ('{cell}' at line {line})")
    return np.array(values, np.float64)
