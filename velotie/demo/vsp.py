"""A synthetic walkaway VSP, traced through flat layers of VTI rock."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from velotie.formats.segy import write_segy
from velotie.science.tie.timedepth import WATER_M_S
from velotie.science.units import US_PER_FT

_CODES = (12, 14, 13)  # vertical, in-line, cross-line
_BEARING = np.radians(60.0)  # of the line of shots
_FILE_HEADERS = 3600
_BLOCK_M = 150.0


@dataclass(frozen=True, eq=False)
class Earth:
    """Layers from the surface down. `top_m` starts at 0; velocities are vertical, in m/s."""

    top_m: np.ndarray
    vp: np.ndarray
    vs: np.ndarray
    delta: np.ndarray
    eta: np.ndarray

    @classmethod
    def offshore(
        cls, depth_m: np.ndarray, dt: np.ndarray, dts: np.ndarray, clay: np.ndarray
    ) -> "Earth":
        """Water, then logs from the sea bed down in blocks, with anisotropy that follows clay."""
        block = ((depth_m - depth_m[0]) // _BLOCK_M).astype(int)
        dt, dts, clay = (np.bincount(block, log) / np.bincount(block) for log in (dt, dts, clay))
        top = depth_m[0] + _BLOCK_M * np.arange(len(dt))
        rock = top, US_PER_FT / dt, US_PER_FT / dts, 0.12 * clay, 0.15 * clay
        water = 0.0, WATER_M_S, 0.0, 0.0, 0.0
        return cls(*(np.r_[first, rest] for first, rest in zip(water, rock, strict=True)))


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Receivers by depth below the surface, and shots by signed offset along one line.

    `noise`, `hum` and `bursts` are amplitudes relative to the nearest shot's deepest arrival.
    `unlike` scales how much sweeps differ. `sweeps` is one count, or one for each shot.
    """

    levels_m: np.ndarray
    offsets_m: np.ndarray
    sweeps: int | np.ndarray = 3
    step_ms: float = 2.0
    length_ms: float | None = None
    noise: float = 0.03
    hum: float = 0.3
    bursts: float = 3.0
    unlike: float = 1.0


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The true direct P wave, shaped (shot, level). The angle is that of its polarisation."""

    time_ms: np.ndarray
    angle_deg: np.ndarray


def write_survey(
    path: Path,
    earth: Earth,
    acquisition: Acquisition,
    *,
    x_m: float = 0.0,
    y_m: float = 0.0,
    surface_m: float = 0.0,
    seed: int = 0,
) -> Arrivals:
    """Write SEG-Y with standard headers, for a vertical well whose surface is above sea level
    by `surface_m`. Offshore, the surface is the sea's, and the first layer is water."""
    arrivals = trace_rays(earth, acquisition.levels_m, acquisition.offsets_m)
    with path.open("wb") as file:
        record = 0
        for shot, sweeps in enumerate(record_shots(arrivals, acquisition, seed)):
            sweep, level, component = np.indices(sweeps.shape[:3]).reshape(3, -1)
            offset = acquisition.offsets_m[shot]
            words = {
                9: record + sweep + 1,
                17: 1001 + shot,
                29: np.take(_CODES, component),
                37: offset,
                41: 100 * (surface_m - acquisition.levels_m[level]),
                45: 100 * surface_m,
                69: -100,
                71: -100,
                73: 100 * (x_m + offset * np.sin(_BEARING)),
                77: 100 * (y_m + offset * np.cos(_BEARING)),
                81: 100 * x_m,
                85: 100 * y_m,
            }
            traces = sweeps.reshape(len(sweep), -1)
            text = "SYNTHETIC WALKAWAY VSP, WRITTEN BY VELOTIE"
            content = write_segy(traces, acquisition.step_ms, words=words, text=text)
            file.write(content[_FILE_HEADERS if shot else 0 :])
            record += len(sweeps)
    return arrivals


def trace_rays(earth: Earth, levels_m: np.ndarray, offsets_m: np.ndarray) -> Arrivals:
    """Exact two-point rays: t = p x + τ(p), at the horizontal slowness p where x = −dτ/dp."""
    c33, c55 = earth.vp**2, earth.vs**2
    c11 = c33 * (1 + 2 * earth.delta) * (1 + 2 * earth.eta)
    coupling = np.sqrt((c33 - c55) * (c33 - c55 + 2 * earth.delta * c33))

    def vertical(p: np.ndarray, layers: np.ndarray | int) -> np.ndarray:
        # The smaller root in q² of Christoffel's determinant, in a form that holds for water.
        a, b = c11[layers] * p**2 - 1, c55[layers] * p**2 - 1
        linear = c33[layers] * a + c55[layers] * b - (coupling[layers] * p) ** 2
        root = np.sqrt(linear**2 - 4 * c33[layers] * c55[layers] * a * b)
        return np.sqrt(2 * a * b / (root - linear))

    distance = np.abs(offsets_m)
    time, angle = np.empty((2, len(distance), len(levels_m)))
    for level, depth in enumerate(levels_m):
        above = np.flatnonzero(earth.top_m < depth)
        thickness, last = np.diff(np.r_[earth.top_m[above], depth]), int(above[-1])
        fan = np.sin(np.linspace(0, np.pi / 2, 600)[:-1]) / np.sqrt(c11[above].max())
        reach = -np.gradient(vertical(fan[:, None], above) @ thickness, fan, edge_order=2)
        p = np.interp(distance, reach, fan)
        time[:, level] = 1000 * (p * distance + vertical(p[:, None], above) @ thickness)
        q = vertical(p, last)
        motion = coupling[last] * p * q, 1 - c11[last] * p**2 - c55[last] * q**2
        angle[:, level] = np.degrees(np.arctan2(*motion))
    return Arrivals(time, angle)


def record_shots(
    arrivals: Arrivals, acquisition: Acquisition, seed: int = 0
) -> Iterator[np.ndarray]:
    """Each shot's sweeps, shaped (sweep, level, component, sample).

    They hold the direct P wave, a converted S wave and a reflection, on sensors turned at random.
    Each sweep has its own delay, phase, loudness and bandwidth, as on ground that gives way.
    """
    rng = np.random.default_rng(seed)
    step, levels = acquisition.step_ms, acquisition.levels_m
    count = int((acquisition.length_ms or arrivals.time_ms.max() + 400) / step) + 1
    size = 64 * (count // 64 + 2)
    hz = np.fft.rfftfreq(size, step / 1000)
    pulse = (hz / 40) ** 2 * np.exp(-((hz / 40) ** 2))
    pulse /= np.fft.irfft(pulse)[0]
    hiss = np.sqrt(pulse / np.mean(pulse) * size / 2).astype(np.float32)
    turn = rng.uniform(0, 2 * np.pi, len(levels))
    time = np.arange(count) * step / 1000
    mains = np.stack([np.cos(2 * np.pi * 50 * time), np.sin(2 * np.pi * 50 * time)])

    counts = np.broadcast_to(acquisition.sweeps, len(acquisition.offsets_m))
    for shot, (offset, repeats) in enumerate(zip(acquisition.offsets_m, counts, strict=True)):
        first, dip = arrivals.time_ms[shot], np.radians(arrivals.angle_deg[shot])
        sine, cosine = np.sin(dip), np.cos(dip)
        heading = _BEARING + np.pi * (offset > 0) - turn
        events = [  # time, vertical and radial motion
            (first, cosine, sine),
            (1.7 * first - 0.7 * first[0] + 120, -0.6 * sine**2, 0.6 * sine * cosine),
            (2 * first[-1] - first + 90, -0.15 * cosine, 0.15 * sine),
        ]
        spectra = np.zeros((len(levels), 3, len(hz)), np.complex64)
        for when, down, out in events:
            motion = np.stack([down, out * np.cos(heading), out * np.sin(heading)], axis=1)
            recorded = (when < count * step) * arrivals.time_ms[:, -1].min() / first
            delay = recorded[:, None] * np.exp(-2j * np.pi * np.outer(when / 1000, hz))
            spectra += motion[..., None] * (pulse * delay)[:, None]

        # Differences average to zero, so that the stack's first break is the ray's time.
        change = rng.normal(size=(4, repeats, 1))
        late, phase, loud, dull = acquisition.unlike * (change - change.mean(1, keepdims=True))
        ground = np.exp(0.2 * loud + 0.3 * dull * hz / 80 + 1j * (0.3 * phase - 0.02 * late * hz))
        shape = (repeats, *spectra.shape)
        noise = rng.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]
        mixed = spectra * ground[:, None, None].astype(np.complex64)
        sweeps = np.fft.irfft(mixed + acquisition.noise * hiss * noise)[..., :count]
        sweeps += acquisition.hum * rng.normal(size=(*shape[:3], 2)) @ mains
        for sweep, level in np.argwhere(rng.random(shape[:2]) < 0.15):
            envelope = np.exp(-(((time - rng.uniform(0, time[-1])) / 0.04) ** 2))
            ringing = envelope * np.sin(2 * np.pi * rng.uniform(20, 80) * time)
            sweeps[sweep, level] += acquisition.bursts * rng.normal(size=(3, 1)) * ringing
        yield sweeps.astype(np.float32)
