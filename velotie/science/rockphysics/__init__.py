"""Elastic models of rocks and fluids. Velocity is in m/s, density in g/cm3 and moduli in GPa."""

from velotie.science.rockphysics.bounds import hashin_shtrikman, hill, reuss, voigt
from velotie.science.rockphysics.fluids import brine, gas, oil, wood
from velotie.science.rockphysics.gassmann import biot_gassmann, gassmann, substitute_fluid
from velotie.science.rockphysics.inclusions import kuster_toksoz
from velotie.science.rockphysics.materials import MINERALS, Material, mix_minerals
from velotie.science.rockphysics.rock import Rock
from velotie.science.rockphysics.shear import VS_METHODS, predict_vs, recalibrate_vs

__all__ = [
    "MINERALS",
    "VS_METHODS",
    "Material",
    "Rock",
    "biot_gassmann",
    "brine",
    "gas",
    "gassmann",
    "hashin_shtrikman",
    "hill",
    "kuster_toksoz",
    "mix_minerals",
    "oil",
    "predict_vs",
    "recalibrate_vs",
    "reuss",
    "substitute_fluid",
    "voigt",
    "wood",
]
