"""Puts a microresistivity curve on the depth and scale of the conventional logs."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import find_peaks

from velotie.science.series import Array, correlation, resampled, step_of
from velotie.science.thinbeds.beds import upscale

TOOL_RESOLUTION_M = 0.4  # about that of a shallow resistivity or gamma ray log
_RESOLUTIONS_M = (0.1, 0.2, 0.3, 0.45, 0.65, 1.0)
_TREND_M = 3.0
_LAG_M = 0.01
_MOST_POINTS = 4000


@dataclass(frozen=True)
class DepthMatch:
    """The best offset between an image and a log. Use it only if it is `matched`."""

    offset_m: float
    """How much deeper the image reads than the logs."""
    correlation: float
    """Negative where the curve falls as the reference rises."""
    matched: bool


def match_depth(
    image_md: Array, image: Array, md: Array, reference: Array, search_m: float = 2.0
) -> DepthMatch:
    """The offset at which the blurred image best follows a log, both without their trends.

    Give both as conductivity or clay indicators, which tools average linearly. It is a match only
    if the peak is inside the search, well above chance, and clear of every other peak.
    """
    grid = np.arange(image_md[0], image_md[-1], _LAG_M)
    fine = resampled(image_md, upscale(image_md, image, _LAG_M), grid)
    blurred = _detail(grid, upscale(grid, fine, TOOL_RESOLUTION_M))
    target = _detail(md, reference)
    at = np.flatnonzero(np.isfinite(target) & np.isfinite(resampled(grid, blurred, md)))
    at = at[:: len(at) // _MOST_POINTS + 1]
    lags = np.arange(-search_m, search_m + _LAG_M / 2, _LAG_M)
    scores = np.array(
        [correlation(resampled(grid, blurred, md[at] + lag), target[at]) or 0.0 for lag in lags]
    )
    best = int(np.abs(scores).argmax())
    aligned = scores * np.sign(scores[best])
    rival = max((aligned[i] for i in find_peaks(aligned)[0] if i != best), default=0.0)
    independent = len(at) * min(step_of(md[at]) / TOOL_RESOLUTION_M, 1) if len(at) > 1 else 0
    above_chance = aligned[best] > max(0.3, np.tanh(4.5 / np.sqrt(max(independent - 3, 1))))
    clear = aligned[best] > 1.25 * rival and 0 < best < len(lags) - 1
    return DepthMatch(
        round(float(lags[best]), 3), float(scores[best]), bool(above_chance and clear)
    )


def scale_buttons(
    image_md: Array, buttons: Array, md: Array, shallow: Array
) -> tuple[Array, float, float]:
    """Resistivity as gain × reading^power, so that the blurred image reads as the shallow log.

    Returns it with the gain and power. The power is negative for buttons that read current, and
    is ±1 unless another leaves clearly less misfit.
    """
    usable = np.where(buttons > 0, buttons, np.nan)
    size = max(round(_LAG_M / step_of(image_md)), 1)

    def blocked(values: Array) -> Array:
        return values[: len(values) // size * size].reshape(-1, size).mean(axis=1)

    def fitted(power: float) -> tuple[float, float, float]:
        """A sharper tool looks like a higher power, so each power gets its best resolution."""
        depth, conductivity, fits = blocked(image_md), blocked(usable**-power), []
        for resolution in _RESOLUTIONS_M:
            ratio = np.log(shallow * resampled(depth, upscale(depth, conductivity, resolution), md))
            ratio = ratio[np.isfinite(ratio)]
            if len(ratio) < 3:
                raise ValueError("the image and the shallow resistivity do not overlap")
            fits.append((float(ratio.std()), float(np.exp(np.median(ratio))), power))
        return min(fits)

    plain = min(fitted(1), fitted(-1))
    bent = min(fitted(plain[2] * power) for power in (0.5, 0.7, 1.4, 2))
    _, gain, power = bent if bent[0] < 0.8 * plain[0] else plain
    return gain * usable**power, gain, power


def _detail(depth: Array, values: Array) -> Array:
    """Without its trend, and compressed so that one extreme bed cannot decide the match."""
    detail = values - upscale(depth, values, _TREND_M)
    usual = np.nanmedian(np.abs(detail)) if np.isfinite(detail).any() else 0
    return np.arcsinh(detail / (2 * usual)) if usual > 0 else detail
