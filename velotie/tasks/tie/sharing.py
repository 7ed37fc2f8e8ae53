"""What wells with a sonic lend to the others: time–depth curves, a wavelet and a datum."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel

from velotie.science.tie import TimeDepth, Wavelet
from velotie.science.tie.datum import agreed_delay
from velotie.science.tie.wavelets import mean_wavelet
from velotie.tasks.tie.placing import Lender
from velotie.tasks.tie.seismic import Site

LENDERS = 3
FARTHEST_LENDER_M = 20_000.0
WELLS_KEPT = 24  # for each survey's wavelet and datum


class Offer(BaseModel):
    """One well's part. A curve found by a tie is `tied`, and holds for that survey only."""

    well: str
    xy_m: tuple[float, float] | None = None
    survey: str | None = None
    datum_m: float | None
    tvdss_m: list[float] = []
    twt_ms: list[float] = []
    tied: bool = False
    wavelet: list[float] = []
    step_ms: float = 4.0
    weight: float = 0.0
    first_delay_ms: float = 0.0  # the seismic's time at sea level, for the first of these odds
    delay_odds: list[float] = []

    @property
    def useful(self) -> bool:
        return bool(self.wavelet or self.twt_ms or self.delay_odds)

    @property
    def curve(self) -> TimeDepth:
        return TimeDepth(np.array(self.tvdss_m), np.array(self.twt_ms))


class Offers(BaseModel):
    wells: list[Offer]


def pooled(offers: list[Offer]) -> Offers:
    """The offers, with wavelets and odds from only each survey's best ties."""
    counts: dict[str | None, int] = {}
    for offer in sorted(offers, key=lambda offer: -offer.weight):
        counts[offer.survey] = counts.get(offer.survey, 0) + 1
        if counts[offer.survey] > WELLS_KEPT:
            offer.wavelet, offer.weight, offer.delay_odds = [], 0.0, []
    return Offers(wells=[offer for offer in offers if offer.useful])


@dataclass(frozen=True, eq=False)
class Others:
    """The offers of other wells than one, with their distances (NaN where unknown).

    What was fitted to the very traces that this well ties to, as a sidetrack's tie is, would
    flatter its held-out figures. It is not `independent`.
    """

    site: Site
    offers: list[Offer]
    distance_m: np.ndarray
    independent: np.ndarray

    @classmethod
    def of(cls, offers: list[Offer], well: str, site: Site, radius_m: float) -> "Others":
        offers = [offer for offer in offers if offer.well != well]
        xy = np.array([offer.xy_m or (np.nan, np.nan) for offer in offers]).reshape(-1, 2)
        here = np.nan if site.middle_xy is None else site.middle_xy
        distance = np.linalg.norm(xy - here, axis=1)
        return cls(site, offers, distance, ~(distance <= radius_m))

    def lenders(self, datum_m: float | None, tied_first: bool) -> list[Lender]:
        """The nearest curves. With `tied_first`, check shots serve only if no well has tied."""
        usable = []
        for place in np.argsort(self.distance_m, kind="stable"):
            offer, distance = self.offers[place], float(self.distance_m[place])
            same_survey = offer.survey == self.site.survey and self.independent[place]
            fits = same_survey if offer.tied else offer.datum_m == datum_m
            if offer.twt_ms and fits and distance <= FARTHEST_LENDER_M:
                usable.append((offer, distance))
        preferred = [pair for pair in usable if tied_first and pair[0].tied] or usable
        return [
            Lender(offer.well, distance, offer.curve, offer.tied)
            for offer, distance in preferred[:LENDERS]
        ]

    def wavelet(self) -> Wavelet | None:
        offers = [offer for offer in self._on_survey() if offer.wavelet]
        wavelets = [Wavelet(np.array(offer.wavelet), offer.step_ms) for offer in offers]
        return mean_wavelet(wavelets, [offer.weight for offer in offers]) if offers else None

    def sea_level_ms(self) -> float | None:
        """The survey's time at sea level, if its datum is unstated and the wells agree."""
        offers = [offer for offer in self._on_survey() if offer.delay_odds]
        firsts = [offer.first_delay_ms for offer in offers]
        return agreed_delay(firsts, [offer.delay_odds for offer in offers]) if offers else None

    def _on_survey(self) -> list[Offer]:
        pairs = zip(self.offers, self.independent, strict=True)
        return [offer for offer, apart in pairs if apart and offer.survey == self.site.survey]
