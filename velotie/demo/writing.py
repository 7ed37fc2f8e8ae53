"""The demo's text files: tables, and LAS as four logging companies might have saved it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from velotie.science.series import Array
from velotie.science.units import FOOT_M

_NULL = -999.25
_FEET = ("DEPT", "F", 1 / FOOT_M)

# Each curve's mnemonic, its unit, and the factor to that unit.
_WIRELINE = {
    "MD": ("DEPT", "M", 1.0),
    "CALI": ("CALI", "IN", 1.0),
    "BS": ("BS", "IN", 1.0),
    "GR": ("GR", "GAPI", 1.0),
    "SP": ("SP", "MV", 1.0),
    "RDEP": ("LLD", "OHMM", 1.0),
    "RSHA": ("SFL", "OHMM", 1.0),
    "RES_HR": ("RES_HR", "OHMM", 1.0),
    "RHOB": ("RHOB", "G/C3", 1.0),
    "NPHI": ("NPHI", "V/V", 1.0),
    "PEF": ("PEF", "B/E", 1.0),
    "DT": ("DT", "US/F", 1.0),
    "DTS": ("DTS", "US/F", 1.0),
}
_CHANGES: dict[str, dict[str, tuple[str, str, float]]] = {
    "wireline": {},
    "metric": {
        "CALI": ("HCAL", "MM", 25.4),
        "BS": ("BS", "MM", 25.4),
        "RHOB": ("RHOZ", "K/M3", 1000),
        "DT": ("DTCO", "US/M", 1 / FOOT_M),
        "DTS": ("DTSM", "US/M", 1 / FOOT_M),
    },
    "feet": {"MD": _FEET, "NPHI": ("TNPH", "PU", 100), "DT": ("AC", "US/FT", 1)},
    "old": {"MD": _FEET, "RDEP": ("ILD", "OHM-M", 1), "RSHA": ("SN", "OHM-M", 1)},
}


def las_text(well: str, curves: Mapping[str, Array], dialect: str = "wireline") -> str:
    """`curves` starts with MD."""
    styles = [(_WIRELINE | _CHANGES[dialect])[name] for name in curves]
    table = np.column_stack(list(curves.values())) * [factor for _, _, factor in styles]
    depth, unit = table[:, 0], styles[0][1]
    header = [
        "~Version",
        "VERS. 2.0 : CWLS log ASCII standard",
        "WRAP. NO : One line for each depth",
        "~Well",
        f"STRT.{unit} {depth[0]:.4f} : First depth",
        f"STOP.{unit} {depth[-1]:.4f} : Last depth",
        f"STEP.{unit} {depth[1] - depth[0]:.6f} : Step",
        f"NULL. {_NULL} : No value",
        f"WELL. {well} : Well",
        "FLD . Synthetic data : Field",
        "~Curve",
        *(f"{mnemonic}.{curve_unit} :" for mnemonic, curve_unit, _ in styles),
        "~ASCII\n",
    ]
    rows = (" %10.4f" * len(styles) + "\n") * len(table)
    return "\n".join(header) + rows % tuple(np.nan_to_num(table, nan=_NULL).ravel().tolist())


def write_table(path: Path, columns: str, rows: Iterable[Sequence[Any]]) -> None:
    lines = [",".join(c if isinstance(c, str) else f"{c:.3f}" for c in row) for row in rows]
    write_text(path, "\n".join([columns, *lines, ""]))


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
