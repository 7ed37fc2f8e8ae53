"""`tie`: the final logs against the seismic, with the evidence for the verdict.

Wells with a sonic are first tied alone. The fit pools their wavelets and time–depth curves, and
then every well is tied with the help of the others.
"""

from contextlib import suppress

import numpy as np

from velotie.config.stages.tie import Settings
from velotie.errors import Skip
from velotie.storage.record import Summary
from velotie.storage.result import Result
from velotie.tasks.context import Field, Well
from velotie.tasks.tie.logs import has_sonic, read_logs
from velotie.tasks.tie.matching import match
from velotie.tasks.tie.placing import find_timing, whole_curve
from velotie.tasks.tie.results import result_of
from velotie.tasks.tie.seismic import find_site, has_seismic
from velotie.tasks.tie.sharing import Offer, Offers, Others, pooled

SCREENING_TRACES = 49  # the fewest that can show a tie to be fair
LENT_POINTS = 30


def gather(well: Well[Settings]) -> Result:
    if not has_sonic(well):
        raise Skip("no measured sonic")
    logs = read_logs(well)
    timing = find_timing(logs, [])
    middle = logs.position(np.array([np.mean(logs.window())]))
    xy = None if middle is None else tuple(middle[0].round(1))
    offer = Offer(well=well.name, xy_m=xy, datum_m=well.settings.seismic_datum_m)
    curve = None
    if timing.curve is not None:
        curve = whole_curve(logs.layers, timing.place(logs.layers).twt_ms, timing)
    with suppress(Skip):
        site = find_site(logs)
        tie = match(logs, site, timing, None, SCREENING_TRACES).tie
        if tie.verdict != "poor":
            shape = tie.wavelet.amplitude / np.abs(tie.wavelet.amplitude).max()
            offer.survey, offer.weight = site.survey, round(tie.wavelet_weight, 2)
            offer.wavelet, offer.step_ms = shape.round(4).tolist(), tie.wavelet.step_ms
            if curve is None:
                curve, offer.tied = whole_curve(logs.layers, tie.twt_ms, timing), True
    if curve is None and not offer.wavelet:
        raise Skip("neither check shots nor a tie to lend to other wells")
    if curve is not None:
        depth = np.linspace(curve.tvdss[0], curve.tvdss[-1], LENT_POINTS)
        offer.tvdss_m, offer.twt_ms = (
            depth.round(1).tolist(),
            curve.time_at(depth).round(1).tolist(),
        )
    return Result(details=offer)


def fit(field: Field[Settings]) -> Result:
    offers = pooled([result.details_as(Offer) for _, result in field.gathered()])
    if not offers.wells:
        raise Skip("no well with a sonic has check shots or a tie")
    facts = {
        "wavelet_wells": sum(bool(offer.wavelet) for offer in offers.wells),
        "time_depth_wells": sum(bool(offer.twt_ms) for offer in offers.wells),
    }
    return Result(details=offers, summary=Summary(facts=facts))


def apply(well: Well[Settings]) -> Result:
    if not has_seismic(well):
        raise Skip("no seismic")
    settings, model = well.settings, well.model()
    logs = read_logs(well, with_shear=True)
    site = find_site(logs)
    offers = model.details_as(Offers).wells if model else []
    others = Others.of(offers, well.name, site, settings.search_radius_m)
    timing = find_timing(logs, others.lenders(settings.seismic_datum_m))
    return result_of(match(logs, site, timing, others.wavelet(), settings.random_traces))
