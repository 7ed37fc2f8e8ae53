"""An unstated seismic datum, from the delay on which several wells agree.

One well's best match within hundreds of milliseconds is often luck. The datum is the same for all.
"""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from velotie.science.tie.quality import independent_fraction
from velotie.science.tie.reflectivity import Layers, synthetic
from velotie.science.tie.search import correlate
from velotie.science.tie.traces import Traces
from velotie.science.tie.wavelets import quadrature, statistical_wavelet

STEP_MS = 8.0  # between the delays that are weighed
WELL_SCATTER_MS = 20.0  # statics and unlogged rock make wells differ by about this
DRIFTS = np.linspace(-0.08, 0.08, 9)  # of an uncalibrated sonic
MISLED = 0.2  # the chance that a well's seismic says nothing true
CONVINCING = 0.9


def delay_odds(
    layers: Layers,
    twt_ms: np.ndarray,
    traces: Traces,
    window_tvdss: tuple[float, float],
    delays_ms: np.ndarray,
) -> np.ndarray:
    """How much likelier than average each delay of the synthetic is, at any phase and drift."""
    start, end = np.interp(window_tvdss, layers.tvdss, twt_ms)
    time = np.arange(start, end, traces.step_ms)
    span = np.arange(start + delays_ms[0], end + delays_ms[-1], traces.step_ms)
    trace = Traces(traces.time_ms, traces.amplitude[:1]).at(span)[0]
    if len(time) < 16 or not trace.any():
        return np.ones(len(delays_ms))
    wavelet = statistical_wavelet(trace, traces.step_ms)
    drifted = twt_ms + DRIFTS[:, None] * (twt_ms - time.mean())
    modelled = np.array([synthetic(layers, twt, time, wavelet) for twt in drifted])[:, None]
    windows = np.interp(time + delays_ms[:, None], span, trace)
    explained = correlate(windows, modelled) ** 2 + correlate(windows, quadrature(modelled)) ** 2
    samples = independent_fraction(trace) * len(time)
    likelihood = -samples / 2 * np.log(np.maximum(1 - explained, 0.01))
    odds = np.exp(likelihood - likelihood.max()).mean(axis=0)
    odds = gaussian_filter1d(odds, WELL_SCATTER_MS / STEP_MS, mode="constant")
    return MISLED + (1 - MISLED) * odds / odds.mean()


def agreed_delay(first_ms: Sequence[float], odds: Sequence[Sequence[float]]) -> float | None:
    """The delay that the wells' odds, each starting at its own delay, single out; if they do."""
    axis = np.arange(min(first_ms), max(first_ms) + STEP_MS * max(map(len, odds)), STEP_MS)
    total = np.zeros(len(axis))
    for first, own in zip(first_ms, odds, strict=True):
        total += np.log(np.interp(axis, first + STEP_MS * np.arange(len(own)), own, MISLED, MISLED))
    belief = np.exp(total - total.max())
    near = np.abs(axis - axis[np.argmax(belief)]) <= 2.5 * WELL_SCATTER_MS
    convinced = belief[near].sum() >= CONVINCING * belief.sum()
    return float(np.average(axis[near], weights=belief[near])) if convinced else None
