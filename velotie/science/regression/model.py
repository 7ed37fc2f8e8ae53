"""Linear equations by formation and suite of logs, and how they are applied and written."""

from dataclasses import dataclass

import numpy as np

from velotie.science.prediction.samples import Samples, log_of, richest_within, suite_of
from velotie.science.prediction.zones import ROOT, Zone
from velotie.science.series import Array

SONICS = ("DT", "POORER")


@dataclass(frozen=True)
class Equation:
    """target = intercept + the sum of slope x predictor, with R measured in-sample."""

    intercept: float
    slopes: dict[str, float]
    r: float

    def text(self, target: str, logarithmic: bool) -> str:
        def term(name: str) -> str:
            logged = log_of(name) == "RES" or (logarithmic and name in (*SONICS, target))
            return f"ln({name})" if logged else name

        terms = (
            f" {'-' if slope < 0 else '+'} {abs(slope):.5g} {term(name)}"
            for name, slope in self.slopes.items()
        )
        return f"{term(target)} = {self.intercept:.6g}{''.join(terms)}"


@dataclass(frozen=True)
class ZoneEquations:
    equations: list[Equation]
    by_suite: dict[int, int]
    """Which of the equations serves each suite of logs."""
    ranges: dict[str, tuple[float, float]]
    """Predictors are held to these, so that nothing is extrapolated far."""


@dataclass(frozen=True)
class Regression:
    predictors: list[str]
    logarithmic: bool
    nodes: dict[str, ZoneEquations]
    limits: tuple[float, float]
    follows: str | None = None
    """A sonic to which the target keeps its ratio, where that lies beyond the training range."""

    def equation(self, zone: Zone, suite: int) -> Equation | None:
        node = self.nodes[zone.nearest(self.nodes)]
        known = richest_within(suite, self.nodes[ROOT].by_suite)
        return None if known is None else node.equations[node.by_suite[known]]

    def predict(self, samples: Samples) -> Array:
        columns = design_columns(samples, self.predictors, self.logarithmic)
        span = suite_of(map(log_of, self.predictors)) + 1
        cells = samples.zone * span + (samples.suites() & (span - 1))
        order = np.argsort(cells, kind="stable")
        result = np.full(len(samples), np.nan)
        for rows in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1):
            position, suite = divmod(int(cells[rows[0]]), span)
            zone = samples.zones[position]
            if equation := self.equation(zone, suite):
                ranges = self.nodes[zone.nearest(self.nodes)].ranges
                result[rows] = equation.intercept + sum(
                    slope * np.clip(columns[name][rows], *ranges[name])
                    for name, slope in equation.slopes.items()
                )
        result = np.clip(result, *self.limits)
        result = result if self.logarithmic else np.log(result)
        if self.follows:
            sonic = columns[self.follows]
            held = np.clip(sonic, *self.nodes[ROOT].ranges[self.follows])
            result += sonic - held if self.logarithmic else np.log(sonic / held)
        return result


def design_columns(samples: Samples, predictors: list[str], logarithmic: bool) -> dict[str, Array]:
    return {
        name: np.log(samples.column(name))
        if logarithmic and name in SONICS
        else samples.column(name)
        for name in predictors
    }
