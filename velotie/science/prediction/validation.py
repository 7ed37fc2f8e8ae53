"""Blind validation. This is the only place where wells are left out of a fit.

A method is a function from training rows to a model, so whatever it scales, selects or tunes, it
does without the rows it was not given. Blend weights and intervals are learned from blind errors,
and for a left-out well those errors must not come from models that saw it. So folds are also
pooled into a few groups, and a model is trained without each pair of groups.
"""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from velotie.science.prediction.predictors import PREDICTORS
from velotie.science.prediction.samples import Samples, concatenate
from velotie.science.series import Array, Index

MAX_SINGLE_FOLDS = 16
GROUPS = 5
BLOCK_M = 50.0
EVIDENCE_ROWS = 6000
MIN_TRAINING_ROWS = 10


class Model(Protocol):
    def predict(self, samples: Samples) -> Array:
        """The natural logarithm of the target, NaN where the model has nothing to go on."""


M = TypeVar("M", bound=Model)


def depth_blocks(md: Array, count: int, block_m: float) -> Index:
    return (md // block_m).astype(np.int64) % count


def block_length(md: Array) -> float:
    """50 m, or less in a short log, so that every fold gets blocks."""
    return float(np.clip(np.ptp(md) / (2 * GROUPS), 1e-3, BLOCK_M))


@dataclass(frozen=True)
class Folds:
    """One fold for each well; or five, of wells in a large field, or of one well's depth blocks."""

    count: int
    wells: list[str] = field(default_factory=list)
    """Empty in a large field, where a well's name alone decides its fold."""
    block_m: float | None = None

    @classmethod
    def over(cls, samples: Samples) -> Self:
        wells = [samples.wells[well] for well in np.unique(samples.well)]
        if len(wells) == 1:
            return cls(GROUPS, wells, block_length(samples.md))
        return cls(len(wells), wells) if len(wells) <= MAX_SINGLE_FOLDS else cls(GROUPS)

    def of(self, samples: Samples) -> Index:
        """Each row's fold, or -1 in a well that trained nothing."""
        if not self.count:
            return np.full(len(samples), -1)
        if not self.wells:
            by_well = [zlib.crc32(name.encode()) % self.count for name in samples.wells]
        else:
            by_well = [self.wells.index(n) if n in self.wells else -1 for n in samples.wells]
        folds = np.array(by_well)[samples.well]
        if self.block_m:
            return np.where(folds < 0, -1, depth_blocks(samples.md, self.count, self.block_m))
        return folds

    def group_of(self, samples: Samples) -> Index:
        folds = self.of(samples)
        return np.where(folds < 0, -1, folds % GROUPS)

    def describe(self) -> str:
        if self.block_m:
            return f"depth blocks of {self.block_m:.0f} m in one well"
        return "each well left out" if self.wells else f"{self.count} folds of wells"


@dataclass(frozen=True)
class Validated(Generic[M]):
    """A model of all the wells, and one without each fold."""

    folds: Folds
    full: M
    left_out: list[M | None]

    def map(self, change: Callable[[M], M]) -> "Validated[M]":
        left_out = [model and change(model) for model in self.left_out]
        return Validated(self.folds, change(self.full), left_out)

    def predict_both(self, samples: Samples) -> tuple[Array, Array]:
        """The prediction, and the blind one."""
        full = self.full.predict(samples)
        return full, full if (self.folds.of(samples) < 0).all() else self.predict_blind(samples)

    def predict_blind(self, samples: Samples) -> Array:
        """Each row from a model that never saw its well."""
        folds = self.folds.of(samples)
        result = np.full(len(samples), np.nan)
        for fold in np.unique(folds):
            if model := (self.full if fold < 0 else self.left_out[fold]):
                rows = folds == fold
                result[rows] = model.predict(samples if rows.all() else samples.take(rows))
        return result


@dataclass(frozen=True)
class Evidence:
    """One method's blind predictions on rows that every method shares."""

    rows: Samples
    blind: Array
    nested: Array
    """(row, group): from a model that saw neither the row's own group nor that one."""
    folds: Folds

    def keys(self) -> Index:
        """Tells a row from its copy that has lost some logs."""
        return self.rows.keys() ^ (self.rows.suites() << 58)

    def as_logged(self) -> Index:
        """The rows that are not such copies, by well and depth."""
        richest_first = np.argsort(-self.rows.suites(), kind="stable")
        return richest_first[np.unique(self.rows.keys()[richest_first], return_index=True)[1]]

    def take(self, rows: Index) -> "Evidence":
        return Evidence(self.rows.take(rows), self.blind[rows], self.nested[rows], self.folds)

    def with_relation(self, values: Array) -> "Evidence":
        """The evidence of a fixed relation, which no well trains."""
        return replace(self, blind=values, nested=np.repeat(values[:, None], GROUPS, axis=1))


def validate(
    train: Callable[[Samples], M | None],
    samples: Samples,
    always: Sequence[str] = (),
    rival: Callable[[Samples], M | None] | None = None,
    margin: float = 0.0,
) -> tuple[Validated[M], Evidence] | None:
    """Train a method on all rows and on every blind subset. None if it can learn nothing.

    The evidence holds each row twice: as logged, and without some logs (never those in `always`),
    so that errors are known for the poorer suites of older wells too. A `rival` way to train
    takes over where it does better, as judged for each group on the other groups alone, or
    where `train` leads by less than the `margin`, a fraction of the error.
    """
    folds = Folds.over(samples)
    fewer = samples.thinned(EVIDENCE_ROWS // len(np.unique(samples.well)))
    poorer = fewer.impoverished(keep=always)
    rows = concatenate([fewer, poorer.take(poorer.suites() != fewer.suites())])
    nested = _nested(train, fewer, rows, folds)
    by_group, overall = [train] * GROUPS, train
    if rival:
        other = _nested(rival, fewer, rows, folds)
        misses = [np.abs(each - rows.target[:, None])[: len(fewer)] for each in (nested, other)]
        gain = np.nansum((1 + margin) * misses[0] - misses[1], axis=0)
        nested = np.where(gain > 0, other, nested)
        by_group = [rival if own > 0 else train for own in gain]
        overall = rival if gain.sum() > 0 else train

    full = _attempt(overall, samples)
    if full is None:
        return None
    fold = folds.of(samples)
    left_out = [
        _attempt(by_group[each % GROUPS], samples.take(fold != each)) for each in range(folds.count)
    ]
    validated = Validated(folds, full, left_out)
    blind = validated.predict_blind(rows)
    shared = {name for names in PREDICTORS.values() for name in names}
    rows = replace(rows, columns={k: v for k, v in rows.columns.items() if k in shared})
    return validated, Evidence(rows, blind, nested, folds)


def _attempt(train: Callable[[Samples], M | None], rows: Samples) -> M | None:
    return train(rows) if len(rows) >= MIN_TRAINING_ROWS else None


def _nested(
    train: Callable[[Samples], Model | None], samples: Samples, rows: Samples, folds: Folds
) -> Array:
    """(row, group): from a model that saw neither the row's own group nor that one."""
    group, row_group = folds.group_of(samples), folds.group_of(rows)
    nested = np.full((len(rows), GROUPS), np.nan)
    for pair in combinations(np.unique(group), 2):
        if model := _attempt(train, samples.take(~np.isin(group, pair))):
            scored = np.flatnonzero(np.isin(row_group, pair))
            nested[scored, sum(pair) - row_group[scored]] = model.predict(rows.take(scored))
    return nested
