"""LAS 1.2, 2.0 and 3.0."""

import re
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.logs.las_data import read_block
from velotie.formats.logs.las_header import Section, header_items, split_sections
from velotie.formats.logs.model import MAX_CURVES, Item, LogOptions, Run
from velotie.formats.text import read_text

_HEADER_BYTES = 16_384
_NOT_LOGS = re.compile(r"(CORE|INCLINOMETRY|TOPS|TEST|PERFORATIONS?)_")


def read_las_header(path: Path, options: LogOptions) -> dict[str, Item]:
    """The header's values, without reading the data."""
    text = read_text(path, options.encoding, _HEADER_BYTES)
    if not re.search(r"^\s*~(A|\w+_DATA)", text, re.IGNORECASE | re.MULTILINE):
        text = read_text(path, options.encoding, 64 * _HEADER_BYTES)
    return header_items(split_sections(path, text))


def read_las(path: Path, options: LogOptions) -> list[Run]:
    sections = split_sections(path, read_text(path, options.encoding))
    header = header_items(sections)
    wells = {header_items([s]).get("WELL") for s in sections if s.name[:1] == "W"} - {None}
    if len(wells) > 1:
        raise FileError(path, "it holds the headers of several wells; save one file for each")
    blocks = [s for s in sections if s.is_data and not _NOT_LOGS.match(s.name)]
    if not blocks:
        raise FileError(path, "no ~A (data) section")
    blocks = [block for block in blocks if block.name == "LOG_DATA"] or blocks
    wrapped = header.get("WRAP", Item("")).value.upper().startswith("Y")
    runs = []
    for block in [block for block in blocks if block.body.strip()] or blocks:
        columns = _definition(path, sections, block)
        values, lines, warnings = read_block(path, block, [c.name for c in columns], wrapped)
        runs.append(Run(columns, list(values), header, lines, warnings=warnings))
    return runs


def _definition(path: Path, sections: list[Section], block: Section) -> list[Item]:
    earlier = [s for s in sections if s.is_definition and s.line < block.line]
    named = [s for s in earlier if s.name == block.title.partition("|")[2].strip().upper()]
    columns = (named or earlier)[-1].items() if earlier else []
    if not columns:
        raise FileError(path, f"no ~C (curve) section before the data at line {block.line}")
    if len(columns) > MAX_CURVES:
        raise FileError(path, f"{len(columns):,} curves are over the limit of {MAX_CURVES:,}")
    return columns
