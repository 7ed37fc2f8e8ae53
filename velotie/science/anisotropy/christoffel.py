"""The exact P wave in rock with a vertical axis of symmetry.

Equation numbers are those of Zareba, Danek and Stefaniuk (2021). Velocities are vertical, in m/s;
``delta`` is Thomsen's δ and ``eta`` is Alkhalifah and Tsvankin's η.
"""

import numpy as np


def vsp_factors(vp_vs: float) -> tuple[float, float]:
    """Equations 4 to 6: δ_VSP / δ and η_VSP / η."""
    f0 = 1 / (1 - 1 / vp_vs**2)
    return f0 - 1, 2 * f0 - 1


def epsilon_from(delta: float, eta: float) -> float:
    """Thomsen's ε, from η = (ε − δ) / (1 + 2δ)."""
    return delta + eta * (1 + 2 * delta)


def poisson_ratio(vp_vs: float) -> float:
    """Equation 21, which holds for vertical waves only where the rock is anisotropic."""
    return (vp_vs**2 - 2) / (2 * vp_vs**2 - 2)


def polarisation_angle(
    phase_deg: np.ndarray, vp: float, vs: float, delta: float, eta: float
) -> np.ndarray:
    """Degrees from the vertical of the particle motion, for a wave front at ``phase_deg``.

    It is the P eigenvector of the Christoffel matrix, with vertical velocities in m/s.
    """
    g11, g33, g13 = _christoffel(np.radians(phase_deg), *_stiffness(vp, vs, delta, eta))
    return np.degrees(np.arctan2(2 * g13, g33 - g11) / 2)


def vertical_slowness(
    polarisation_deg: np.ndarray, vp: float, vs: float, delta: float, eta: float
) -> np.ndarray:
    """Equations 12 to 15: the vertical slowness, in s/m, of the P wave with this polarisation.

    Velocities are vertical, in m/s. Zareba, Danek and Stefaniuk (2021) print equation 15 with
    cot α. Eliminating V from equation 14 gives cot 2α.
    """
    c11, c33, c55, coupling = _stiffness(vp, vs, delta, eta)
    sine, cosine = (
        np.sin(np.radians(2 * polarisation_deg)),
        np.cos(np.radians(2 * polarisation_deg)),
    )
    # The positive root for tan θ, in the form that holds at α = 0.
    root = np.sqrt((coupling * cosine) ** 2 + (c11 - c55) * (c33 - c55) * sine**2)
    phase = np.arctan2((c33 - c55) * sine, coupling * cosine + root)
    g11, g33, g13 = _christoffel(phase, c11, c33, c55, coupling)
    return np.cos(phase) / np.sqrt((g11 + g33) / 2 + np.hypot((g11 - g33) / 2, g13))


def _stiffness(vp: float, vs: float, delta: float, eta: float) -> tuple[float, float, float, float]:
    """c11, c33, c55 and c13 + c55, over density, held to rock in which P is the faster wave."""
    c33, c55 = vp**2, vs**2
    coupling = np.sqrt(max((c33 - c55) * (c33 - c55 + 2 * delta * c33), 0.0))
    return max(c33 * (1 + 2 * epsilon_from(delta, eta)), c55), c33, c55, coupling


def _christoffel(
    phase: np.ndarray, c11: float, c33: float, c55: float, coupling: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    sine, cosine = np.sin(phase), np.cos(phase)
    return (
        c11 * sine**2 + c55 * cosine**2,
        c55 * sine**2 + c33 * cosine**2,
        coupling * sine * cosine,
    )
