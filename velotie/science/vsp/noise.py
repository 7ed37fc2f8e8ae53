"""Noise attenuation for gathers shaped (level, component, sample).

Every filter gives a level's three components the same treatment, so polarisation survives.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage


def band_pass(gather: np.ndarray, step_ms: float, corners_hz: Sequence[float]) -> np.ndarray:
    """A zero-phase Ormsby filter."""
    count = gather.shape[-1]
    size = fft.next_fast_len(count + round(250 / step_ms), real=True)
    response = np.interp(fft.rfftfreq(size, step_ms / 1000), corners_hz, [0, 1, 1, 0])
    return fft.irfft(fft.rfft(gather, size) * response.astype(np.float32), size)[..., :count]


def find_tones(
    gather: np.ndarray, step_ms: float, threshold: float = 6.0, most: int = 8
) -> list[float]:
    """Frequencies, in Hz, whose power stands ``threshold`` times above the spectrum around them."""
    count = gather.shape[-1]
    size = fft.next_fast_len(2 * count, real=True)
    spectra = fft.rfft(gather * np.hanning(count).astype(np.float32), size)
    power = (spectra.real**2 + spectra.imag**2).reshape(-1, spectra.shape[-1]).mean(axis=0) + 1e-30
    excess = power / ndimage.median_filter(power, 41, mode="mirror")
    peaks = np.flatnonzero((power == ndimage.maximum_filter1d(power, 13)) & (excess > threshold))
    peaks = peaks[(peaks > 4) & (peaks < len(power) - 4) & (power[peaks] > 1e-6 * power.max())]
    peaks = peaks[np.argsort(-power[peaks])[:most]]
    exact = peaks + parabola_top(*(np.log(power[peaks + k]) for k in (-1, 0, 1)))
    return sorted((exact * 1000 / (size * step_ms)).tolist())


def remove_tones(gather: np.ndarray, step_ms: float, tones_hz: Sequence[float]) -> np.ndarray:
    """Subtract each trace's best-fitting sinusoids, which may drift slowly. No notch is cut.

    The fit passes over loud stretches. Otherwise it would spread some of a strong S wave along
    the trace, and turn the P wave's polarisation.
    """
    if not len(tones_hz):
        return gather
    count = gather.shape[-1]
    phase = 2 * np.pi * np.outer(np.arange(count) * step_ms / 1000, tones_hz)
    waves = np.hstack([np.cos(phase), np.sin(phase)])
    basis = np.linalg.qr(np.hstack([waves, waves * np.linspace(-1, 1, count)[:, None]]))[0]
    basis = basis.astype(np.float32)
    residual = gather - (gather @ basis) @ basis.T
    power = ndimage.uniform_filter1d((residual**2).sum(axis=1), round(50 / step_ms) | 1).clip(1e-20)
    weight = np.minimum(2 * np.median(power[:, ::8], axis=1, keepdims=True) / power, 1) ** 2
    size = basis.shape[1]
    normal = (weight @ (basis[:, :, None] * basis[:, None]).reshape(count, -1)).reshape(
        -1, size, size
    )
    change = (residual * weight[:, None]) @ basis @ np.linalg.inv(normal + 1e-4 * np.eye(size))
    return residual - change.astype(np.float32) @ basis.T


def time_frequency_filter(
    gather: np.ndarray,
    step_ms: float,
    window_ms: float = 200.0,
    aperture: int = 5,
    threshold: float = 3.0,
) -> np.ndarray:
    """Bring down each time–frequency cell that is ``threshold`` times its neighbours' median."""
    if len(gather) < aperture:
        return gather
    count, hop = gather.shape[-1], max(2, round(window_ms / step_ms / 2))
    window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)
    padded = np.pad(gather, [(0, 0), (0, 0), (hop, hop + -count % hop)])
    cells = fft.rfft(sliding_window_view(padded, 2 * hop, axis=-1)[:, :, ::hop] * window)
    amplitude = np.sqrt((cells.real**2 + cells.imag**2).sum(axis=1))
    usual = _median_across(amplitude, aperture)
    # An arrival that dips across the levels is in its neighbours' next or last window.
    loud = amplitude > threshold * ndimage.maximum_filter1d(usual, 3, axis=1)
    cells *= np.where(loud, _gain(amplitude, usual, threshold), 1)[:, None]
    frames = fft.irfft(cells, 2 * hop) * window
    return (frames[:, :, 1:, :hop] + frames[:, :, :-1, hop:]).reshape(*gather.shape[:2], -1)[
        ..., :count
    ]


def remove_bursts(
    gather: np.ndarray,
    step_ms: float,
    first_break_ms: np.ndarray | None = None,
    window_ms: float = 100.0,
    aperture: int = 30,
    threshold: float = 3.0,
) -> np.ndarray:
    """Bring down stretches that are ``threshold`` times louder than the median across levels.

    A neighbour counts with its loudest moment within the window, both at the same time and at
    the same time after its first break, so that a dipping arrival is not taken for a burst.
    """
    if len(gather) < 5:
        return gather
    count, block = gather.shape[-1], max(1, round(window_ms / step_ms / 4))
    power = np.pad((gather**2).sum(axis=1), [(0, 0), (0, -count % block)])
    loudness = np.sqrt(power.reshape(len(gather), -1, block).mean(axis=-1))
    loudest, aperture = ndimage.maximum_filter1d(loudness, 5, axis=-1), min(aperture, len(gather))
    usual = _median_across(loudest, aperture)
    if first_break_ms is not None:
        delay = np.rint(np.nan_to_num(first_break_ms) / step_ms / block).astype(int)[:, None]
        level, blocks = np.indices(loudest.shape, sparse=True)
        flattened = _median_across(loudest[level, (blocks + delay) % blocks.size], aperture)
        usual = np.maximum(usual, flattened[level, (blocks - delay) % blocks.size])
    gain = ndimage.minimum_filter1d(_gain(loudness, usual, threshold), 3, axis=-1)
    gain = ndimage.uniform_filter1d(np.repeat(gain, block, axis=-1), 2 * block, axis=-1)
    return gather * gain[:, None, :count]


def top_mute(
    gather: np.ndarray, step_ms: float, first_break_ms: np.ndarray, lead_ms: float
) -> np.ndarray:
    """Fade in over ``lead_ms``, ending ``lead_ms`` before each level's first break."""
    time = np.arange(gather.shape[-1], dtype=np.float32) * step_ms
    start = np.nan_to_num(first_break_ms - 2 * lead_ms, nan=-lead_ms).astype(np.float32)
    return (
        gather
        * (np.sin(np.pi / 2 * np.clip((time - start[:, None]) / lead_ms, 0, 1)) ** 2)[:, None]
    )


def parabola_top(before: np.ndarray, peak: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Where, in samples from the middle one, a parabola through three values is highest."""
    return np.clip(0.5 * (before - after) / np.minimum(before - 2 * peak + after, -1e-30), -1, 1)


def _median_across(values: np.ndarray, aperture: int) -> np.ndarray:
    """The median of the ``aperture`` nearest levels."""
    medians = np.sort(sliding_window_view(values, aperture, axis=0), axis=-1)[..., aperture // 2]
    return medians[np.clip(np.arange(len(values)) - aperture // 2, 0, len(medians) - 1)]


def _gain(amplitude: np.ndarray, usual: np.ndarray, threshold: float) -> np.ndarray:
    loud = (amplitude > threshold * usual) & (usual > 0)
    return np.divide(usual, amplitude, out=np.ones_like(amplitude), where=loud)
