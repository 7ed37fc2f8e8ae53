"""Elastic moduli, strength and sanding from Vp and Vs (m/s) and density (g/cm3)."""

from velotie.science.geomechanics.moduli import DynamicModuli, dynamic_moduli
from velotie.science.geomechanics.static import static_youngs_modulus, static_youngs_range
from velotie.science.geomechanics.strength import compressive_strength, sanding_class, sanding_index

__all__ = [
    "DynamicModuli",
    "compressive_strength",
    "dynamic_moduli",
    "sanding_class",
    "sanding_index",
    "static_youngs_modulus",
    "static_youngs_range",
]
