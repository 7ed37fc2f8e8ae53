"""A small 3D survey over the demo's geology."""

import numpy as np

from velotie.demo import earth, rocks
from velotie.demo.wells import two_way_time
from velotie.formats.segy import write_segy
from velotie.science.series import Array

BIN_M, SAMPLE_MS, SAMPLES = 50.0, 4.0, 640
DELAY_MS, PHASE_DEG, PEAK_HZ = 6.0, 20.0, 28.0
_FINE = 8


def cube() -> bytes:
    lines = np.arange(round(earth.WIDTH_M / BIN_M) + 1)
    inline, crossline = (grid.ravel() for grid in np.meshgrid(lines, lines, indexing="ij"))
    x, y = crossline * BIN_M, inline * BIN_M
    traces = _filtered(np.array([_reflectivity(*point) for point in zip(x, y, strict=True)]))
    noise = _filtered(np.random.default_rng(3).normal(size=(x.size, SAMPLES * _FINE)))
    traces += 0.2 * noise * traces.std() / noise.std()
    return write_segy(
        1e4 * traces,
        SAMPLE_MS,
        x=earth.ORIGIN[0] + x,
        y=earth.ORIGIN[1] + y,
        words={189: inline + 100, 193: crossline + 500},
        text="Synthetic data: the Velotie demo field",
    )


def _reflectivity(x: float, y: float) -> Array:
    depth = np.arange(earth.WATER_DEPTH_M, earth.BASE_M)
    rock = rocks.elastic(earth.column(x, y, depth))
    times = np.arange(SAMPLES * _FINE) * SAMPLE_MS / _FINE
    impedance = np.interp(times, two_way_time(depth, rock.vp), np.log(rock.vp * rock.density))
    return np.gradient(impedance) / 2


def _filtered(fine: Array) -> Array:
    """Through a delayed and rotated Ricker wavelet, at the survey's sampling."""
    hz = np.fft.rfftfreq(fine.shape[1], SAMPLE_MS / _FINE / 1000)
    angle = np.radians(PHASE_DEG) - 2 * np.pi * hz * DELAY_MS / 1000
    wavelet = (hz / PEAK_HZ) ** 2 * np.exp(1j * angle - (hz / PEAK_HZ) ** 2)
    return np.fft.irfft(np.fft.rfft(fine) * wavelet)[:, ::_FINE]
