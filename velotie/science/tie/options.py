"""What a tie's search may do, and the wavelets that this gives it to try."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from velotie.science.tie.search import FOLDS, QUARTERS, Family
from velotie.science.tie.wavelets import Wavelet, ricker, statistical_wavelet, taper

DAMPINGS = (1.0, 0.1)
RICKER_HZ = 8.0 * 1.12 ** np.arange(26)


@dataclass(frozen=True, eq=False)
class TieOptions:
    """What the search may do.

    ``wavelet`` is a method or a given wavelet. ``auto`` lets the held-out correlation choose among
    ``shared`` (other wells' wavelet, used as it is), the statistical wavelet and least squares.
    ``phase_deg`` fixes the rotation of the starting wavelet, which is otherwise fitted,
    within 90° of ``polarity`` if that is known.
    ``max_stretch`` bounds the relative change of interval velocity.
    """

    wavelet: Literal["auto", "ricker", "statistical", "deterministic"] | Wavelet = "auto"
    shared: Wavelet | None = None
    wavelet_ms: float = 160.0
    phase_deg: float | None = None
    polarity: Literal["normal", "reverse"] | None = None
    max_shift_ms: float = 24.0
    max_stretch: float = 0.05
    angle_deg: float = 0.0
    random_traces: int = 99
    seed: int = 0


def wavelet_families(
    context: np.ndarray, count: int, step: float, options: TieOptions
) -> list[Family]:
    """The wavelets to try. ``context`` is the trace in the window and equally far to each side."""
    method, length = options.wavelet, options.wavelet_ms

    def family(
        name: str, folds: list[list[Wavelet]], phase: float | None, *dampings: float
    ) -> Family:
        rows = np.array([[w.rotated(phase or 0.0).amplitude for w in fold] for fold in folds])
        rows /= np.linalg.norm(rows, axis=-1, keepdims=True) + 1e-30
        sign = -1 if options.polarity == "reverse" and phase is None else 1
        rows = np.broadcast_to(sign * rows, (len(FOLDS), *rows.shape[1:]))
        return Family(name, rows, phase is None, phase is None and not options.polarity, dampings)

    if isinstance(method, Wavelet):
        return [family("given", [[method.resampled(step, length)]], options.phase_deg, np.inf)]
    if method == "ricker":
        bank = [ricker(hz, step, length) for hz in RICKER_HZ if 1400 / length < hz < 250 / step]
        return [family("ricker", [bank], options.phase_deg, np.inf)]

    # Each fold's spectrum comes from the trace with its own quarter muted.
    lead = (len(context) - count) // 2
    edges = [*(lead + -(-np.arange(QUARTERS + 1) * count // QUARTERS))]
    folds = []
    for fold in FOLDS:
        kept = (
            [(0, edges[fold]), (edges[fold + 1], len(context))]
            if fold < QUARTERS
            else [(0, len(context))]
        )
        mute = np.zeros(len(context))
        for first, last in kept:
            mute[first:last] = taper(last - first, min(1.0, 12 / (last - first)))
        folds.append([statistical_wavelet(context * mute, step, length)])
    dampings = {"auto": (np.inf, *DAMPINGS), "statistical": (np.inf,), "deterministic": DAMPINGS}
    families = [family("statistical", folds, options.phase_deg, *dampings[method])]
    if method == "auto" and options.shared is not None and options.phase_deg is None:
        families.append(family("shared", [[options.shared.resampled(step, length)]], 0.0, np.inf))
    return families
