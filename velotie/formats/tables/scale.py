"""A table's numbers in canonical units."""

import re

from velotie.formats.options import FileOptions
from velotie.formats.tables.layout import DEPTHS, Layout
from velotie.formats.tables.model import Table
from velotie.formats.tables.preamble import Preamble
from velotie.formats.tables.roles import QUANTITIES, read_heading, role_named
from velotie.formats.units import factor, unit_key

_LONGEST_TIME_S = 15


def convert_units(table: Table, layout: Layout, preamble: Preamble, options: FileOptions) -> None:
    """A unit comes from the field file, the heading, the preamble, a like column or the values."""
    given = {role_named(name, table.kind): unit for name, unit in options.units.items()}
    lengths = [r for r in layout.units if QUANTITIES[r] == "length" and r not in ("x", "y")]
    depth_unit = next((layout.units[r] for r in lengths if factor(layout.units[r], "length")), None)
    for role in ("depth_unit", "depth_type"):
        if len(said := {text.casefold() for text in table.texts.get(role, ()) if text}) > 1:
            table.problem = f"one well's depths are given as both {' and '.join(sorted(said))}"
            return
    depth_unit = next(
        (u for u in table.texts.pop("depth_unit", ()) if factor(u, "length")), depth_unit
    )
    for role, values in table.numbers.items():
        quantity, title = QUANTITIES[role], layout.titles[layout.columns[role]]
        family = "xy" if role in ("x", "y") else "depth" if quantity == "length" else quantity
        unit = given.get(role) or options.unit_of(title, family)
        if family == "xy":
            unit = unit or given.get("x") or given.get("y")
        if unit and factor(unit, quantity) is None:
            table.problem = f"the field file gives {role} the unit '{unit}', which is no {quantity}"
            return
        if quantity == "length" and "srd" in title.casefold():
            table.warnings.append(f"the seismic datum in '{title}' is taken as sea level")
        heading = layout.units.get(role, "")
        if not unit and unit_key(heading) and factor(heading, quantity) is None:
            table.warnings.append(f"'{heading}' in the heading {title} is not a known unit")
            heading = ""
        unit = unit or heading or preamble.units.get(family)
        unit = unit or (depth_unit if family == "depth" else None)
        if not unit and quantity == "length":
            table.unitless.append(role)
            continue
        if not unit:
            unit = _inferred(role, max(abs(value or 0) for value in values))
            if quantity != "angle":
                remarks = table.warnings if quantity == "pressure" else table.notes
                remarks.append(f"{title or role} has no unit; its values suggest {unit}")
        if (scale := factor(unit, quantity) or 1) != 1:
            values[:] = [None if value is None else value * scale for value in values]
            table.notes.append(f"{title or role} converted from {unit}")
    _apply_depth_type(table)
    if preamble.vertical and table.numbers.keys() & DEPTHS == {"md"} and not options.columns:
        title = layout.titles[layout.columns["md"]]
        if not re.search(r"(?i)md|meas", title):
            table.warnings.append(
                f"'{title}' is read as measured depth, but the text above it speaks of vertical "
                "depth. If it is that, name it as `tvd` or `tvdss` under `columns`."
            )
    if "time" in table.numbers and preamble.time_role:
        table.numbers.setdefault(preamble.time_role, table.numbers.pop("time"))


def _apply_depth_type(table: Table) -> None:
    """A column may say that the one headed "Depth" is not measured depth."""
    heading = read_heading(next(filter(None, table.texts.pop("depth_type", ())), ""), table.kind)
    if (
        heading
        and heading.role in DEPTHS
        and heading.role not in table.numbers
        and "md" in table.numbers
    ):
        table.numbers[heading.role] = table.numbers.pop("md")
        table.unitless = [heading.role if role == "md" else role for role in table.unitless]


def _inferred(role: str, largest: float) -> str:
    return {
        "time": "s" if largest < _LONGEST_TIME_S else "ms",
        "fraction": "%" if largest > 1 else "v/v",
        "density": "kg/m3" if largest > 100 else "g/cm3",
        "pressure": ("GPa" if largest < 200 else "MPa") if role == "e_static" else "MPa",
        "permeability": "mD",
        "angle": "deg",
    }[QUANTITIES[role]]
