"""A large, tidy data block, parsed by Arrow: about four times as fast as `numpy.loadtxt`."""

import numpy as np

from velotie.formats.logs.model import Array

_WORTHWHILE_BYTES = 100_000  # below this, importing Arrow costs more than it saves
_SPACE, _COMMA = ord(" "), ord(",")


def read_tidy(body: str, width: int) -> Array | None:
    """The values (curve, row), if every line is `width` numbers between spaces; else None."""
    if len(body) < _WORTHWHILE_BYTES or not body.isascii() or "," in body:
        return None
    import pyarrow as pa
    from pyarrow import csv

    # Arrow needs one mark between values, and trims spaces: mark the space after each number.
    blank_end = len(body[-1000:]) - len(body[-1000:].rstrip("\n"))
    text = np.frombuffer(bytearray(body, "ascii"), np.uint8, len(body) - blank_end)
    ends = (text[1:] == _SPACE) & (text[:-1] > _SPACE)
    text[1:] += ends.view(np.uint8) * np.uint8(_COMMA - _SPACE)
    names = [str(i) for i in range(width + body[: body.find("\n")].endswith(" "))]
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names[:width], pa.float64())
                | dict.fromkeys(names[width:], pa.string()),
                null_values=[],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if any(cell.strip() for extra in table.columns[width:] for cell in extra.to_pylist()):
        return None
    values = np.empty((width, table.num_rows))
    for row, column in zip(values, table.columns, strict=False):
        # Through the buffers, as `to_numpy` would import pandas.
        np.concatenate(
            [np.frombuffer(c.buffers()[1], count=len(c)) for c in column.chunks], out=row
        )
    return values
