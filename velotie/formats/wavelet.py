"""A wavelet from a table of time and amplitude, or from a SEG-Y trace."""

from pathlib import Path

import numpy as np

from velotie.errors import FileError
from velotie.formats.columns import read_columns
from velotie.formats.segy import open_segy

_COLUMNS = {"time": r"time|twt|^t\b|^ms\b", "amplitude": "ampl|value|wavelet"}


def read_wavelet(path: Path) -> tuple[np.ndarray, float]:
    """An odd number of samples with time zero on the middle one, and their interval in ms.

    Where times start at zero and the energy sits in the middle third, as SEG-Y often has it, time
    zero is the middle sample.
    """
    if path.suffix.lower() in (".sgy", ".segy"):
        trace = open_segy(path).read([0])
        time, amplitude = trace.time_ms, trace.values[0].astype(float)
    else:
        table = read_columns(path, _COLUMNS)
        order = np.argsort(table["time"].values)
        time, amplitude = table["time"].values[order], table["amplitude"].values[order]
        # No wavelet is shorter than 4 ms or longer than 4 s.
        time = time * (table["time"].factor("time") or (1000 if np.ptp(time) < 4 else 1))
    if len(time) < 5 or not np.isfinite(time + amplitude).all() or not amplitude.any():
        raise FileError(path, "a wavelet needs five or more samples, none empty and not all zero")
    step = float(np.ptp(time)) / (len(time) - 1)
    if not step or np.abs(np.diff(time) - step).max() > 0.05 * step:
        raise FileError(path, "the wavelet's times are not evenly spaced")

    centre = np.average(time - time[0], weights=amplitude**2) / np.ptp(time)
    if time[0] >= 0 and 1 / 3 < centre < 2 / 3:
        time = time - time[len(time) // 2]
    half = int(np.ceil(np.abs(time).max() / step - 0.05))
    axis = np.arange(-half, half + 1) * step
    return np.sinc((axis[:, None] - time) / step) @ amplitude, step
