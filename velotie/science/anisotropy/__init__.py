"""Local VTI anisotropy from the slowness and polarisation of P waves."""

from velotie.science.anisotropy.christoffel import polarisation_angle, vertical_slowness
from velotie.science.anisotropy.inversion import Anisotropy, invert_slowness

__all__ = ["Anisotropy", "invert_slowness", "polarisation_angle", "vertical_slowness"]
