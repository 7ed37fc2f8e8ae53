"""Where things lie in a SEG-Y file, worked out from its headers and checked against its size."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from velotie.errors import FileError

TEXT_BYTES, BINARY_BYTES, HEADER_BYTES = 3200, 400, 240
DEAD_OR_DUMMY = (2, 3)  # trace identification codes, at byte 29
IBM_FLOAT = 1
SAMPLE_TYPES = {
    IBM_FLOAT: "u4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1",
    9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1",
}  # fmt: skip
_SHORT_WORDS = frozenset(
    [*range(29, 37, 2), 69, 71, *range(89, 181, 2), 201, 203, *range(209, 219, 2), 223, 229, 231]
)
_MAX_EXTENDED_HEADERS = 1000

Word = int | tuple[int, int]
"""A trace-header word: its first byte counted from 1, or that and its size (2 or 4)."""


def word_place(word: Word) -> tuple[int, int]:
    """A word's offset from 0 and its size, which by default is the standard's."""
    byte, size = word if isinstance(word, tuple) else (word, 2 if word in _SHORT_WORDS else 4)
    if size not in (2, 4) or not 1 <= byte <= HEADER_BYTES - size + 1:
        raise ValueError(f"a trace header has no word of {size} bytes at byte {byte}")
    return byte - 1, size


@dataclass(frozen=True)
class Layout:
    """The shape of one file."""

    path: Path
    order: Literal[">", "<"]
    sample_format: int
    sample_count: int
    trace_count: int
    first_trace_byte: int
    dt_ms: float
    length_unit: str | None
    """`m` or `ft` from the binary header; None where it does not say."""
    text: str

    @property
    def trace_bytes(self) -> int:
        return _trace_bytes(self.sample_format, self.sample_count)


def read_layout(path: Path) -> Layout:
    """Read the file's headers, or refuse it with the cause."""
    size = path.stat().st_size
    if size < TEXT_BYTES + BINARY_BYTES + HEADER_BYTES:
        cause = (
            f"{size} bytes are too few for SEG-Y with one trace" if size else "the file is empty"
        )
        raise FileError(path, cause)
    with path.open("rb") as stream:
        head = stream.read(TEXT_BYTES + BINARY_BYTES)
        order = _byte_order(path, head)

        def short(data: bytes, byte: int, code: str = "H") -> int:
            return int(struct.unpack_from(order + code, data, byte - 1)[0])

        sample_format = short(head, 3225)
        declared = short(head, 3505, "h")
        if declared == -1:
            blocks = (_text(stream.read(TEXT_BYTES)) for _ in range(_MAX_EXTENDED_HEADERS))
            declared = next((n for n, text in enumerate(blocks, 1) if "EndText" in text), 0)
        # Revision 0 left that word unassigned, so it may hold anything.
        for extended in dict.fromkeys((max(declared, 0), 0)):
            start = len(head) + extended * TEXT_BYTES
            stream.seek(start)
            trace = stream.read(HEADER_BYTES)
            if len(trace) < HEADER_BYTES:
                continue
            for samples in (short(head, 3221), short(trace, 115), short(head, 3269, "i")):
                if samples <= 0:
                    continue
                count, rest = divmod(size - start, _trace_bytes(sample_format, samples))
                if rest:
                    continue
                intervals = (short(head, 3217, "h"), short(trace, 117, "h"), short(trace, 117))
                dt_us = next((value for value in intervals if value > 0), None)
                if dt_us is None:
                    raise FileError(path, "no sample interval at byte 3217 or trace byte 117")
                unit = {1: "m", 2: "ft"}.get(short(head, 3255))
                text = _text(head[:TEXT_BYTES])
                return Layout(
                    path, order, sample_format, samples, count, start, dt_us / 1000, unit, text
                )
    raise FileError(
        path,
        f"its {size} bytes are not a whole number of traces of {short(head, 3221)} samples; "
        "the file looks cut off, or its traces differ in length. Copy or export it again.",
    )


def _trace_bytes(sample_format: int, samples: int) -> int:
    return HEADER_BYTES + samples * int(SAMPLE_TYPES[sample_format][1])


def _byte_order(path: Path, head: bytes) -> Literal[">", "<"]:
    big, little = (struct.unpack_from(order + "H", head, 3224)[0] for order in "><")
    if big in SAMPLE_TYPES:
        return ">"
    if little in SAMPLE_TYPES:
        return "<"
    raise FileError(
        path,
        f"byte 3225 gives sample format {min(big, little)}, which is none of "
        f"{', '.join(map(str, SAMPLE_TYPES))}; this does not look like SEG-Y",
    )


def _text(block: bytes) -> str:
    # A blank is 0x40 in EBCDIC and 0x20 in ASCII.
    text = block.decode("cp037" if block.count(0x40) > block.count(0x20) else "latin-1")
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return "\n".join(text[start : start + 80].rstrip() for start in range(0, len(text), 80))
