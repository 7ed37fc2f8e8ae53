"""Well paths from deviation surveys."""

from velotie.science.trajectory.curvature import minimum_curvature

__all__ = ["minimum_curvature"]
