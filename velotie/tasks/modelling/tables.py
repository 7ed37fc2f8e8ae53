"""Rows as they travel through the store: from each well to a fit, and from a fit to the blend."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import xarray as xr

from velotie.errors import Skip
from velotie.science.prediction.samples import Samples, concatenate
from velotie.science.prediction.validation import GROUPS, MIN_TRAINING_ROWS, Evidence, Folds
from velotie.science.prediction.zones import Zone
from velotie.science.series import Index, evenly
from velotie.storage.result import Result
from velotie.tasks.context import Field

# These bound every fit's time and memory, however large the field.
ROWS_OF_A_WELL = 1500
ROWS_OF_A_FIT = 16_000
WELLS_OF_A_FIT = 160

_POSITION = ("target", "md", "zone", "well")
_NESTED = [f"nested{group}" for group in range(GROUPS)]


def offered_rows(rows: Samples) -> Index:
    return evenly(np.flatnonzero(np.isfinite(rows.target)), ROWS_OF_A_WELL)


def offer(tables: Mapping[str, Samples], nothing: str, details: Any = None) -> Result:
    """What a well gives a fit: a bounded sample of its rows with a target. Else it skips."""
    kept = {
        name: rows.take(chosen)
        for name, rows in tables.items()
        if len(chosen := offered_rows(rows)) >= MIN_TRAINING_ROWS
    }
    if not kept:
        raise Skip(nothing)
    return Result(pack(kept), details)


def training_rows(field: Field[Any], names: Iterable[str]) -> dict[str, Samples]:
    """Each named table, joined over the wells that offered it.

    A large field trains on a sample of wells, drawn by name. Wells with a sonic come first, so
    that there a new well without one changes no model.
    """
    found: dict[str, tuple[list[Samples], list[Samples]]] = {name: ([], []) for name in names}
    drawn = sorted(field.wells, key=lambda well: (zlib.crc32(well.encode()), well))
    for _, result in field.gathered(drawn):
        for name, by_rank in found.items():
            parts = by_rank["DT" not in result.data.attrs]
            if len(parts) < WELLS_OF_A_FIT and (rows := unpack(result, name)):
                parts.append(rows)
        if all(len(first) == WELLS_OF_A_FIT for first, _ in found.values()):
            break
    chosen = {name: (first + rest)[:WELLS_OF_A_FIT] for name, (first, rest) in found.items()}
    return {
        name: concatenate([part.thinned(ROWS_OF_A_FIT // len(parts)) for part in parts])
        for name, parts in chosen.items()
        if parts
    }


def pack(tables: Mapping[str, Samples]) -> xr.Dataset:
    """Tables as variables named `<table>.<column>`. Attributes name their zones and wells."""
    variables, labels = {}, {}
    for name, rows in tables.items():
        columns = {**rows.columns, **{key: getattr(rows, key) for key in _POSITION}}
        for key, values in columns.items():
            variables[f"{name}.{key}"] = xr.Variable(f"rows_{name}", values.astype(np.float32))
        labels[name] = {"zones": [list(zone) for zone in rows.zones], "wells": list(rows.wells)}
    return xr.Dataset(variables, attrs=labels)


def unpack(result: Result, name: str) -> Samples | None:
    if (labels := result.data.attrs.get(name)) is None:
        return None
    columns = {
        str(key).partition(".")[2]: variable.values.astype(float)
        for key, variable in result.data.variables.items()
        if str(key).startswith(f"{name}.")
    }
    target, md, zone, well = (columns.pop(key) for key in _POSITION)
    zones = tuple(Zone(*each) for each in labels["zones"])
    wells = tuple(labels["wells"])
    return Samples(columns, target, md, zone.astype(np.int64), zones, well.astype(np.int64), wells)


def pack_evidence(by_target: Mapping[str, Evidence]) -> xr.Dataset:
    tables = {}
    for target, each in by_target.items():
        predictions = {"blind": each.blind, **dict(zip(_NESTED, each.nested.T, strict=True))}
        tables[target] = replace(each.rows, columns={**each.rows.columns, **predictions})
    data = pack(tables)
    for target, each in by_target.items():
        data.attrs[target]["folds"] = asdict(each.folds)
    return data


def read_evidence(model: Result | None, target: str) -> Evidence | None:
    if model is None or (rows := unpack(model, target)) is None:
        return None
    logs = {name: values for name, values in rows.columns.items() if name.isupper()}
    folds = Folds(**model.data.attrs[target]["folds"])
    return Evidence(replace(rows, columns=logs), rows.column("blind"), rows.matrix(_NESTED), folds)
