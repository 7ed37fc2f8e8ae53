"""One shot's work on a worker. Only picks, angles and a few small pictures come back."""

from dataclasses import dataclass

import numpy as np

from velotie.formats.segy.vsp import ShotTraces
from velotie.science.vsp import Processing, process_shot

SHOWN_SAMPLES = 250
SHOWN_BEFORE_MS, SHOWN_AFTER_MS = 80.0, 200.0


@dataclass(frozen=True, eq=False)
class Order:
    traces: ShotTraces
    depth_m: np.ndarray
    processing: Processing
    picks_ms: np.ndarray
    shown: np.ndarray | None  # the levels to keep for display


@dataclass(frozen=True, eq=False)
class Picture:
    start_ms: float
    step_ms: float
    raw: np.ndarray
    processed: np.ndarray
    motion: np.ndarray


@dataclass(frozen=True, eq=False)
class Outcome:
    first_break_ms: np.ndarray
    direction: np.ndarray
    dead: np.ndarray
    picture: Picture | None


def process(order: Order) -> Outcome:
    sweeps, start = order.traces.read()
    step = order.traces.files[0].dt_ms
    shot = process_shot(sweeps, step, order.depth_m, order.processing, order.picks_ms - start)
    picture = None
    if order.shown is not None and np.isfinite(shot.first_break_ms).any():
        first = max(0, int((np.nanmin(shot.first_break_ms) - SHOWN_BEFORE_MS) / step))
        last = (np.nanmax(shot.first_break_ms) + SHOWN_AFTER_MS) / step
        stride = int(np.ceil((last - first) / SHOWN_SAMPLES))
        gathers = []
        for gather in (sweeps[0], shot.rotated):
            part = gather[order.shown, :, first::stride][..., :SHOWN_SAMPLES]
            gathers.append(np.pad(part, [(0, 0), (0, 0), (0, SHOWN_SAMPLES - part.shape[-1])]))
        scaled = map(_scaled, (*gathers, shot.motion[order.shown]))
        picture = Picture(start + first * step, stride * step, *scaled)
    return Outcome(shot.first_break_ms + start, shot.direction, shot.dead, picture)


def _scaled(gather: np.ndarray) -> np.ndarray:
    return (gather / (np.abs(gather).max(axis=(1, 2), keepdims=True) + 1e-30)).astype(np.float32)
