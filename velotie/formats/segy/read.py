"""Header words and chosen traces of a SEG-Y file, in bounded memory."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import segyio
import segyio._segyio  # segyio.tools.native needs it, and does not import it
from numpy.typing import ArrayLike, NDArray

from velotie.errors import FileError
from velotie.formats.segy.layout import (
    HEADER_BYTES,
    IBM_FLOAT,
    SAMPLE_TYPES,
    Layout,
    Word,
    read_layout,
    word_place,
)

_CHUNK_BYTES = 16 * 2**20
_DELAY, _TIME_SCALAR = 109, 215


@dataclass(frozen=True)
class Traces:
    """Traces on one time axis."""

    values: NDArray[np.float32]
    """(trace, sample)."""
    start_ms: float
    dt_ms: float

    @property
    def time_ms(self) -> NDArray[np.float64]:
        return self.start_ms + self.dt_ms * np.arange(self.values.shape[1], dtype=np.float64)


class SegyFile(Layout):
    """A checked SEG-Y file. It holds no handle, so it needs no closing and can be pickled."""

    def words(self, words: Iterable[Word]) -> dict[Word, NDArray[np.int32]]:
        """These header words of every trace, unscaled, in one pass over the file."""
        found = {word: np.empty(self.trace_count, np.int32) for word in words}
        step = max(1, _CHUNK_BYTES // self.trace_bytes)
        buffer = np.empty((min(step, self.trace_count), self.trace_bytes), np.uint8)
        with self.path.open("rb") as stream:
            stream.seek(self.first_trace_byte)
            for start in range(0, self.trace_count, step):
                rows = buffer[: self.trace_count - start]
                self._check_whole(stream.readinto(rows.data), rows.size)
                for word, values in found.items():
                    values[start : start + step] = self._word(rows, word)
        return found

    def read(self, indices: Sequence[int] | NDArray[np.integer] | None = None) -> Traces:
        """These traces (counted from 0; by default all), in the order given.

        Traces with different delays are put on one axis, with zeros where they have no samples.
        """
        chosen = np.arange(self.trace_count) if indices is None else np.asarray(indices, np.int64)
        outside = chosen[(chosen < 0) | (chosen >= self.trace_count)]
        if outside.size:
            cause = f"there is no trace {outside[0]}; its traces are 0 to {self.trace_count - 1}"
            raise FileError(self.path, cause)
        rows = np.empty((chosen.size, self.trace_bytes), np.uint8)
        with self.path.open("rb") as stream:
            for row, index in zip(rows, chosen.tolist(), strict=True):
                stream.seek(self.first_trace_byte + index * self.trace_bytes)
                self._check_whole(stream.readinto(row.data), row.size)
        scalar = self._word(rows, _TIME_SCALAR)
        # Before revision 1 that word was free for other uses.
        scalar = np.where(np.isin(np.abs(scalar), (10, 100, 1000, 10000)), scalar, 1)
        return self._aligned(self._samples(rows), apply_scalar(self._word(rows, _DELAY), scalar))

    def _check_whole(self, got: int, wanted: int) -> None:
        if got != wanted:
            raise FileError(self.path, "the file became shorter while it was read")

    def _word(self, rows: NDArray[np.uint8], word: Word) -> NDArray[np.int32]:
        try:
            offset, size = word_place(word)
        except ValueError as error:
            raise FileError(self.path, str(error)) from None
        cells = np.ascontiguousarray(rows[:, offset : offset + size])
        return cells.view(f"{self.order}i{size}")[:, 0].astype(np.int32)

    def _samples(self, rows: NDArray[np.uint8]) -> NDArray[np.float32]:
        stored = np.ascontiguousarray(rows[:, HEADER_BYTES:])
        samples = stored.view(self.order + SAMPLE_TYPES[self.sample_format])
        if self.sample_format == IBM_FLOAT and samples.size:
            samples = segyio.tools.native(samples.astype(">u4").view(np.float32), copy=False)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.nan_to_num(samples.astype(np.float32), copy=False, posinf=0, neginf=0)

    def _aligned(self, values: NDArray[np.float32], delay_ms: NDArray[np.float64]) -> Traces:
        start_ms = float(delay_ms.min()) if delay_ms.size else 0.0
        shifts = (delay_ms - start_ms) / self.dt_ms
        if not shifts.any():
            return Traces(values, start_ms, self.dt_ms)
        if shifts.max() > 20 * self.sample_count:
            cause = f"trace delays at byte {_DELAY} run from {start_ms:g} to {delay_ms.max():g} ms"
            raise FileError(self.path, cause)
        own = np.arange(self.sample_count)
        axis = np.arange(self.sample_count + int(np.ceil(shifts.max())))
        moved = [np.interp(axis, own + n, row, 0, 0) for n, row in zip(shifts, values, strict=True)]
        return Traces(np.array(moved, np.float32), start_ms, self.dt_ms)


def open_segy(path: Path) -> SegyFile:
    """Check a file of either byte order and any common sample format."""
    return SegyFile(**vars(read_layout(Path(path))))


def apply_scalar(values: ArrayLike, scalar: ArrayLike) -> NDArray[np.float64]:
    """SEG-Y's scalars: a positive one multiplies, a negative one divides, and 0 means 1."""
    numbers, factor = np.asarray(values, np.float64), np.asarray(scalar, np.float64)
    return numbers * np.maximum(factor, 1) / np.maximum(-factor, 1)
