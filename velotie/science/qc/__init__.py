"""Log quality control: flags, mending and normalisation."""

from velotie.science.qc.defects import find_flat_runs, find_spikes
from velotie.science.qc.hole import infer_bit_size
from velotie.science.qc.normalise import normalise_gamma_ray, remove_sp_drift
from velotie.science.qc.resistivity import composite_resistivity

__all__ = [
    "composite_resistivity",
    "find_flat_runs",
    "find_spikes",
    "infer_bit_size",
    "normalise_gamma_ray",
    "remove_sp_drift",
]
