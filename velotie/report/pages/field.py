"""The field page: what needs attention, what changed, and how good the logs are."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from velotie.report import colours, glance, html
from velotie.report.blocks import (
    Badge,
    Block,
    Correlation,
    Figure,
    Figures,
    Folded,
    Row,
    Section,
    Table,
    Text,
    counted,
    words,
)
from velotie.report.pages import attention, provenance, scores
from velotie.report.pages.provenance import UsedSettings
from velotie.report.plots import Axis, Chart, Series
from velotie.report.summaries import FieldSummaries
from velotie.storage.schema.overview import Change

_MARKS = {"done": "✓", "skipped": "–", "failed": "✕", "blocked": "■", "stale": "↻"}
_CORRELATED = 6
_OWN_SETTINGS = "Settings for one well are on its page."


def page(field: FieldSummaries, settings: UsedSettings, made: str) -> bytes:
    overview = field.overview
    states = Counter(map(field.state, overview.wells))
    facts = [counted(len(overview.wells), "well"), *(f"{n} {s}" for s, n in states.items())]
    sections = [
        attention.section(field),
        _changes(field, made),
        Section("quality", "Log quality", [_headline(field), *scores.blocks(field)]),
        Section("wells", "Wells", [_wells(field)]),
        Section("coverage", "Map and coverage", [Row([_map(field), _coverage(field)])]),
        _correlation(field),
        provenance.section(settings, Text(_OWN_SETTINGS, "note"), files(field)),
    ]
    return html.render(overview.name or "Field", [*facts, f"run of {made}"], sections)


def files(field: FieldSummaries) -> Folded:
    found = sorted(field.overview.files, key=lambda file: file.state != "refused")
    tally = ", ".join(f"{n} {state}" for state, n in Counter(f.state for f in found).items())
    table = Table.of("", found, {"path": "File", "state": "State", "reason": "Reason"})
    return Folded(f"Files: {tally}", [table])


def _changes(field: FieldSummaries, made: str) -> Section:
    overview = field.overview
    by_well: dict[str, list[Change]] = defaultdict(list)
    for change in overview.changes:
        by_well[change.well].append(change)
    fits = [change.step.removesuffix(".fit") for change in by_well.pop("", [])]
    rows: list[list[Any]] = [[well, "removed from the field", ""] for well in overview.removed]
    for well, changes in by_well.items():
        stages = dict.fromkeys(words(change.step.partition(".")[0]) for change in changes)
        rows.append([field.link(well), _cause(changes[0]), ", ".join(stages)])
    causes = Counter(row[1] for row in rows).most_common(4)
    told = [f"{counted(count, 'well')}: {cause}." for cause, count in causes]
    if fits:
        told.append(f"Models fitted again: {', '.join(fits)}.")
    when = f"In the run of {made}. A later run that changes nothing leaves this page as it is."
    blocks: list[Block] = [Text(" ".join(told) or "No result changed."), Text(when, "note")]
    if rows:
        blocks.append(Folded("Well by well", [Table("", ["Well", "Why", "Computed"], rows)]))
    return Section("changes", "What changed", blocks)


def _cause(first: Change) -> str:
    if (first.step, first.why) == ("ingest", "not computed yet"):
        return "new"
    return f"{first.why.replace('.fit', ' model')} (from {first.step.partition('.')[0]})"


def _headline(field: FieldSummaries) -> Figures:
    figures = []
    for target, name in scores.LOGS.items():
        if rows := scores.by_method(field, target).get("final"):
            label = f"blind error of the {name.lower()}, {counted(len(rows), 'well')}"
            figures.append(Figure(f"{scores.mean(rows, 'mape_pct'):.1f}%", label))
            if target == "DT" and np.isfinite(inside := scores.mean(rows, "coverage")):
                figures.append(Figure(f"{inside:.0%}", "of it inside P10–P90 (80% is right)"))
    sonic = [field.of(well, "sonic").facts for well in field.overview.wells]
    measured, modelled = (
        sum(float(facts.get(key) or 0) for facts in sonic) / 1000
        for key in ("dt_measured_m", "dt_modelled_m")
    )
    if measured or modelled:
        figures.append(
            Figure(f"{modelled:,.1f} km", f"sonic modelled, {measured:,.1f} km measured")
        )
    if ties := Counter(row["verdict"] for row in field.tables.get("ties", [])):
        label = f"ties good ({ties['fair']} fair, {ties['poor']} poor)"
        figures.append(Figure(f"{ties['good']} of {ties.total()}", label))
    return Figures(figures)


def _wells(field: FieldSummaries) -> Table:
    wells = field.overview.wells
    stages = [
        stage
        for stage in next(iter(wells.values()), {})
        if any(states[stage].state != "skipped" for states in wells.values())
    ]
    blind = {row["well"]: row["mape_pct"] for row in scores.by_method(field, "DT").get("final", [])}
    rows = []
    for well, states in wells.items():
        sonic, tie = field.of(well, "sonic").facts, field.of(well, "tie").facts
        measured, modelled = (float(sonic.get(f"dt_{k}_m") or 0) for k in ("measured", "modelled"))
        state, verdict = field.state(well), str(tie.get("verdict", ""))
        row: dict[str, Any] = {
            "well": field.link(well),
            "state": Badge(state, state, field.why_out_of_date(well) or ""),
            "modelled": round(100 * modelled / (measured + modelled)) if sonic else None,
            "blind": blind.get(well),
            "verdict": Badge(verdict, verdict) if verdict else None,
            "r": tie.get("held_out_correlation"),
            "warnings": sum(len(field.of(well, stage).warnings) for stage in states),
        }
        for stage in stages:
            found = states[stage]
            title = f"{found.state}: {found.reason}" if found.reason else found.state
            row[stage] = Badge(_MARKS[found.state], f"mark {found.state}", title)
        rows.append(row)
    columns = {"well": "Well", "state": "State", **{stage: words(stage) for stage in stages}}
    columns |= {"modelled": "DT modelled, %", "blind": "DT blind error, %", "verdict": "Tie"}
    columns |= {"r": "Held-out R", "warnings": "Warnings"}
    key = "   ".join(f"{mark} {state}" for state, mark in _MARKS.items())
    table = Table.of("", rows, columns)
    return Table("", table.headings, table.rows, f"{key}. Point at a mark for its reason.", "wide")


def _places(field: FieldSummaries) -> dict[str, tuple[float, float]]:
    facts = {well: field.of(well, "ingest").facts for well in field.overview.wells}
    return {
        well: (float(x), float(y))
        for well, known in facts.items()
        if (x := known.get("x_m")) is not None and (y := known.get("y_m")) is not None
    }


def _map(field: FieldSummaries) -> Block:
    if not (places := _places(field)):
        return Text("There is no map, as no well has coordinates. Give them in `headers`.", "note")
    kinds = {"measured sonic": colours.BLUE, "no sonic": colours.ORANGE, "not done": colours.INK}
    groups = defaultdict(list)
    for well in places:
        sonic = "measured sonic" if "Sonic" in field.of(well, "report").facts else "no sonic"
        groups["not done" if field.is_unfinished(well) else sonic].append(well)
    series = []
    for kind, wells in groups.items():
        x, y = np.array([places[well] for well in wells]).T / 1000
        links = [field.link(well).href for well in wells]
        series.append(Series(x, y, kind, kinds[kind], "markers", wells, links))
    missing = len(field.overview.wells) - len(places)
    note = f"{counted(missing, 'well')} without coordinates." if missing else ""
    east, north = Axis("Easting, km"), Axis("Northing, km")
    return Chart("Wellheads", east, north, series, note, (470, 420), same_scale=True, named=True)


def _coverage(field: FieldSummaries) -> Table:
    rows = [
        [field.link(well), *(glance.coverage(facts.get(label)) for label in glance.COVERED)]
        for well in field.overview.wells
        if (facts := field.of(well, "report").facts)
    ]
    note = "Each bar runs from the top of the well's logs to their base."
    return Table("Measured curves", ["Well", *glance.COVERED], rows, note, "grow")


def _correlation(field: FieldSummaries) -> Section | None:
    """At first it shows wells with tops, spread along the field's long axis."""
    wells = [well for well in field.overview.wells if not field.is_unfinished(well)]
    if not wells:
        return None
    places = _places(field)
    order = [w for w in wells if field.of(w, "report").facts.get("tops")]
    order = order if len(order) > 2 else wells
    if len(placed := [well for well in order if well in places]) > 2:
        xy = np.array([places[well] for well in placed])
        along = xy @ np.linalg.eigh(np.cov(xy.T))[1][:, -1]
        order = [placed[at] for at in np.argsort(along)] + [w for w in order if w not in places]
    picked = np.unique(np.linspace(0, len(order) - 1, _CORRELATED).round().astype(int))
    chosen = [wells.index(order[at]) for at in picked]
    panel = Correlation([(well, field.slugs[well]) for well in wells], chosen)
    return Section("correlation", "Correlation", [panel])
