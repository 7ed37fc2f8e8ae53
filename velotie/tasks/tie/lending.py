"""Ties a well alone, to find what it can lend to the others."""

from contextlib import suppress

import numpy as np

from velotie.errors import Skip
from velotie.science.tie import Tie
from velotie.science.tie.datum import STEP_MS, delay_odds
from velotie.science.tie.quality import FAIR_HELD_OUT
from velotie.science.tie.timedepth import integrate_from_datum
from velotie.tasks.tie.logs import TieLogs
from velotie.tasks.tie.matching import match
from velotie.tasks.tie.placing import (
    UNKNOWN_LAND_DATUM_MS,
    Timing,
    datum_unknown,
    find_timing,
    whole_curve,
)
from velotie.tasks.tie.seismic import Site, extract, find_site
from velotie.tasks.tie.sharing import Offer

BEYOND_DOUBT_SIGMAS = 6.0
LENT_POINTS = 30


def offer_of(logs: TieLogs) -> Offer:
    well, timing = logs.well, find_timing(logs, [])
    offer = Offer(well=well.name, datum_m=well.settings.seismic_datum_m)
    middle = logs.position(np.array([np.mean(logs.window(*logs.span()))]))
    xy = None if middle is None else middle[0]
    twt = None if timing.curve is None else timing.place(logs.layers).twt_ms
    with suppress(Skip):  # check shots serve the others even with no seismic here
        site = find_site(logs)
        xy, offer.survey = site.middle_xy, site.survey
        if datum_unknown(well):
            offer.first_delay_ms, offer.delay_odds = _datum_odds(logs, site, timing)
        if tie := _sound_tie(logs, site, timing):
            shape = tie.wavelet.amplitude / np.abs(tie.wavelet.amplitude).max()
            offer.wavelet, offer.step_ms = shape.round(4).tolist(), tie.wavelet.step_ms
            offer.weight = round(tie.wavelet_weight, 2)
            if twt is None or datum_unknown(well):
                twt, offer.tied = tie.twt_ms, True
    offer.xy_m = None if xy is None else tuple(xy.round(1).tolist())
    if twt is not None:
        curve = whole_curve(logs.layers, twt, timing)
        depth = np.linspace(curve.tvdss[0], curve.tvdss[-1], LENT_POINTS)
        offer.tvdss_m, offer.twt_ms = np.round([depth, curve.time_at(depth)], 1).tolist()
    return offer


def _sound_tie(logs: TieLogs, site: Site, timing: Timing) -> Tie | None:
    """The well's tie, if it is fit to lend. Random traces are searched only when in doubt."""
    tie = match(logs, site, timing, None, 0).tie
    if tie.held_out_correlation < FAIR_HELD_OUT:
        return None
    if tie.sigmas < BEYOND_DOUBT_SIGMAS:
        tie = match(logs, site, timing, None, logs.well.settings.random_traces).tie
    return None if tie.verdict == "poor" else tie


def _datum_odds(logs: TieLogs, site: Site, timing: Timing) -> tuple[float, list[float]]:
    """The odds of each time that the seismic may give to sea level, and the first such time."""
    twt, _ = integrate_from_datum(logs.layers, timing.datums)
    delays = np.arange(-UNKNOWN_LAND_DATUM_MS, UNKNOWN_LAND_DATUM_MS, STEP_MS)
    traces = extract(logs, site, twt).traces
    odds = delay_odds(logs.layers, twt, traces, site.window_tvdss, delays)
    sea_level = 2000 * timing.datums.seismic_m / timing.datums.replacement_m_s
    return round(float(sea_level + delays[0]), 1), odds.round(2).tolist()
