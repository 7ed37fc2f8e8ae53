"""The demo's wells: where each goes, and what is wrong with its logs."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from velotie.demo import earth, rocks
from velotie.science.series import Array
from velotie.science.tie.timedepth import WATER_M_S

KB_M = 25.0
TOP_MD_M, BASE_MD_M = 300.0, 2800.0
_KICK_OFF_M, _BUILD_M, _AZIMUTH_DEG = 900.0, 800.0, 40.0
_MODERN = "CALI BS GR RDEP RSHA RHOB NPHI PEF DT"


@dataclass(frozen=True)
class Plan:
    x: float
    y: float
    curves: str = _MODERN
    dialect: str = "wireline"
    inclination_deg: float = 0
    washouts: int = 3
    skips: int = 4
    no_sonic_m: tuple[float, float] = (0, 0)
    checkshots: bool = True
    number: int = 1

    @property
    def name(self) -> str:
        return f"DEMO-{self.number}"

    def survey(self, md: Array) -> tuple[Array, Array]:
        """Inclination and azimuth: vertical, then a steady build, then a hold."""
        inclination = self.inclination_deg * np.clip((md - _KICK_OFF_M) / _BUILD_M, 0, 1)
        return inclination, np.full(md.shape, _AZIMUTH_DEG)

    def path(self, md: Array) -> tuple[Array, Array, Array]:
        """X, Y and depth below sea level."""
        fine = np.arange(0, BASE_MD_M + 2)
        angle = np.radians(self.survey(fine[1:] - 0.5)[0])
        out, down = (np.interp(md, fine, np.r_[0, np.cumsum(f(angle))]) for f in (np.sin, np.cos))
        azimuth = np.radians(_AZIMUTH_DEG)
        return self.x + out * np.sin(azimuth), self.y + out * np.cos(azimuth), down - KB_M


_PLANS = (
    Plan(550, 600, f"{_MODERN} DTS"),
    Plan(150, 200, f"{_MODERN} DTS", "metric", inclination_deg=25),
    Plan(800, 300, _MODERN.replace("BS ", ""), "feet", washouts=8, no_sonic_m=(1500, 1700)),
    Plan(300, 950, "GR RDEP RSHA", "old", checkshots=False),
    Plan(650, 850, f"{_MODERN} SP"),
    Plan(1125, 650, f"{_MODERN} DTS"),  # through the thrust
    Plan(200, 550, skips=25, no_sonic_m=(0, 1100), checkshots=False),
    Plan(800, 1050, "GR RDEP RSHA", "old", checkshots=False),
)


def plan(number: int) -> Plan:
    """A well does not depend on the size of the field. Later ones repeat the first kinds."""
    first = _PLANS[(number - 1) % len(_PLANS)]
    east, north = np.random.default_rng(number).uniform(-70, 70, 2) * (number > len(_PLANS))
    return replace(first, x=round(first.x + east), y=round(first.y + north), number=number)


def truth(well: Plan, md: Array) -> dict[str, Array]:
    """Perfect logs, with depth, formation and two-way time."""
    x, y, depth = well.path(md)
    column = earth.column(x, y, depth)
    below = well.path(np.arange(KB_M + earth.WATER_DEPTH_M, BASE_MD_M + 1))
    twt = two_way_time(below[2], rocks.elastic(earth.column(*below)).vp)
    return rocks.readings(column) | {
        "MD": md,
        "TVDSS": depth,
        "TWT": np.interp(depth, below[2], twt),
        "FORMATION": column.formation,
        "CLAY": column.clay,
    }


def two_way_time(depth: Array, vp: Array) -> Array:
    """In ms from sea level, for depths that start at the sea bed."""
    steps = np.diff(depth) * (1 / vp[1:] + 1 / vp[:-1]) / 2
    return 2000 * (earth.WATER_DEPTH_M / WATER_M_S + np.r_[0, np.cumsum(steps)])


def logged(well: Plan, true: dict[str, Array]) -> tuple[dict[str, Array], Array]:
    """The curves as recorded, and the enlargement of the hole in inches."""
    rng, md = np.random.default_rng([1, well.number]), true["MD"]
    step = md[1] - md[0]
    noise = {"GR": 0.03, "SP": 0.02, "RDEP": 0.03, "RSHA": 0.04, "RHOB": 0.005, "NPHI": 0.03}
    noise |= {"PEF": 0.03, "DT": 0.01, "DTS": 0.012}
    logs = {
        name: gaussian_filter1d(true[name], 0.25 / step) * rng.normal(1, size, md.size)
        for name, size in noise.items()
    }
    logs["GR"] = logs["GR"] * rng.normal(1, 0.08) + rng.normal(0, 3)  # each tool's calibration
    logs["SP"] += 0.012 * md

    cave = np.zeros(md.size)
    for centre in rng.choice(md[true["CLAY"] > 0.6], well.washouts):
        shape = np.exp(-(((md - centre) / rng.uniform(6, 16)) ** 4))
        cave = np.maximum(cave, rng.uniform(4, 7) * shape * rng.normal(1, 0.05, md.size))
    logs["BS"] = np.where(md < 1300, 12.25, 8.5)
    logs["CALI"] = logs["BS"] + cave + np.abs(rng.normal(0.1, 0.06, md.size))
    mud_seen = np.maximum(cave - 0.7, 0) / 14
    logs["RHOB"] += (1.2 - logs["RHOB"]) * mud_seen
    logs["NPHI"] += 0.4 * mud_seen
    for sonic in ("DT", "DTS"):
        logs[sonic] *= 1 + 0.07 * np.maximum(cave - 1.5, 0)

    for start in rng.choice(md, well.skips):
        logs["DT"][(md >= start) & (md < start + 0.5)] += rng.uniform(40, 70)
    logs["DT"][(md >= well.no_sonic_m[0]) & (md < well.no_sonic_m[1])] = np.nan
    logs["DTS"][md < 1300] = np.nan
    return {name: logs[name] for name in well.curves.split()}, cave
