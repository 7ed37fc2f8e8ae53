"""The slowness–polarisation inversion at one depth, after Zareba, Danek and Stefaniuk (2021)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtrc

from velotie.science.anisotropy.christoffel import epsilon_from, vertical_slowness, vsp_factors

LEAST_SHOTS = 6
OUTLIER = 3.5  # robust standard deviations
LEAST_ERROR = 0.002  # a slope across a group of levels is not exact, however clean the data
LEAST_ANGLE_DEG = {"delta": 15.0, "eta": 30.0}  # below these, a term of equation 3 is under 7%
LARGEST_ERROR = {"vp": 0.03, "delta": 0.05, "eta": 0.10}  # Vp's is relative


@dataclass(frozen=True, eq=False)
class Anisotropy:
    """Vp in m/s, δ_VSP and η_VSP, with their covariance. ``used`` marks the shots kept."""

    vp: float
    delta_vsp: float
    eta_vsp: float
    vp_vs: float
    covariance: np.ndarray
    used: np.ndarray
    widest_deg: float

    @property
    def errors(self) -> np.ndarray:
        """Standard errors of Vp, δ_VSP and η_VSP."""
        return np.sqrt(np.diag(self.covariance))

    @property
    def delta(self) -> float:
        return self.delta_vsp / vsp_factors(self.vp_vs)[0]

    @property
    def eta(self) -> float:
        return self.eta_vsp / vsp_factors(self.vp_vs)[1]

    @property
    def epsilon(self) -> float:
        return epsilon_from(self.delta, self.eta)

    @property
    def thomsen_errors(self) -> np.ndarray:
        """Standard errors of δ, η and ε, for an exact Vp/Vs."""
        chain = np.array([[1, 0], [0, 1], [1 + 2 * self.eta, 1 + 2 * self.delta]]) / vsp_factors(
            self.vp_vs
        )
        return np.sqrt(np.diag(chain @ self.covariance[1:, 1:] @ chain.T))

    @property
    def out_of_reach(self) -> list[str]:
        """Which of ``delta`` and ``eta`` act only at wider angles than were recorded."""
        return [name for name, angle in LEAST_ANGLE_DEG.items() if self.widest_deg < angle]

    @property
    def unresolved(self) -> list[str]:
        """Which of ``vp``, ``delta`` and ``eta`` are out of reach, or too uncertain to use."""
        errors = zip(LARGEST_ERROR.items(), self.errors / (self.vp, 1, 1), strict=True)
        return [
            name for (name, most), error in errors if name in self.out_of_reach or not error <= most
        ]

    @property
    def significant(self) -> bool:
        """Whether an F test of δ and η together rejects isotropy at the 0.1% level."""
        k = np.array([self.delta_vsp, self.eta_vsp])
        ratio = k @ np.linalg.pinv(self.covariance[1:, 1:]) @ k / 2
        return bool(fdtrc(2, self.used.sum() - 3, ratio) < 0.001)  # a survey has many depths

    def slowness(self, angle_deg: np.ndarray) -> np.ndarray:
        """The fitted vertical slowness, in s/m."""
        return vertical_slowness(angle_deg, self.vp, self.vp / self.vp_vs, self.delta, self.eta)


def invert_slowness(
    slowness: np.ndarray,
    angle_deg: np.ndarray,
    slowness_error: np.ndarray,
    angle_error_deg: np.ndarray,
    vp_vs: float,
) -> Anisotropy:
    """Fit the exact vertical slowness, in s/m, to P-wave polarisation angles (equations 16 to 19).

    The weights are equation 17's, with the model's own slope in place of sin α / Vp: fixed weights
    would let noise in the angles pass for η. Standard errors follow from the given errors, or from
    the scatter about the fit where that is larger.
    Raises ValueError if fewer than six shots are usable.
    """
    used = np.isfinite(slowness + angle_deg + slowness_error + angle_error_deg) & (slowness > 0)
    if used.sum() < LEAST_SHOTS:
        raise ValueError(f"{used.sum()} shots are usable, and the inversion needs {LEAST_SHOTS}")
    usable = used.copy()
    radians = np.radians(angle_deg)
    isotropic = float(np.median(np.cos(radians[used]) / slowness[used]))
    to_delta, to_eta = vsp_factors(vp_vs)

    def misfit(k: np.ndarray, shots: np.ndarray) -> np.ndarray:
        vp = k[0] * isotropic
        angles = angle_deg[shots] + np.array([[-0.5], [0], [0.5]])
        q = vertical_slowness(np.abs(angles), vp, vp / vp_vs, k[1] / to_delta, k[2] / to_eta)
        sigma = np.hypot(slowness_error[shots], (q[2] - q[0]) * angle_error_deg[shots])
        return (q[1] - slowness[shots]) / np.maximum(sigma, 1e-5 / isotropic)

    def scatter(residual: np.ndarray) -> float:
        small_sample = len(residual) / (len(residual) - 3)
        return max(1.4826 * float(np.median(np.abs(residual))) * small_sample, 1e-3)

    # Equation 10 is the floor of δ.
    bounds = (
        [0.3, -0.49 * (1 - vp_vs**-2) * to_delta, -0.4 * to_eta],
        [3.0, 2 * to_delta, 3 * to_eta],
    )
    k = np.array([1.0, 0.0, 0.0])
    for loss in ("soft_l1", "cauchy"):
        scale = 2 * scatter(misfit(k, usable))
        k = least_squares(
            misfit, k, bounds=bounds, loss=loss, f_scale=scale, args=(usable,), ftol=1e-4
        ).x
    residual = misfit(k, usable)
    kept = np.abs(residual) <= OUTLIER * max(scatter(residual), 1.0)
    if kept.sum() >= LEAST_SHOTS:
        used[usable] = kept
    fit = least_squares(misfit, k, bounds=bounds, args=(used,))

    variance = max(fit.fun @ fit.fun / (used.sum() - 3), 1.0)
    covariance = variance * np.linalg.inv(fit.jac.T @ fit.jac + 1e-9 * np.eye(3))
    covariance += np.diag([0, LEAST_ERROR**2, LEAST_ERROR**2])
    units = np.array([isotropic, 1, 1])
    vp, delta_vsp, eta_vsp = (fit.x * units).tolist()
    return Anisotropy(
        vp,
        delta_vsp,
        eta_vsp,
        vp_vs,
        covariance * np.outer(units, units),
        used,
        float(angle_deg[used].max()),
    )
