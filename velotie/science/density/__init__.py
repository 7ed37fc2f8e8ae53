"""Density from velocity, and synthetic logs from lithology and porosity."""

from velotie.science.density.relations import brocher_density, gardner_density, lindseth_density
from velotie.science.density.synthetic import synthetic_logs

__all__ = ["brocher_density", "gardner_density", "lindseth_density", "synthetic_logs"]
