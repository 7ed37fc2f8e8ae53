"""Where each trace of a SEG-Y file lies: one scan of its headers, which can be cached."""

import io
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velotie.formats.segy.layout import DEAD_OR_DUMMY
from velotie.formats.segy.read import SegyFile, apply_scalar
from velotie.science.units import FOOT_M

_IDENTIFICATION, _OFFSET, _SCALAR, _COORDINATE_UNITS = 29, 37, 71, 89
_GEOGRAPHIC = (2, 3, 4)
_X_BYTES = (181, 73, 81)  # midpoint, source, group


@dataclass(frozen=True)
class SegyIndex:
    """One value for each trace. X and Y are in metres, and NaN where a trace has none."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    inline: NDArray[np.int32]
    crossline: NDArray[np.int32]
    offset: NDArray[np.int32]
    """As stored: a distance, or degrees in an angle gather."""
    live: NDArray[np.bool_]
    """False where the header marks the trace dead."""
    notes: tuple[str, ...]
    """What was assumed, to be shown to the user."""

    def to_bytes(self) -> bytes:
        stream = io.BytesIO()
        np.savez(stream, **{**vars(self), "notes": np.array(self.notes, str)})
        return stream.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "SegyIndex":
        with np.load(io.BytesIO(data)) as stored:
            arrays = {name: stored[name] for name in stored.files}
        return cls(notes=tuple(arrays.pop("notes").tolist()), **arrays)


def build_index(
    segy: SegyFile,
    *,
    x_byte: int | None = None,
    y_byte: int | None = None,
    inline_byte: int | None = None,
    crossline_byte: int | None = None,
    offset_byte: int | None = None,
    scalar: float | None = None,
    xy_unit: str | None = None,
) -> SegyIndex:
    """Scan the headers. `scalar` replaces byte 71, and `xy_unit` the binary header's unit.

    With no bytes given, X and Y come from the midpoint words, else from halfway between
    source and group, else from whichever of those two is filled.
    """
    given = x_byte or (y_byte - 4 if y_byte else None)
    pairs = [(given, y_byte or given + 4)] if given else [(x, x + 4) for x in _X_BYTES]
    places = [((x, 4), (y, 4)) for x, y in pairs]
    inline, crossline, offset = inline_byte or 189, crossline_byte or 193, offset_byte or _OFFSET
    wanted = (_IDENTIFICATION, _SCALAR, _COORDINATE_UNITS, inline, crossline, offset)
    words = segy.words([*wanted, *(word for pair in places for word in pair)])

    filled = [(words[x], words[y], x[0]) for x, y in places if words[x].any() or words[y].any()]
    # A pair that never changes along a line is a placeholder.
    filled = [found for found in filled if np.ptp(found[0]) or np.ptp(found[1])] or filled
    if filled and filled[0][2] == _X_BYTES[0]:
        filled = filled[:1]
    notes = []
    xy = np.full((2, segy.trace_count), np.nan)
    if not filled:
        tried = ", ".join(f"{x} and {y}" for x, y in pairs)
        notes.append(f"no coordinates at bytes {tried}; set x_byte and y_byte")
    elif not xy_unit and np.isin(words[_COORDINATE_UNITS], _GEOGRAPHIC).all():
        notes.append(
            "byte 89 says that the coordinates are latitude and longitude, which cannot be "
            "matched to wells; if they are projected, set xy_unit: m (or ft)"
        )
    else:
        xy = np.mean([found[:2] for found in filled], axis=0)
        xy[:, ~xy.any(axis=0)] = np.nan
        xy = apply_scalar(xy, words[_SCALAR] if scalar is None else 1)
        if scalar:
            xy *= scalar if scalar > 0 else -1 / scalar
        unit = xy_unit or segy.length_unit
        if unit is None:
            notes.append("coordinates have no unit and are taken as metres; set xy_unit: m (or ft)")
        xy *= FOOT_M if unit == "ft" else 1
    live = ~np.isin(words[_IDENTIFICATION], DEAD_OR_DUMMY)
    return SegyIndex(
        xy[0], xy[1], words[inline], words[crossline], words[offset], live, tuple(notes)
    )
