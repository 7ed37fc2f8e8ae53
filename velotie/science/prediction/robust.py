"""Weights that keep a few wild rows from deciding a least-squares fit."""

import numpy as np

from velotie.science.series import Array


def huber_weights(misfit: Array, noise: float) -> Array:
    """1 for a misfit up to 1.5 times the noise, and in inverse proportion to a larger one."""
    return np.minimum(1, 1.5 * noise / np.maximum(np.abs(misfit), 1e-12))
