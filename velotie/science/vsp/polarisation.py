"""The direction of the direct P wave, by principal components, and its errors.

Components are in the order vertical, in-line, cross-line.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from velotie.science.vsp.picking import windows_at

GROUP = 5
USABLE_ERROR_DEG = 5.0


def particle_motion(
    gather: np.ndarray, step_ms: float, centre_ms: np.ndarray, window_ms: float
) -> np.ndarray:
    """The samples of the first arrival, shaped (level, component, sample)."""
    centres = np.rint(np.nan_to_num(centre_ms) / step_ms).astype(int)
    return windows_at(gather, centres, max(2, round(window_ms / step_ms / 2)))


def principal_direction(motion: np.ndarray) -> np.ndarray:
    """Each level's unit vector of largest motion, signed so that the arrivals look alike."""
    tapered = motion.astype(float) * np.sqrt(np.hanning(motion.shape[-1] + 2)[1:-1])
    direction = np.linalg.eigh(tapered @ tapered.swapaxes(-1, -2))[1][..., -1]
    return direction * np.where(direction[..., :1] < 0, -1, 1)


def rotate(gather: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """The gather along the P wave, across it in the vertical plane (SV), and level with it (SH)."""
    dip, azimuth = np.radians(inclination(direction)), np.arctan2(direction[:, 2], direction[:, 1])
    sv = np.stack([-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)], -1)
    return np.stack([direction, sv, np.cross(direction, sv)], 1).astype(np.float32) @ gather


def inclination(direction: np.ndarray) -> np.ndarray:
    """Degrees from the vertical, whichever way the horizontal sensors point."""
    return np.degrees(
        np.arctan2(np.hypot(direction[..., 1], direction[..., 2]), np.abs(direction[..., 0]))
    )


def group_scatter(angle_deg: np.ndarray) -> np.ndarray:
    """Equation 1: the standard deviation of the five levels around each, along the last axis."""
    edges = [(0, 0)] * (angle_deg.ndim - 1) + [(GROUP // 2, GROUP // 2)]
    padded = np.pad(angle_deg, edges, constant_values=np.nan)
    groups = np.ma.masked_invalid(sliding_window_view(padded, GROUP, axis=-1))
    return np.where(groups.count(axis=-1) >= 3, np.ma.filled(groups.std(axis=-1), np.nan), np.nan)


def five_receiver_error(angle_deg: np.ndarray) -> np.ndarray:
    """Equation 2: a shot's mean scatter of angle in groups of five levels, over those under 5°.

    In degrees, with levels along the last axis (Zareba, Danek and Stefaniuk, 2021).
    """
    scatter = np.ma.masked_invalid(group_scatter(angle_deg))
    return np.ma.filled(np.ma.masked_greater_equal(scatter, USABLE_ERROR_DEG).mean(axis=-1), np.nan)
