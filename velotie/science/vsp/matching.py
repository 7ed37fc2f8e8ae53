"""Match the repeated sweeps of a shot to each other, so that they stack in phase."""

import numpy as np
from scipy import fft

from velotie.science.vsp.picking import windows_at


def match_sweeps(
    sweeps: np.ndarray, step_ms: float, first_break_ms: np.ndarray, window_ms: float = 200.0
) -> np.ndarray:
    """Filter each sweep, shaped (sweep, level, component, sample), toward the shot's pilot.

    The ground under the source changes all of a sweep's traces alike, so each sweep gets one
    Wiener filter, designed around the first breaks. The pilot is the mean of the sweeps after
    their delays are taken out: a plain mean would cancel the high frequencies.
    """
    picked = np.isfinite(first_break_ms)
    if len(sweeps) < 2 or not picked.any():
        return sweeps
    half, count = round(window_ms / step_ms / 2), sweeps.shape[-1]
    centres = np.rint(first_break_ms[picked] / step_ms).astype(int)
    design = windows_at(sweeps[:, picked], centres, half) * np.hanning(2 * half + 1)
    # Levels count equally, so that one with a burst does not design the filter.
    design /= np.sqrt((design**2).sum(axis=(0, 2, 3), keepdims=True)) + 1e-30
    size = 4 * half
    spectra = fft.rfft(design, size).reshape(len(sweeps), -1, 2 * half + 1)
    cross = np.einsum("atf,btf->abf", spectra, spectra.conj())

    lags = fft.irfft(cross, 8 * size).argmax(axis=-1)
    delay = (((lags + 4 * size) % (8 * size) - 4 * size) / 8).mean(axis=1)
    advance = np.exp(2j * np.pi * np.outer(delay, fft.rfftfreq(size)))
    pilot_cross = (advance[:, None] * cross).mean(axis=0)
    power = np.einsum("aaf->af", cross).real
    response = pilot_cross / (power + 0.01 * power.max(axis=1, keepdims=True) + 1e-30)
    filters = np.roll(fft.irfft(response, size), half, axis=-1)[:, : 2 * half + 1] * np.hanning(
        2 * half + 1
    )

    size = fft.next_fast_len(count + 2 * half, real=True)
    response = fft.rfft(filters.astype(np.float32), size)[:, None, None]
    return fft.irfft(fft.rfft(sweeps, size) * response, size)[..., half : half + count]
