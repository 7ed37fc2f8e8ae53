"""The files that belong to the whole field: its pages and its tables."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from pydantic import ValidationError

from velotie.formats.tables.write import write_csv
from velotie.report import html
from velotie.report.packing import script_json
from velotie.report.pages import calibration, changes, field, well
from velotie.report.pages.provenance import UsedSettings
from velotie.report.results import WellResults
from velotie.report.summaries import FieldSummaries
from velotie.storage.record import FIELD
from velotie.storage.result import Result
from velotie.storage.store import DamagedResult, Store

PROMISED_TABLES = {
    "faust": "structural_unit formation kr1 kr2 kr3 overburden_m r samples wells",
    "blind": "well target method samples mape_pct rmse bias coverage",
    "ties": "well correlation held_out_correlation shift_ms phase_deg pep start_ms end_ms verdict",
    "net_pay": "well formation method net_m gross_m net_to_gross",
    "anisotropy": "well depth_m vp delta_vsp eta_vsp",
}
_FAILED_WELLS_PLOTTED = 12  # more would make the field's pages wait on a mass failure


def field_result(store: Store, found: FieldSummaries, settings: UsedSettings) -> Result:
    made = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    pages = {
        "index.html": field.page(found, settings, _last_scorecard(store, found), made),
        "calibration.html": calibration.page(found, _fits(store, found), settings, made),
        "assets/field.js": _well_list(found),
        **html.assets(),
        **_unfinished_pages(store, found, settings),
    }
    files = {f"report/{name}": content for name, content in pages.items()}
    files |= _tables(found.tables) | _out_of_date(found)
    return Result(details=changes.scorecard(found), files=files)


def _last_scorecard(store: Store, found: FieldSummaries) -> changes.Scorecard:
    record = found.records.get((FIELD, "report.publish"))
    with suppress(DamagedResult, ValidationError):
        if record and record.result:
            return store.read(record).details_as(changes.Scorecard)
    return {}


def _tables(tables: Mapping[str, list[dict[str, Any]]]) -> dict[str, bytes]:
    files = {}
    for name in {**PROMISED_TABLES, **{name: rows for name, rows in tables.items() if rows}}:
        rows, promised = tables.get(name, []), PROMISED_TABLES.get(name, "").split()
        columns = list(dict.fromkeys([*promised, *(key for row in rows for key in row)]))
        files[f"tables/{name}.csv"] = write_csv(columns, (map(row.get, columns) for row in rows))
    return files


def _fits(store: Store, found: FieldSummaries) -> dict[str, Result]:
    records = {stage: found.records.get((FIELD, f"{stage}.fit")) for stage in calibration.FITS}
    return {stage: store.read(r) for stage, r in records.items() if r and r.state == "done"}


def _well_list(found: FieldSummaries) -> bytes:
    """What a well's page cannot hold itself: its neighbours, and whether it is out of date."""
    wells = [
        {"name": name, "slug": slug, "href": found.link(name).href}
        | ({"outOfDate": why} if (why := found.why_out_of_date(name)) else {})
        for name, slug in found.slugs.items()
    ]
    return (
        f"window.FIELD = {script_json({'name': found.overview.name, 'wells': wells})};\n".encode()
    )


def _unfinished_pages(
    store: Store, found: FieldSummaries, settings: UsedSettings
) -> dict[str, bytes]:
    pages: dict[str, bytes] = {}
    plotted = 0
    for name in filter(found.is_unfinished, found.overview.wells):
        states, slug, current = found.overview.wells[name], found.slugs[name], None
        if states["ingest"].state == "done" and plotted < _FAILED_WELLS_PLOTTED:
            done = [
                found.records[name, s] for s, status in states.items() if status.state == "done"
            ]
            with suppress(DamagedResult):
                current, plotted = WellResults.read(store, name, slug, done), plotted + 1
        if states["report"].state == "failed":
            current = None  # drawing it is what failed
        pages[found.link(name).href] = well.unfinished_page(
            name, slug, states, current, found.has_page(name), settings
        )
    return pages


def _out_of_date(found: FieldSummaries) -> dict[str, bytes]:
    lines = [
        f"{slug}.las: {why}\n"
        for name, slug in found.slugs.items()
        if found.has_page(name) and (why := found.why_out_of_date(name))
    ]
    heading = "These files are kept from an earlier run.\n\n"
    return {"las/OUT_OF_DATE.txt": "".join([heading, *lines]).encode()} if lines else {}
