"""What a log's header says about its well."""

import re

from velotie.formats.logs.depth import header_number
from velotie.formats.logs.model import Item, Label, Run
from velotie.formats.nulls import NULLS
from velotie.formats.text import number
from velotie.formats.units import factor, unit_key
from velotie.formats.well_names import is_rounded, stated, wellbore_names

_FACTS = {
    "kb": "EKB KB KBE EKBR RKB RTE EREF EDF DF DFE ELEV",
    "ground": "EGL GL GLE",
    "water_depth": "WD WDEP WATD WDMS",
    "x": "XCOORD X XWELL X_COORD XCOO EAST EASTING UTMX",
    "y": "YCOORD Y YWELL Y_COORD YCOO NORTH NORTHING UTMY",
}


def label_of(header: dict[str, Item]) -> Label:
    def given(*names: str) -> list[str]:
        return [text for n in names if n in header and (text := stated(header[n].value))]

    # The wellbore's name tells a sidetrack from its parent, which WELL may not.
    names = given("WBN", "WELL", "WN")
    if given("WBN"):
        names = wellbore_names(names)
        names = names[1:] if names[1:] and len(names[0]) < len(names[1]) else names
    identifiers = (text for text in given("UWI", "API", "APIN", "UWID") if not is_rounded(text))
    return Label(names[0] if names else None, tuple(identifiers))


def facts_of(run: Run, depth_unit_m: float) -> dict[str, float]:
    """In metres. Zero stands for "not given" in these headers."""
    facts = {}
    for fact, names in _FACTS.items():
        for name in names.split():
            value = _length(run, name, depth_unit_m)
            of_ground = (
                name == "ELEV" and value and "ground" in run.header[name].description.lower()
            )
            if value and not of_ground and (fact not in ("x", "y") or abs(value) > 360):
                facts[fact] = value
                break
    above, datum = (_length(run, name, depth_unit_m) for name in ("APD", "EPD"))
    from_sea = re.search("MSL|SEA", run.header.get("PDAT", Item("")).value.upper())
    if "kb" not in facts and above and (datum or from_sea):
        facts["kb"] = above + (datum or 0)
    if facts.get("ground", 0) < 0 and from_sea:
        facts.setdefault("water_depth", -facts.pop("ground"))
    return facts


def bit_size(run: Run) -> tuple[float, str] | None:
    """The header's bit size and its unit, if it gives exactly one."""
    for name in ("BS", "BIT", "BITSIZE"):
        if (value := header_number(run, name)) and value > 0:
            return value, run.header[name].unit
    return None


def _length(run: Run, name: str, default_m: float) -> float | None:
    if name not in run.header:
        return None
    value, unit = header_number(run, name), run.header[name].unit
    if value is None and (both := re.fullmatch(r"([-\d.]+)\s*(\D+)", run.header[name].value)):
        value, unit = number(both[1]), both[2]
    scale = factor(unit, "length") if unit_key(unit) else default_m
    if not value or value != value or not scale or value in NULLS:
        return None
    return value * scale
