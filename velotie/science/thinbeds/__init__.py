"""Pay in beds thinner than the tools resolve, after Lis-Śledziona (2021)."""

from velotie.science.thinbeds.beds import bed_boundaries, upscale
from velotie.science.thinbeds.facies import Electrofacies, electrofacies
from velotie.science.thinbeds.image import DepthMatch, match_depth, scale_buttons
from velotie.science.thinbeds.laminate import (
    clay_from_resistivity,
    fit_zawisza,
    laminate_resistivity,
    sand_resistivity,
    sharpened_gamma_ray,
    zawisza,
)

__all__ = [
    "DepthMatch",
    "Electrofacies",
    "bed_boundaries",
    "clay_from_resistivity",
    "electrofacies",
    "fit_zawisza",
    "laminate_resistivity",
    "match_depth",
    "sand_resistivity",
    "scale_buttons",
    "sharpened_gamma_ray",
    "upscale",
    "zawisza",
]
