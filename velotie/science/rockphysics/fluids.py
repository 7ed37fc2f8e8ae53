"""Pore fluids by Batzle and Wang (1992), for up to about 150 °C and 100 MPa."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval2d
from numpy.typing import ArrayLike

from velotie.science.rockphysics.bounds import Parts, reuss, voigt
from velotie.science.rockphysics.materials import Material
from velotie.science.series import Array

# Table 1: the speed of sound in pure water, by powers of temperature (rows) and pressure.
_WATER = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)
_GAS_CONSTANT = 8.31441


def brine(
    temperature_c: ArrayLike, pressure_mpa: ArrayLike, salinity_ppm: ArrayLike = 35_000
) -> Material:
    """Sodium chloride brine (Batzle and Wang, 1992, equations 27 to 29)."""
    t, p, s = _arrays(temperature_c, pressure_mpa, np.divide(salinity_ppm, 1e6))
    heating = -80 * t - 3.3 * t**2 + 0.00175 * t**3
    loading = p * (489 - 2 * t + 0.016 * t**2 - 1.3e-5 * t**3 - 0.333 * p - 0.002 * t * p)
    salt = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    density = 1 + 1e-6 * (heating + loading) + s * (0.668 + 0.44 * s + 1e-6 * salt)
    linear = 1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + p * (2.6 - 0.0029 * t - 0.0476 * p)
    speed = (
        polyval2d(t, p, _WATER) + s * linear + s**1.5 * (780 - 10 * p + 0.16 * p**2) - 820 * s**2
    )
    return Material.from_velocities(speed, 0, density)


def gas(temperature_c: ArrayLike, pressure_mpa: ArrayLike, gravity: ArrayLike = 0.65) -> Material:
    """Hydrocarbon gas of a gravity relative to air (Batzle and Wang, 1992, equations 9 to 11)."""
    kelvin, p, g = _arrays(np.add(temperature_c, 273.15), pressure_mpa, gravity)
    p_r, t_r = p / (4.892 - 0.4048 * g), kelvin / (94.72 + 170.75 * g)
    slope = 0.03 + 0.00527 * (3.5 - t_r) ** 3
    decay = (0.45 + 8 * (0.56 - 1 / t_r) ** 2) / t_r
    e = 0.109 * (3.85 - t_r) ** 2 * np.exp(-decay * p_r**1.2)
    z = slope * p_r + 0.642 * t_r - 0.007 * t_r**4 - 0.52 + e
    dz_dp = slope - 1.2 * decay * p_r**0.2 * e
    gamma = 0.85 + 5.6 / (p_r + 2) + 27.1 / (p_r + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (p_r + 1))
    bulk = p * gamma / (1 - p_r / z * dz_dp) / 1000
    return Material(bulk, 0, 28.8 * g * p / (z * _GAS_CONSTANT * kelvin))


def oil(
    temperature_c: ArrayLike,
    pressure_mpa: ArrayLike,
    api: ArrayLike = 32,
    gas_oil_ratio: ArrayLike = 0,
    gas_gravity: ArrayLike = 0.65,
) -> Material:
    """Dead oil, or live oil with a gas-oil ratio in litres a litre.

    Batzle and Wang (1992), equations 18 to 24. `api` is in degrees, and `gas_gravity` is relative
    to air.
    """
    t, p, ratio, g = _arrays(temperature_c, pressure_mpa, gas_oil_ratio, gas_gravity)
    stock = 141.5 / np.add(api, 131.5)
    swelling = 0.972 + 0.00038 * (2.4 * ratio * np.sqrt(g / stock) + t + 17.8) ** 1.175
    pressed = stock + (0.00277 * p - 1.71e-7 * p**3) * (stock - 1.15) ** 2 + 3.49e-4 * p
    dead = pressed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
    density = np.where(ratio > 0, (stock + 0.0012 * g * ratio) / swelling, dead)
    pseudo = np.where(ratio > 0, stock / swelling / (1 + 0.001 * ratio), stock)
    cross = 0.0115 * (4.12 * np.sqrt(1.08 / pseudo - 1) - 1) * t * p
    speed = 2096 * np.sqrt(pseudo / (2.6 - pseudo)) - 3.7 * t + 4.64 * p + cross
    return Material.from_velocities(speed, 0, density)


def wood(saturations: Parts, fluids: Sequence[Material]) -> Material:
    """Fluids mixed finely enough to share one pressure: the Reuss average of their moduli."""
    bulk = reuss(saturations, [fluid.bulk for fluid in fluids])
    return Material(bulk, 0, voigt(saturations, [fluid.density for fluid in fluids]))


def _arrays(*values: ArrayLike) -> list[Array]:
    return [np.asarray(value, float) for value in np.broadcast_arrays(*values)]
