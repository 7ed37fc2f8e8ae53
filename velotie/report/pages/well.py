"""A well's page, and the page of a well whose run did not finish."""

from collections import defaultdict
from collections.abc import Mapping

from velotie.report import html
from velotie.report.blocks import Badge, Link, Notice, Notices, Section, Table, Text, notes, words
from velotie.report.pages import provenance
from velotie.report.pages.provenance import UsedSettings
from velotie.report.panels import anisotropy, composite, geomechanics, quality, thin_beds, tie, vsp
from velotie.report.results import WellResults
from velotie.storage.schema.overview import StageState
from velotie.storage.schema.sonic import SOURCES, FinalLogs
from velotie.storage.schema.tie import Tie

_PANELS = (composite, quality, tie, geomechanics, thin_beds, vsp, anisotropy)


def page(well: WellResults, skipped: Mapping[str, str], settings: UsedSettings) -> bytes:
    """`skipped` has the reason for each stage that the well lacks the data for."""
    stages_by_reason = defaultdict(list)
    unasked = {reason for stage, reason in skipped.items() if stage not in settings}
    for stage, reason in skipped.items():
        if reason not in unasked:  # that nobody asked for a stage is no news
            stages_by_reason[reason].append(words(stage))
    notices = _warnings(well) + [
        Notice("skipped", "Skipped", f"{', '.join(stages)}: {reason}")
        for reason, stages in stages_by_reason.items()
    ]
    logs, *others = (module.panel(well) for module in _PANELS)
    sections = [
        logs,
        Section("notes", "Notes", [Notices(notices)]) if notices else None,
        *others,
        provenance.section(settings, *_files(well)),
    ]
    return html.render(well.name, _facts(well), sections, root="../", slug=well.slug)


def unfinished_page(
    name: str,
    slug: str,
    states: Mapping[str, StageState],
    current: WellResults | None,
    has_old_page: bool,
    settings: UsedSettings,
) -> bytes:
    """`current` holds the results of the stages that did finish."""
    causes = [
        Notice("failed", "Failed", f"{words(stage)}: {status.reason}")
        for stage, status in states.items()
        if status.state == "failed"
    ]
    if not causes:
        last = states["report"]
        causes = [Notice(last.state, last.state.capitalize(), last.reason or "")]
    if has_old_page:
        old = Link("The last good page", f"../wells/{slug}.html")
        causes.append(Notice("stale", "Out of date", f"and las/{slug}.las are kept.", [old]))
    advice = "Mend the cause, then run again. It computes only what is missing."
    marks = [Badge(status.state, status.state, status.reason or "") for status in states.values()]
    stages = Table("", [words(stage) for stage in states], [marks])
    shared = Text("These are the field's settings, without any for this well alone.", "note")
    sections = [
        Section("state", "Not finished", [Notices(causes), Text(advice), stages]),
        *(module.panel(current) for module in (composite, quality) if current),
        provenance.section(settings, shared, *(_files(current) if current else ())),
    ]
    return html.render(name, _facts(current) if current else (), sections, root="../", slug=slug)


def _warnings(well: WellResults) -> list[Notice]:
    return [
        Notice("fair", words(stage), warning)
        for stage, result in well.stages.items()
        for warning in result.summary.warnings
    ]


def _facts(well: WellResults) -> list[str]:
    info = well.info
    facts = [f"{well.md[0]:.0f}–{well.md[-1]:.0f} m MD", f"UWI {info.uwi}" if info.uwi else ""]
    heights = {"KB": info.kb_m, "ground": info.ground_m, "water depth": info.water_depth_m}
    facts += [f"{name} {value:.1f} m" for name, value in heights.items() if value is not None]
    if (sonic := well.details("sonic", FinalLogs)) and "DT" in sonic.logs:
        metres = sonic.logs["DT"].source_m
        measured = sum(m for source, m in metres.items() if SOURCES[source] <= SOURCES["mended"])
        facts.append(f"sonic {measured / (sum(metres.values()) or 1):.0%} measured")
    if tied := well.details("tie", Tie):
        facts.append(f"{tied.figures.verdict} tie")
    return facts


def _files(well: WellResults) -> tuple[Table, Notices]:
    tied = well.details("tie", Tie)
    names = [*well.info.files, *([tied.figures.seismic] if tied else [])]
    return Table("", ["Files"], [[name] for name in names]), notes(well.info.notes, label="Read")
