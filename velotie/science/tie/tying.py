"""Tie one well's logs to its seismic, and gather the evidence for the verdict."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from velotie.science.tie.options import TieOptions, wavelet_families
from velotie.science.tie.quality import (
    Quality,
    Rival,
    Verdict,
    chance_of,
    find_rivals,
    independent_fraction,
    measure,
    needs_more,
    random_traces,
    verdict_of,
)
from velotie.science.tie.reflectivity import Layers, reflectivity, synthetic
from velotie.science.tie.search import FINE, Search, Trial
from velotie.science.tie.traces import Traces
from velotie.science.tie.wavelets import Wavelet

LEAST_WINDOW_MS = 100.0
BATCH = 33  # random traces searched at once


class NoWindowError(ValueError):
    """The logs and the live seismic share too little time for a tie."""


@dataclass(frozen=True)
class Attempt:
    """How one degree of freedom fared. ``damping`` is None where the wavelet kept its shape."""

    wavelet: str
    damping: float | None
    stretched: bool
    correlation: float
    held_out_correlation: float


@dataclass(frozen=True, eq=False)
class Tie:
    """A finished tie. ``twt_ms`` is the tied time of each layer; ``time_ms`` is the tied window.

    Polarity is normal where an increase in impedance is a peak.
    ``shift_ms`` is the mean delay of the synthetic. ``stretch`` is the largest relative change of
    interval velocity. ``own_wavelet`` is the best that owes nothing to other wells. ``chance`` and
    ``verdict`` are None if no random trace was searched.
    """

    tvdss: np.ndarray
    twt_ms: np.ndarray
    time_ms: np.ndarray
    trace: np.ndarray
    synthetic: np.ndarray
    wavelet: Wavelet
    own_wavelet: Wavelet
    polarity: Literal["normal", "reverse"]
    neighbour: int
    shift_ms: float
    stretch: float
    quality: Quality
    initial_correlation: float
    chosen: Attempt
    before_stretch: Attempt
    attempts: list[Attempt]
    independent_samples: float
    random_correlations: np.ndarray
    rivals: list[Rival]

    @property
    def held_out_correlation(self) -> float:
        return self.chosen.held_out_correlation

    @property
    def sigmas(self) -> float:
        """The held-out correlation in standard errors (Fisher's z), ignoring the search."""
        z = np.arctanh(min(self.held_out_correlation, 0.999))
        return float(z * np.sqrt(max(self.independent_samples - 3, 0)))

    @property
    def wavelet_weight(self) -> float:
        """The inverse of the wavelet's expected error: window length times signal over noise."""
        explained = min(max(self.held_out_correlation, 0.0), 0.95) ** 2
        return float(np.ptp(self.time_ms)) / 1000 * explained / (1 - explained)

    @property
    def chance(self) -> float | None:
        random = self.random_correlations
        return chance_of(self.held_out_correlation, random) if len(random) else None

    @property
    def verdict(self) -> Verdict | None:
        random = self.random_correlations
        return verdict_of(self.held_out_correlation, random) if len(random) else None


def tie_well(
    layers: Layers,
    twt_ms: np.ndarray,
    traces: Traces,
    options: TieOptions | None = None,
    window_tvdss: tuple[float, float] | None = None,
) -> Tie:
    """Find the trace, shift, stretch and wavelet that tie layers, first placed at ``twt_ms``.

    The window is all the layers, or those between two depths. Raises `NoWindowError` if too
    little of it has seismic.
    """
    options = options or TieOptions()
    start, end = _window(layers, twt_ms, traces, options, window_tvdss)
    traces = traces.thinned(start, end)
    step = traces.step_ms
    time = traces.time_ms[(traces.time_ms >= start) & (traces.time_ms <= end)]
    half = max(1, round(options.wavelet_ms / 2 / step))
    margin = int((options.max_shift_ms + options.max_stretch * (end - start) / 2) / step) + 2

    def around(samples: int, oversampling: int = 1) -> np.ndarray:
        count = (len(time) + 2 * samples) * oversampling
        return time[0] + (np.arange(count) / oversampling - samples) * step

    fine = traces.at(around(margin, FINE))
    loudness = np.sqrt(np.mean(fine[0] ** 2))
    fine = (fine / loudness).astype(np.float32)
    series = reflectivity(layers, twt_ms, around(half), options.angle_deg)
    contrast = np.sqrt(np.mean(series**2))
    if contrast < 1e-7:
        raise NoWindowError("the logs are constant in the window, so they make no reflection")
    families = wavelet_families(traces.at(around(3 * half))[0] / loudness, len(time), step, options)
    independent = independent_fraction(fine[0, ::FINE])
    search = Search(
        series / contrast,
        families,
        step,
        margin * FINE,
        options.max_shift_ms,
        options.max_stretch,
        independent,
    )

    trials = list(search.trials(fine[None]))
    best = max(trials, key=lambda trial: trial.held_out[0])
    own = max((t for t in trials if t.family is families[0]), key=lambda trial: trial.held_out[0])
    unstretched = next(t for t in trials if t.family is best.family and t.damping == best.damping)
    random = _search_random(search, fine[:, ::FINE], float(best.held_out[0]), options)

    lag, neighbour = best.lag_ms[0, -1].astype(float), int(best.neighbour[0, -1])
    wavelet = Wavelet(best.wavelet[0, -1].astype(float) * loudness / contrast, step)
    tied_twt = twt_ms + np.interp(twt_ms, time, lag)
    inside = (traces.time_ms >= time[0] + lag[0]) & (traces.time_ms <= time[-1] + lag[-1])
    tied_time, trace = traces.time_ms[inside], traces.amplitude[neighbour, inside]
    if not trace.any():
        raise NoWindowError("the seismic is dead in the window")
    modelled = synthetic(layers, tied_twt, tied_time, wavelet, options.angle_deg)

    offsets = (
        np.arange(-options.max_shift_ms, options.max_shift_ms + 1e-6, step / FINE) - lag.mean()
    )
    offsets = np.union1d(offsets, [0.0])
    windows = np.interp(time + lag + offsets[:, None], around(margin, FINE), fine[neighbour])
    fitted = search.convolution @ wavelet.amplitude
    untied = search.convolution @ families[0].wavelets[-1, families[0].wavelets.shape[1] // 2]
    return Tie(
        tvdss=layers.tvdss,
        twt_ms=tied_twt,
        time_ms=tied_time,
        trace=trace,
        synthetic=modelled,
        wavelet=wavelet,
        own_wavelet=Wavelet(own.wavelet[0, -1].astype(float) * loudness / contrast, step),
        polarity=options.polarity or ("normal" if abs(wavelet.phase_deg) <= 90 else "reverse"),
        neighbour=neighbour,
        shift_ms=float(lag.mean()),
        stretch=float(np.abs(1 / (1 + np.diff(lag) / step) - 1).max()),
        quality=measure(trace, modelled, float(np.ptp(tied_time)), wavelet.length_ms),
        initial_correlation=float(np.corrcoef(untied, traces.at(time)[0])[0, 1]),
        chosen=_attempt(best),
        before_stretch=_attempt(unstretched),
        attempts=[_attempt(trial) for trial in trials],
        independent_samples=independent * len(time),
        random_correlations=random,
        rivals=find_rivals(windows, offsets, fitted, best.family, independent),
    )


def _window(
    layers: Layers,
    twt_ms: np.ndarray,
    traces: Traces,
    options: TieOptions,
    depths: tuple[float, float] | None,
) -> tuple[float, float]:
    """The part of the logged time that has live seismic, with room for the shift."""
    top, base = np.interp(depths or layers.tvdss[[0, -1]], layers.tvdss, twt_ms)
    live = traces.live_ms
    if live is None:
        raise NoWindowError("the seismic trace is dead")
    room = min(options.max_shift_ms, 24.0)
    start, end = max(top, live[0] + room), min(base, live[1] - room)
    if end - start < max(LEAST_WINDOW_MS, 16 * traces.step_ms):
        raise NoWindowError(
            f"the logs span {top:.0f} to {base:.0f} ms and the seismic {live[0]:.0f} to "
            f"{live[1]:.0f} ms; a tie needs {LEAST_WINDOW_MS:.0f} ms of both"
        )
    return float(start), float(end)


def _search_random(
    search: Search, traces: np.ndarray, held_out: float, options: TieOptions
) -> np.ndarray:
    """The best held-out correlation that the whole search finds on each random trace."""
    rng, scores = np.random.default_rng(options.seed), np.empty(0)
    while needs_more(held_out, scores, options.random_traces):
        batch = random_traces(traces, BATCH, FINE, search.convolution.shape[1], rng)
        scores = np.r_[scores, np.max([trial.held_out for trial in search.trials(batch)], axis=0)]
    return scores


def _attempt(trial: Trial) -> Attempt:
    kept_shape = bool(np.isinf(trial.damping))
    return Attempt(
        wavelet=trial.family.name if kept_shape else "deterministic",
        damping=None if kept_shape else trial.damping,
        stretched=trial.stretched,
        correlation=float(trial.correlation[0]),
        held_out_correlation=float(trial.held_out[0]),
    )
