import numpy as np
import pytest

from velotie.science.prediction.samples import Samples
from velotie.science.prediction.zones import Zone


@pytest.fixture
def make_rows():
    """Rows of several wells with random logs. `target` gives ln(log) from columns and zone."""

    def make(target, wells=4, each=300, zones=(Zone("A", "G"), Zone("B", "G")), seed=0):  # noqa: B008
        rng, count = np.random.default_rng(seed), wells * each
        md = np.tile(np.linspace(500, 3000, each), wells)
        zone = np.tile(np.arange(each) * len(zones) // each, wells)
        columns = {
            "GR": rng.uniform(0, 1, count),
            "NPHI": rng.uniform(0.05, 0.45, count),
            "RHOB": rng.uniform(2.0, 2.7, count),
            "RES_SHALLOW": rng.normal(1, 0.7, count),
            "RES_DEEP": rng.normal(1, 0.7, count),
            "DEPTH": md,
        }
        well, names = np.repeat(np.arange(wells), each), tuple(f"W{n:03}" for n in range(wells))
        return Samples(columns, target(columns, zone), md, zone, tuple(zones), well, names)

    return make
