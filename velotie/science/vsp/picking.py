"""First breaks: found on the vector envelope, then timed to a fraction of a sample."""

from typing import Literal

import numpy as np
from scipy import fft, ndimage

from velotie.science.vsp.noise import parabola_top

SLOWEST_M_S = 1200.0
UPSAMPLING = 8


def windows_at(gather: np.ndarray, centres: np.ndarray, half: int) -> np.ndarray:
    """Samples around each level's centre, from an array shaped (..., level, component, sample)."""
    index = centres[:, None, None] + np.arange(-half, half + 1)
    inside = (index >= 0) & (index < gather.shape[-1])
    index = np.clip(index, 0, gather.shape[-1] - 1).reshape((1,) * (gather.ndim - 3) + index.shape)
    return np.take_along_axis(gather, index, axis=-1) * inside


def rough_first_breaks(
    sweeps: np.ndarray, step_ms: float, depth_m: np.ndarray, window_ms: float
) -> np.ndarray:
    """Times in ms of the first strong event that runs through the levels; NaN for dead levels.

    Energy is summed over sweeps and components, so neither need be in phase. The path is the one
    of most energy whose steps have a possible slowness, so a burst on a few levels is passed by.
    """
    width = max(3, round(window_ms / step_ms / 2)) | 1
    energy = (sweeps**2).sum(axis=(0, 2))
    for _ in range(2):
        energy = ndimage.uniform_filter1d(energy, width, axis=-1)
    live = energy.max(axis=1) > 0
    picks = np.full(len(energy), np.nan)
    if not live.any():
        return picks
    energy = np.maximum(energy[live] - np.median(energy[live], axis=1, keepdims=True), 0)
    strength = np.sqrt(energy / (energy.max(axis=1, keepdims=True) + 1e-30))
    reach = np.ceil(np.diff(depth_m[live]) / SLOWEST_M_S * 1000 / step_ms).astype(int) + 1

    path, score = _best_path(strength, reach)
    # A converted or tube wave can be louder than the direct one, which is the earliest.
    while True:
        earlier = strength * (np.arange(strength.shape[1]) < path[:, None] - 3 * width)
        rival, rival_score = _best_path(earlier, reach)
        background = np.median(np.percentile(strength, 90, axis=1))
        if rival_score < max(0.3 * score, 2.5 * background, 1e-6):
            break
        path = rival
    picks[live] = path * step_ms
    return picks


def fine_first_breaks(
    direct: np.ndarray,
    step_ms: float,
    rough_ms: np.ndarray,
    window_ms: float,
    feature: Literal["peak", "onset"],
) -> tuple[np.ndarray, np.ndarray]:
    """Times in ms by correlation with the shot's mean arrival, and how alike each level is to it.

    ``direct`` is the component along the P wave, shaped (level, sample). Time zero on the mean
    arrival is its envelope's peak (zero-phase data), or the start of its first strong lobe.
    """
    picked = np.isfinite(rough_ms)
    times, likeness = np.full(len(direct), np.nan), np.zeros(len(direct))
    if not picked.any():
        return times, likeness
    half = round(window_ms / step_ms)
    size = 4 * half
    frequency = 2j * np.pi * fft.rfftfreq(size)
    position = rough_ms[picked] / step_ms
    for _ in range(3):
        centres = np.rint(position).astype(int)
        windows = windows_at(direct[picked, None], centres, half)[:, 0].astype(float)
        # The taper sits between samples too, or it would pull a long pulse toward the nearest one.
        away = np.abs(np.arange(-half, half + 1) - (position - centres)[:, None]) / (half - 0.5)
        windows *= np.minimum(1, 1 + np.cos(np.pi * np.minimum(away, 1)))
        windows /= np.linalg.norm(windows, axis=1, keepdims=True) + 1e-30
        spectra = fft.rfft(windows, size)
        aligned = spectra * np.exp(frequency * (position - centres)[:, None])
        # The most typical level starts the mean: rough picks may be too scattered to stack.
        pilot = aligned[np.argmax(np.median((aligned @ aligned.conj().T).real, axis=1))]
        for _ in range(2):
            lag, alike = _best_lags(spectra * pilot.conj(), size, half // 2)
            pilot = np.average(
                spectra * np.exp(frequency * lag[:, None]), 0, np.maximum(alike, 1e-9) ** 2
            )
            pilot /= np.linalg.norm(fft.irfft(pilot, size)) + 1e-30
        envelope = np.abs(fft.ifft(pilot, UPSAMPLING * size))
        peak = int(np.argmax(envelope))
        position = centres + lag + peak / UPSAMPLING - half
    if feature == "onset":
        position -= (peak - _onset(fft.irfft(pilot, UPSAMPLING * size))) / UPSAMPLING
    times[picked], likeness[picked] = position * step_ms, alike
    return times, likeness


def signal_to_noise(
    direct: np.ndarray, step_ms: float, centre_ms: np.ndarray, window_ms: float
) -> np.ndarray:
    """Each arrival's peak over the noise before it, or the whole trace's if it comes too early."""
    half, centres = round(window_ms / step_ms), np.nan_to_num(centre_ms / step_ms).astype(int)
    peaks = np.abs(windows_at(direct[:, None], centres, half // 2)).max(axis=(1, 2))
    quiet = [
        np.median(np.abs(trace[: centre - half] if centre > 6 * half else trace))
        for trace, centre in zip(direct, centres, strict=True)
    ]
    return peaks / (1.4826 * np.array(quiet) + 1e-30)


def _onset(pulse: np.ndarray) -> float:
    """Where the tangent to the first lobe that reaches half the peak meets zero, in samples."""
    first = max(1, int(np.argmax(np.abs(pulse) >= np.abs(pulse).max() / 2)))
    rise = np.abs(pulse[first]) - np.abs(pulse[first - 1])
    return max(0.0, first - float(np.abs(pulse[first]) / max(rise, 1e-30)))


def _best_lags(cross_spectra: np.ndarray, size: int, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """The lag in samples, and the height, of each correlation's peak within ``reach``."""
    reach *= UPSAMPLING
    correlation = np.roll(fft.irfft(cross_spectra, UPSAMPLING * size), reach + 1, axis=1)
    best, rows = correlation[:, 1 : 2 * reach + 2].argmax(axis=1) + 1, np.arange(len(correlation))
    lag = best + parabola_top(*(correlation[rows, best + k] for k in (-1, 0, 1))) - reach - 1
    return lag / UPSAMPLING, correlation[rows, best] * UPSAMPLING


def _best_path(strength: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, float]:
    """The strongest path down the levels that steps at most ``reach`` samples, and its median."""
    total = strength.copy()
    for level, samples in enumerate(reach):
        total[level + 1] += ndimage.maximum_filter1d(total[level], 2 * samples + 1)
    path = np.full(len(total), np.argmax(total[-1]))
    for level in range(len(reach) - 1, -1, -1):
        first = max(0, path[level + 1] - reach[level])
        path[level] = first + np.argmax(total[level, first : path[level + 1] + reach[level] + 1])
    return path, float(np.median(strength[np.arange(len(path)), path]))
