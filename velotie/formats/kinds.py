"""What kind of file this is, from its content."""

from pathlib import Path
from typing import cast

from velotie.errors import FileError
from velotie.formats.logs import LogOptions, log_format, read_labels
from velotie.formats.options import FileOptions
from velotie.formats.tables import Kind, Table, read_tables
from velotie.formats.tables.wide import WIDE_TOPS
from velotie.formats.text import read_bytes

SEISMIC_SUFFIXES = frozenset({".sgy", ".segy", ".seg"})

_MOST_PICKS = 500  # in one well; a log with a column of zone names has more rows
_IN_NAME = {
    "checkshots": ("checkshot", "check_shot", "check shot", "timedepth", "time_depth", "tdr"),
    "survey": ("survey", "deviation", "_dev", ".dev", "path", "trajector"),
    "tops": ("tops", "picks", "marker", "strat"),
    "headers": ("header", "heads"),
    "core": ("core", "plug"),
}


def guess_kind(path: Path, options: FileOptions) -> str:
    """`logs`, `seismic` or a kind of table. Where nothing fits, the name's hint, else FileError."""
    if path.suffix.lower() in SEISMIC_SUFFIXES:
        return "seismic"
    read_bytes(path, 1)
    if log_format(path) != "table":
        return "logs"
    place = (path.name.casefold(), path.parent.name.casefold())
    hinted = [k for name in place for k, words in _IN_NAME.items() if any(w in name for w in words)]
    found: dict[str, list[Table]] = {}
    refused: list[str] = []
    for kind in dict.fromkeys([*hinted[:1], "tops", "survey", "checkshots", "headers", "core"]):
        try:
            tables = read_tables(path, cast(Kind, kind), options)
        except FileError as error:
            refused += [] if error.cause.startswith("no rows under") else [kind]
            continue
        if WIDE_TOPS in tables[0].warnings and kind not in hinted:
            continue  # any table of wells could be read so
        found[kind] = tables
        if _is_sure(kind, found[kind], hinted):
            return kind
    try:
        if read_labels(path, LogOptions(**vars(options)))[0].surely_logs:
            return "logs"
    except FileError as error:
        if not (found or hinted or refused):
            if not error.cause.startswith("no depth column"):
                raise
            cause = "it has no headings of logs, tops, check shots, a survey, well headers or core"
            raise FileError(path, cause) from None
    likeliest = [*(kind for kind in hinted if kind in found), *found, *hinted, *refused, "logs"]
    return likeliest[0]


def _is_sure(kind: str, tables: list[Table], hinted: list[str]) -> bool:
    roles = {role for table in tables for role in table.numbers}
    longest = max(len(values) for table in tables for values in [[], *table.numbers.values()])
    if kind == "tops":
        names = [name for table in tables[:1] for name in table.texts.get("top", [])]
        varied = 3 * len(set(names)) > len(names)
        return longest <= _MOST_PICKS and varied and (kind in hinted or "checkshots" not in hinted)
    if kind == "survey":
        return {"inclination", "azimuth"} <= roles and (
            kind in hinted or longest <= 4 * _MOST_PICKS
        )
    if kind == "core":
        return kind in hinted or bool(roles & {"grain_density", "ucs", "e_static"})
    return kind in hinted or longest <= (1 if kind == "headers" else _MOST_PICKS)
