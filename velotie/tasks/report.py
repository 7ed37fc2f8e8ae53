"""Writes each well's page and LAS file, then the field's pages and tables."""

from velotie.config.stages.report import Settings
from velotie.report import glance
from velotie.report.las import chosen_curves, delivered, las_file
from velotie.report.pages.well import page
from velotie.report.publish import field_result
from velotie.report.results import STAGES, WellResults
from velotie.report.summaries import FieldSummaries
from velotie.report.units import AS_STORED
from velotie.storage.record import Summary
from velotie.storage.result import Result
from velotie.tasks.context import Field, Well


def apply(well: Well[Settings]) -> Result:
    stages = {stage: result for stage in STAGES if (result := well.find(stage))}
    results = WellResults(well.name, well.slug, stages)
    skipped = {s: f"{r.reason}" for s in STAGES if s not in stages and (r := well.record(s))}
    curves = chosen_curves(results, well.settings.las_curves or delivered(results), AS_STORED)
    files = {
        f"las/{well.slug}.las": las_file(results, curves),
        f"report/wells/{well.slug}.html": page(results, skipped, well.key("all_settings")),
        f"report/wells/{well.slug}.js": glance.small_log(results),
    }
    return Result(summary=Summary(facts=glance.facts(results)), files=files)


def publish(field: Field[Settings]) -> Result:
    summaries = FieldSummaries(field.key("overview"), field.store.records())
    return field_result(field.store, summaries, field.key("all_settings"))
