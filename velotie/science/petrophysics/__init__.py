"""Shale volume, porosity, saturation and minerals. All are fractions."""

from velotie.science.petrophysics.minerals import matrix_fractions, solve_volumes
from velotie.science.petrophysics.porosity import (
    density_neutron_porosity,
    density_porosity,
    raymer_porosity,
    wyllie_porosity,
)
from velotie.science.petrophysics.saturation import archie, indonesia
from velotie.science.petrophysics.shale import shale_volume

__all__ = [
    "archie",
    "density_neutron_porosity",
    "density_porosity",
    "indonesia",
    "matrix_fractions",
    "raymer_porosity",
    "shale_volume",
    "solve_volumes",
    "wyllie_porosity",
]
