"""Blind errors decide how far each method is believed, and how wide P10-P90 is."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from scipy.optimize import nnls

from velotie.science.prediction.blend import Blend, Blends, Recipe
from velotie.science.prediction.samples import Samples
from velotie.science.prediction.validation import GROUPS, Evidence
from velotie.science.series import Array, Index

MIN_ROWS = 30
# How many rows of its own a suite or formation needs to count as much as the field.
BORROWED_ROWS = 100
MOST_METHODS = 4
WIDEST = 3.0  # A formation's error over the field's. Beyond this, one bad well is the cause.
# The evidence comes from models of fewer wells than the one used, which costs a learned model most.
LEARNING_DISCOUNT = 0.85
# Errors are shared within a well, so a few wells understate how far the next may lie.
FEW_WELLS_WIDENING = 0.4
MERIT_POWER = 8  # A method with 9% more error than the best starts with half its weight.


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
