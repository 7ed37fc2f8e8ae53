"""Blind errors decide how far each method is believed, and how wide P10-P90 is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from velotie.science.prediction.samples import Samples, richest_within
from velotie.science.prediction.validation import GROUPS, Evidence, Folds
from velotie.science.series import Array, Index, Mask

MIN_ROWS = 30
# How many rows of its own a suite or formation needs to count as much as the field.
BORROWED_ROWS = 100
NORMAL_P90 = 1.2816
MOST_METHODS = 4
WIDEST = 3.0  # A formation's error over the field's. Beyond this, one bad well is the cause.
# The evidence comes from models of fewer wells than the one used, which costs a learned model most.
LEARNING_DISCOUNT = 0.85
# Errors are shared within a well, so a few wells understate how far the next may lie.
FEW_WELLS_WIDENING = 0.4
MERIT_POWER = 8  # A method with 9% more error than the best starts with half its weight.


@dataclass(frozen=True)
class Recipe:
    """What is believed about one log's methods before any blind error is seen."""

    prior: dict[str, float]
    """Each method's weight."""
    spread: float
    """The standard deviation of the error, as a fraction."""
    anchor: str
    """The physical relation that takes over beyond the training data."""
    reach: dict[str, float]
    """How far beyond its training range a column goes before the anchor has taken over."""
    combine: str = "blend"
    """`blend`, `best`, or the name of a method to use wherever it has a value."""
    anchor_wells: float = 0.0
    """With this many wells the anchor keeps half of a blend, whatever their blind errors say."""


class Estimate(NamedTuple):
    """Natural logarithms of a log and its P10 and P90, and how it was made."""

    value: Array
    low: Array
    high: Array
    weights: dict[str, Array]
    outside: Mask


@dataclass(frozen=True)
class Blend:
    """Weights and error sizes by suite of logs. Empty, it follows the recipe alone."""

    weights: dict[int, dict[str, float]] = field(default_factory=dict)
    spread_by_suite: dict[int, float] = field(default_factory=dict)
    spread_by_formation: dict[str, float] = field(default_factory=dict)
    quantiles: tuple[float, float] = (-NORMAL_P90, NORMAL_P90)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)

    def estimate(
        self, samples: Samples, predictions: Mapping[str, Array], recipe: Recipe
    ) -> Estimate:
        suites = samples.suites()
        methods = list(predictions)
        values = np.column_stack([predictions[method] for method in methods])
        prior = np.array([recipe.prior.get(method, 0.0) for method in methods]) + 1e-6
        weights, spread = np.empty_like(values), np.full(len(samples), recipe.spread)
        for suite in map(int, np.unique(suites)):
            rows, known = suites == suite, richest_within(suite, self.weights)
            weights[rows] = 1e-6 * prior
            if known is not None:
                weights[rows] += [self.weights[known].get(method, 0.0) for method in methods]
                spread[rows] = self.spread_by_suite[known]
        weights = _normalised(weights, np.isfinite(values))

        outside, novelty = self._novelty(samples, recipe.reach)
        for method, share in ((recipe.anchor, novelty), (recipe.combine, 1.0)):
            if method in predictions:
                taken = share * np.isfinite(predictions[method])
                weights *= 1 - taken[:, None]
                weights[:, methods.index(method)] += taken

        value = np.where(weights.any(axis=1), (weights * np.nan_to_num(values)).sum(axis=1), np.nan)
        by_zone = [self.spread_by_formation.get(zone.formation, 1.0) for zone in samples.zones]
        spread *= np.array(by_zone)[samples.zone]
        spread += novelty * np.maximum(recipe.spread - spread, spread / 2)
        low, high = (value + quantile * spread for quantile in self.quantiles)
        return Estimate(value, low, high, dict(zip(methods, weights.T, strict=True)), outside)

    def _novelty(self, samples: Samples, reach: Mapping[str, float]) -> tuple[Mask, Array]:
        outside, novelty = np.zeros(len(samples), dtype=bool), np.zeros(len(samples))
        for name, (low, high) in self.ranges.items():
            values = samples.column(name)
            beyond = np.fmax(np.maximum(low - values, values - high), 0)
            outside |= beyond > 0.05 * (high - low)
            if name in reach:
                novelty = np.maximum(novelty, np.minimum(beyond / reach[name], 1))
        return outside, novelty


@dataclass(frozen=True)
class Blends:
    """The blend of all the wells, and one that knows nothing of each group of folds."""

    full: Blend = field(default_factory=Blend)
    folds: Folds | None = None
    left_out: list[Blend] = field(default_factory=list)

    def estimate_blind(
        self, samples: Samples, predictions: Mapping[str, Array], recipe: Recipe
    ) -> Estimate:
        groups = self.folds.group_of(samples) if self.folds else np.full(len(samples), -1)
        first, *others = (
            (self.full if group < 0 else self.left_out[group]).estimate(
                samples, predictions, recipe
            )
            for group in np.unique(groups)
        )
        for group, other in zip(np.unique(groups)[1:], others, strict=True):
            for into, values in zip(_arrays(first), _arrays(other), strict=True):
                np.copyto(into, values, where=groups == group)
        return first


def align(evidence: Mapping[str, Evidence]) -> dict[str, Evidence]:
    """The rows that all methods share. A method frozen on other rows is left out."""
    if not evidence:
        return {}
    lead = next(iter(evidence.values()))
    keys = {
        method: own
        for method, each in evidence.items()
        if np.isin(lead.keys(), own := each.keys()).mean() > 0.01 and each.folds == lead.folds
    }
    shared = reduce(np.intersect1d, keys.values())
    return {
        method: evidence[method].take(np.intersect1d(shared, own, return_indices=True)[2])
        for method, own in keys.items()
    }


def fit_blends(aligned: Mapping[str, Evidence], recipe: Recipe) -> Blends:
    """Learn from every well's blind errors, and again without each group of wells."""
    folds = next(iter(aligned.values())).folds
    rows = next(iter(aligned.values())).rows
    full = _fit(rows, {method: each.blind for method, each in aligned.items()}, recipe)
    left_out = []
    for group in range(GROUPS):
        others = folds.group_of(rows) != group
        nested = {method: each.nested[others, group] for method, each in aligned.items()}
        left_out.append(_fit(rows.take(others), nested, recipe))
    return Blends(full, folds, left_out)


def _fit(rows: Samples, predictions: Mapping[str, Array], recipe: Recipe) -> Blend:
    methods = list(predictions)
    errors = np.column_stack([predictions[method] - rows.target for method in methods])
    ranges = {
        name: (float(np.nanquantile(values, 0.002)), float(np.nanquantile(values, 0.998)))
        for name, values in rows.columns.items()
        if np.isfinite(values).any()
    }
    # A fixed relation alone is no evidence of how the fitted methods will do.
    scored = np.isfinite(errors[:, 0]) if len(rows) else np.zeros(0, dtype=bool)
    if scored.sum() < MIN_ROWS:
        return Blend(ranges=ranges)
    rows, errors = rows.take(scored), errors[scored]
    suites = rows.suites()
    errors = errors * [LEARNING_DISCOUNT if method == "learning" else 1 for method in methods]
    weights = {}
    for suite in map(int, np.unique(suites)):
        if (own := suites == suite).sum() >= MIN_ROWS:
            chosen = _weigh(errors[own], rows.well[own], recipe.combine == "best")
            if recipe.combine != "best" and recipe.anchor in methods:
                # Blind errors within one or two wells hide how far wells differ.
                wells = len(np.unique(rows.well[own]))
                kept = recipe.anchor_wells**2 / (recipe.anchor_wells**2 + wells**2)
                chosen *= 1 - kept
                chosen[methods.index(recipe.anchor)] += kept
            weights[suite] = {m: round(float(w), 4) for m, w in zip(methods, chosen, strict=True)}
    weighed = Blend(weights, dict.fromkeys(weights, 1.0))
    blended = weighed.estimate(rows, {m: predictions[m][scored] for m in methods}, recipe)
    miss = rows.target - blended.value

    size = np.abs(miss) + 1e-6
    by_suite = {suite: _shrunk(size[suites == suite], size.mean(), 10) for suite in weights}
    spread = np.full(len(size), size.mean())
    for suite, own_spread in by_suite.items():
        spread[suites == suite] = own_spread
    formations = np.array([zone.formation for zone in rows.zones])[rows.zone]
    by_formation = {}
    for name in np.unique(formations):
        own = formations == name
        # Errors are shared within a well, so one well says little about its formation.
        wells = len(np.unique(rows.well[own]))
        borrowed = BORROWED_ROWS + own.sum() / wells
        by_formation[str(name)] = min(_shrunk(size[own] / spread[own], 1.0, borrowed), WIDEST)
        spread[own] *= by_formation[str(name)]
    widening = 1 + FEW_WELLS_WIDENING / max(len(np.unique(rows.well)), 3)
    low, high = widening * np.quantile(miss / spread, [0.1, 0.9])
    quantiles = (min(float(low), -0.1), max(float(high), 0.1))
    return Blend(weights, by_suite, by_formation, quantiles, ranges)


def _weigh(errors: Array, wells: Index, best_only: bool) -> Array:
    """Weights that sum to 1 and minimise the blend's error, drawn toward each method's merit."""
    # A method with gaps would leave steps, and many alike would outvote the best.
    known = np.isfinite(errors)
    size = np.nansum(np.abs(errors), axis=0) / np.maximum(known.sum(axis=0), 1)
    usable = known.mean(axis=0) > 0.9
    usable &= size <= np.sort(size[usable])[:MOST_METHODS][-1]
    own = errors[:, usable]
    own = np.where(np.isfinite(own), own, np.nanmean(own, axis=1, keepdims=True))
    size = np.abs(own).mean(axis=0) + 1e-9
    result = np.zeros(errors.shape[1])
    if best_only:
        result[np.flatnonzero(usable)[size.argmin()]] = 1
        return result
    merit = (size.min() / size) ** MERIT_POWER
    merit /= merit.sum()
    own = own / size.min()
    robust = 1 / np.maximum(np.abs(own @ merit), 1)
    normal = own.T @ (own * robust[:, None]) / robust.sum()
    pull = 1 / len(np.unique(wells))  # Few wells cannot settle weights on their own.
    upper = np.linalg.cholesky(normal + pull * np.eye(len(merit))).T
    system = np.vstack([upper, np.full(len(merit), 100.0)])
    weights = nnls(system, np.append(np.linalg.solve(upper.T, pull * merit), 100.0))[0]
    result[usable] = weights / weights.sum()
    return result


def _shrunk(values: Array, toward: float, rows: float) -> float:
    return float((values.sum() + rows * toward) / (len(values) + rows))


def _normalised(weights: Array, available: Mask) -> Array:
    weights = weights * available
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def _arrays(estimate: Estimate) -> list[Array | Mask]:
    return [
        estimate.value,
        estimate.low,
        estimate.high,
        estimate.outside,
        *estimate.weights.values(),
    ]
