"""What wells with a sonic lend to the others: time–depth curves, and each survey's wavelet."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel

from velotie.science.tie import TimeDepth, Wavelet
from velotie.science.tie.wavelets import mean_wavelet
from velotie.tasks.tie.placing import Lender
from velotie.tasks.tie.seismic import Site

LENDERS = 3
FARTHEST_LENDER_M = 20_000.0
WAVELETS_KEPT = 24  # for each survey: those of the best ties


class Offer(BaseModel):
    """One well's part. A curve found by a tie holds for that survey only, and so is `tied`."""

    well: str
    xy_m: tuple[float, float] | None
    survey: str | None = None
    datum_m: float | None
    tvdss_m: list[float] = []
    twt_ms: list[float] = []
    tied: bool = False
    wavelet: list[float] = []
    step_ms: float = 4.0
    weight: float = 0.0


class Offers(BaseModel):
    wells: list[Offer]


def pooled(offers: list[Offer]) -> Offers:
    """The offers, with only each survey's best wavelets."""
    counts: dict[str | None, int] = {}
    for offer in sorted(offers, key=lambda offer: -offer.weight):
        counts[offer.survey] = counts.get(offer.survey, 0) + 1
        if counts[offer.survey] > WAVELETS_KEPT:
            offer.wavelet, offer.weight = [], 0.0
    return Offers(wells=[offer for offer in offers if offer.wavelet or offer.twt_ms])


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

    def lenders(self, datum_m: float | None) -> list[Lender]:
        found = []
        for place in np.argsort(self.distance_m, kind="stable"):
            offer, distance = self.offers[place], float(self.distance_m[place])
            if len(found) == LENDERS or not distance <= FARTHEST_LENDER_M:
                break
            same_survey = offer.survey == self.site.survey and self.independent[place]
            if offer.twt_ms and (same_survey if offer.tied else offer.datum_m == datum_m):
                curve = TimeDepth(np.array(offer.tvdss_m), np.array(offer.twt_ms))
                found.append(Lender(offer.well, distance, curve))
        return found

    def wavelet(self) -> Wavelet | None:
        offers = [
            offer
            for offer, independent in zip(self.offers, self.independent, strict=True)
            if independent and offer.wavelet and offer.survey == self.site.survey
        ]
        wavelets = [Wavelet(np.array(offer.wavelet), offer.step_ms) for offer in offers]
        return mean_wavelet(wavelets, [offer.weight for offer in offers]) if offers else None
