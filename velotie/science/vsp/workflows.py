"""One shot from raw sweeps to first breaks and polarisations, in the paper's four orders."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from velotie.science.vsp import noise
from velotie.science.vsp.matching import match_sweeps
from velotie.science.vsp.picking import fine_first_breaks, rough_first_breaks, signal_to_noise
from velotie.science.vsp.polarisation import (
    inclination,
    particle_motion,
    principal_direction,
    rotate,
)

LEAST_LIKENESS = 0.7  # an arrival less like the shot's mean arrival than this is not a pick
LEAST_SIGNAL = 4.0  # noise alone reaches about 3 where the picker looks for the loudest


@dataclass(frozen=True)
class Processing:
    """The order of processing and its filters. A threshold of None turns its filter off.

    W1 rotates, stacks and filters; W2 stacks, rotates and filters; W3 filters, rotates and
    stacks; W4 filters, stacks and rotates. ``tones_hz`` of None finds the single frequencies.
    """

    workflow: Literal["W1", "W2", "W3", "W4"] = "W4"
    matching: bool = True
    band_hz: tuple[float, float, float, float] = (8.0, 16.0, 80.0, 120.0)
    tones_hz: tuple[float, ...] | None = None
    time_frequency_threshold: float | None = 3.0
    burst_threshold: float | None = 3.0
    window_ms: float = 40.0
    pick: Literal["peak", "onset"] = "peak"


@dataclass(frozen=True, eq=False)
class Shot:
    """A processed shot, by level. Times and directions are NaN where there is no clear arrival.

    ``rotated`` is the muted stack along P, SV and SH. ``motion`` is the first arrival on the
    sensors' own axes. ``dead`` is shaped (level, component).
    """

    first_break_ms: np.ndarray
    direction: np.ndarray
    dead: np.ndarray
    rotated: np.ndarray
    motion: np.ndarray

    @property
    def angle_deg(self) -> np.ndarray:
        return inclination(self.direction)


def process_shot(
    sweeps: np.ndarray,
    step_ms: float,
    depth_m: np.ndarray,
    processing: Processing | None = None,
    picks_ms: np.ndarray | None = None,
) -> Shot:
    """Process sweeps shaped (sweep, level, component, sample), with levels at rising ``depth_m``.

    Components are vertical, in-line and cross-line; a missing trace is zeros. Times count from the
    first sample. ``picks_ms`` replace the automatic first breaks wherever they are not NaN.
    """
    how = processing or Processing()
    sweeps, dead = _drop_dead(sweeps)
    given = np.full(len(depth_m), np.nan) if picks_ms is None else picks_ms
    lead_ms = how.window_ms / 2 * (how.pick == "onset")

    def arrivals(gathers: np.ndarray) -> np.ndarray:
        found = rough_first_breaks(gathers, step_ms, depth_m, how.window_ms)
        return np.where(np.isnan(given), found, given + lead_ms)

    filter_first, rotate_first = how.workflow in ("W3", "W4"), how.workflow in ("W1", "W3")
    if filter_first:
        sweeps = np.array([attenuate(sweep, step_ms, depth_m, how) for sweep in sweeps])
    if how.matching and len(sweeps) > 1:
        sweeps = match_sweeps(sweeps, step_ms, arrivals(sweeps))
    stack = sweeps.mean(axis=0)
    parts = sweeps if rotate_first else stack[None]
    motions = [
        particle_motion(part, step_ms, arrivals(part[None]), how.window_ms) for part in parts
    ]
    directions = principal_direction(np.array(motions))
    rotated = np.mean([rotate(*pair) for pair in zip(parts, directions, strict=True)], axis=0)
    if not filter_first:
        rotated = attenuate(rotated, step_ms, depth_m, how)

    centres = arrivals(rotated[None, :, :1])
    times, likeness = fine_first_breaks(rotated[:, 0], step_ms, centres, how.window_ms, how.pick)
    strong = signal_to_noise(rotated[:, 0], step_ms, centres, how.window_ms) >= LEAST_SIGNAL
    mostly = strong.sum() > np.isfinite(centres).sum() / 4  # a few loud levels are only noise
    clear = strong & (likeness >= LEAST_LIKENESS) & mostly
    times = np.where(np.isnan(given), np.where(clear, times, np.nan), given)
    times[dead[:, 0]] = np.nan
    direction = (directions * (np.abs(motions).max(axis=(2, 3))[..., None] > 0)).mean(axis=0)
    direction /= np.linalg.norm(direction, axis=-1, keepdims=True) + 1e-30
    direction[np.isnan(times) | dead.any(axis=1)] = np.nan
    muted = noise.top_mute(rotated, step_ms, times, how.window_ms)
    return Shot(
        times, direction, dead, muted, particle_motion(stack, step_ms, centres, how.window_ms)
    )


def attenuate(
    gather: np.ndarray, step_ms: float, depth_m: np.ndarray, how: Processing
) -> np.ndarray:
    """The noise attenuation that all four orders share."""
    tones = noise.find_tones(gather, step_ms) if how.tones_hz is None else how.tones_hz
    gather = noise.band_pass(noise.remove_tones(gather, step_ms, tones), step_ms, how.band_hz)
    if how.time_frequency_threshold is not None:
        gather = noise.time_frequency_filter(
            gather, step_ms, threshold=how.time_frequency_threshold
        )
    if how.burst_threshold is not None:
        arrivals = rough_first_breaks(gather[None], step_ms, depth_m, how.window_ms)
        gather = noise.remove_bursts(gather, step_ms, arrivals, threshold=how.burst_threshold)
    return gather


def _drop_dead(sweeps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Scale the sweeps, zero their dead traces, and say which components never worked.

    A level that lost a component in some sweeps only loses those sweeps: stacking the other two
    would turn its polarisation.
    """
    sweeps = np.where(np.isfinite(sweeps).all(axis=-1, keepdims=True), sweeps, 0).astype(np.float32)
    sweeps -= sweeps.mean(axis=-1, keepdims=True)
    swing = np.ptp(sweeps, axis=-1)
    silent = swing <= 1e-6 * swing.max(axis=-1, keepdims=True)
    dead = silent.all(axis=0)
    keep = ~silent & ~(silent & ~dead).any(axis=-1, keepdims=True)
    scale = np.median(swing[keep]) if keep.any() else 1.0
    return sweeps * (keep / scale).astype(np.float32)[..., None], dead
