"""P velocity from resistivity and depth."""

from velotie.science.faust.equation import faust_velocity
from velotie.science.faust.limits import delta_log_r

__all__ = ["delta_log_r", "faust_velocity"]
