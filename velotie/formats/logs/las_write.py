"""LAS 2.0, unwrapped. The data block is built as an array of characters, for speed."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velotie.formats.logs.model import Array, Curve, Item

NULL = -999.25
_DIGITS = np.array([list(f"{n:04d}".encode()) for n in range(10_000)], np.uint8).view("u4")[:, 0]
_REQUIRED = {
    "COMP": "Company",
    "WELL": "Well",
    "FLD": "Field",
    "LOC": "Location",
    "CTRY": "Country",
    "SRVC": "Service company",
    "DATE": "Log date",
    "UWI": "Unique well identifier",
}


def write_las(
    md: ArrayLike,
    curves: Mapping[str, Curve],
    *,
    well: str,
    uwi: str | None = None,
    field: str = "",
    depth_unit: str = "m",
    parameters: Mapping[str, tuple[float | str, str, str]] | None = None,
    other: str = "",
) -> bytes:
    """A whole file. Values keep six significant digits at their curve's usual size.

    parameters: (value, unit, description) by mnemonic.
    """
    depth = np.asarray(md, np.float64)
    steps = np.diff(np.round(depth, 5))
    step = steps.mean() if steps.size and np.ptp(steps) < 2.5e-5 else 0.0
    unit = {"m": "M", "ft": "FT"}.get(depth_unit, depth_unit)
    ends = (depth[0], depth[-1]) if depth.size else (0.0, 0.0)
    given = {"WELL": well, "UWI": uwi or "", "FLD": field}
    sections = {
        "Version": [
            Item("VERS", "", "2.0", "CWLS log ASCII standard, version 2.0"),
            Item("WRAP", "", "NO", "One line per depth step"),
        ],
        "Well": [
            Item("STRT", unit, f"{ends[0]:.5f}", "First depth"),
            Item("STOP", unit, f"{ends[1]:.5f}", "Last depth"),
            Item("STEP", unit, f"{step:.5f}", "Step"),
            Item("NULL", "", str(NULL), "Null value"),
            *(Item(name, "", given.get(name, ""), text) for name, text in _REQUIRED.items()),
        ],
        "Curve": [
            Item("DEPT", unit, "", "Measured depth"),
            *(Item(name, c.unit, "", c.description) for name, c in curves.items()),
        ],
        "Parameter": [
            Item(name, unit, value if isinstance(value, str) else f"{value:.10g}", text)
            for name, (value, unit, text) in (parameters or {}).items()
        ],
    }
    lines = []
    for title, items in sections.items():
        lines += [f"~{title} information", *map(_line, items)] if items else []
    if other:
        lines += ["~Other information", *(line.lstrip("~# \t") for line in other.splitlines())]
    columns = [_characters(depth, 5)]
    columns += [_characters(np.asarray(c.values, np.float64)) for c in curves.values()]
    ending = np.broadcast_to(np.frombuffer(b"\r\n", np.uint8), (depth.size, 2))
    return "\r\n".join([*lines, "~ASCII", ""]).encode() + np.hstack([*columns, ending]).tobytes()


def _line(item: Item) -> str:
    name = re.sub(r"[\s.:]+|^[~#]", "_", item.name)
    unit = re.sub(r"[\s:]+", "", unicodedata.normalize("NFKC", item.unit).replace("μ", "u"))
    value, text = " ".join(item.value.split()), " ".join(item.description.replace(":", ";").split())
    return f" {name:<11}.{unit:<8} {value:<20} : {text}"


def _characters(values: Array, decimals: int | None = None) -> NDArray[np.uint8]:
    """Right-aligned fixed-point text, one row for each value, with a leading space."""
    known = np.isfinite(values)
    sizes = np.abs(values[known])
    if decimals is None:
        sample = sizes[:: sizes.size // 500 + 1]
        usual = np.median(sample[sample > 0]) if sample.any() else 1.0
        whole = bool((sizes == np.rint(sizes)).all())
        decimals = 2 if whole else int(np.clip(5 - np.floor(np.log10(usual)), 2, 12))
    values = np.where(known, values, NULL)
    largest = np.abs(values).max(initial=1)
    if largest >= 10.0 ** (17 - decimals):
        text = "".join(f"{value:16.7e}" for value in values.tolist())
        return np.frombuffer(text.encode(), np.uint8).reshape(-1, 16)
    scaled = np.rint(np.abs(values) * 10.0**decimals).astype(np.int64)
    places = max(len(str(scaled.max(initial=0))), decimals + 1)
    groups, rest = np.empty((values.size, (places + 3) // 4), "u4"), scaled
    for group in reversed(range(groups.shape[1])):
        quotient = rest // 10_000
        groups[:, group], rest = _DIGITS[rest - quotient * 10_000], quotient
    digits, front = groups.view(np.uint8)[:, -places:], places - decimals
    out = np.full((values.size, places + 3), ord(" "), np.uint8)
    out[:, 2 : 2 + front], out[:, 2 + front] = digits[:, :front], ord(".")
    out[:, 3 + front :] = digits[:, front:]
    blanks = np.zeros(values.size, np.intp)
    for place in range(front - 1):
        leading = scaled < 10 ** (places - 1 - place)
        out[leading, 2 + place] = ord(" ")
        blanks += leading
    negative = np.flatnonzero((values < 0) & (scaled > 0))
    out[negative, 1 + blanks[negative]] = ord("-")
    return out
