"""The cells of an .xls or .xlsx workbook, as text."""

import io
import re
import zipfile
from pathlib import Path

from velotie.errors import FileError
from velotie.formats.text import MAX_FILE_BYTES, read_bytes

MAX_CELLS = 50_000_000

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def read_workbook(path: Path, only: str | None) -> dict[str, list[tuple[int, list[str]]]]:
    """For each sheet that holds anything, its rows that are not blank, with their numbers."""
    from python_calamine import CalamineWorkbook

    content = read_bytes(path)
    try:
        if content.startswith(b"PK"):
            _check_size(path, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in book.sheet_names if only in (None, name, name.strip())]
        tables = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (FileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the Rust reader can panic, which is no Exception
        raise FileError(path, f"not a readable workbook: {error}") from None
    if not names:
        raise FileError(path, f"no sheet '{only}'; it has {', '.join(book.sheet_names)}")
    sheets = {}
    for name, table in tables.items():
        rows = ((line, [_text(value) for value in row]) for line, row in enumerate(table, 1))
        if filled := [(line, cells) for line, cells in rows if any(cells)]:
            sheets[name] = filled
    if not sheets:
        raise FileError(path, "the workbook is empty")
    return sheets


def _check_size(path: Path, content: bytes) -> None:
    """A sheet is allocated as a rectangle, so one stray far cell could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise FileError(path, f"it unpacks to more than {MAX_FILE_BYTES:,} bytes")
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            cells = _FILLED_CELL.findall(archive.read(name))
            last = max({letters for letters, _ in cells}, key=lambda c: (len(c), c), default=b"")
            width = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
            if cells and width * int(cells[-1][1]) > MAX_CELLS:
                corner = f"column {last.decode()}, row {int(cells[-1][1])}"
                raise FileError(path, f"a sheet reaches {corner}, past {MAX_CELLS:,} cells")


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return " ".join(str(value).split())
