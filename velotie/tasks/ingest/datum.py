"""A well's depth reference and position, from whichever of its files give them."""

import numpy as np

from velotie.tasks.ingest.inputs import Inputs

_AGREEMENT_M = 1.0


def find_facts(inputs: Inputs) -> dict[str, float]:
    """Of kb, ground, water_depth, x and y, those that are known, from the best source of each."""
    survey = inputs.best("survey")
    offers = {
        "the field file": inputs.sources.facts,
        "the well headers": _from_headers(inputs),
        "the survey": survey.facts if survey else {},
        "the log header": inputs.log.facts,
        "the difference of TVD and TVDSS": _from_depth_pairs(inputs),
    }
    facts: dict[str, float] = {}
    for offer in offers.values():
        facts = offer | facts
    heights = [(source, offer["kb"]) for source, offer in offers.items() if "kb" in offer]
    if heights:
        used = f"KB is {heights[0][1]:.1f} m, from {heights[0][0]}"
        inputs.notes.append(used)
        for source, height in heights[1:] if "kb" not in inputs.sources.facts else ():
            if abs(height - facts["kb"]) > _AGREEMENT_M:
                inputs.warnings.append(f"{used}, but {source} gives {height:.1f} m")
    if not {"x", "y"} <= facts.keys():
        facts = {fact: value for fact, value in facts.items() if fact not in ("x", "y")}
    return facts


def _from_headers(inputs: Inputs) -> dict[str, float]:
    facts: dict[str, float] = {}
    for rows in inputs.tables("headers"):
        for fact, values in rows.numbers.items():
            for value in values[np.isfinite(values) & (values != 0)]:
                facts.setdefault(fact, float(abs(value) if fact == "water_depth" else value))
    return facts


def _from_depth_pairs(inputs: Inputs) -> dict[str, float]:
    columns = [rows.numbers for k in ("survey", "tops", "checkshots") for rows in inputs.tables(k)]
    for numbers in columns:
        if {"tvd", "tvdss"} <= numbers.keys():
            heights = numbers["tvd"] - numbers["tvdss"]
            heights = heights[np.isfinite(heights)]
            if heights.size and abs(height := float(np.median(heights))) > 0.01:
                return {"kb": round(height, 3)}
    return {}
