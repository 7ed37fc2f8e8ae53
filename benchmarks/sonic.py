"""Blind errors of P velocity and density on the public fields, beside the textbook methods.

Usage: python benchmarks/sonic.py [FIELD ...]
"""

import sys

import numpy as np
import pandas as pd
from baselines import (
    US_PER_FT,
    boosted,
    by_formation,
    complete,
    left_out,
    linear,
    read,
    scores,
    show,
)
from fields import FIELDS, run_field

from velotie.science.density import gardner_density
from velotie.science.faust import faust_velocity
from velotie.science.prediction.splice import own_correction
from velotie.science.qc import infer_bit_size
from velotie.science.series import step_of

LOGS = ["GR", "NPHI", "RHOB", "lnRM", "lnRD", "Z"]
FOR_DENSITY = ["GR", "NPHI", "DT", "lnRM", "lnRD", "Z"]
GAP_M = 50


def modified_faust(train: pd.DataFrame, test: pd.DataFrame) -> np.ndarray:
    """With the paper's KR1 and overburden, and the exponents by least squares."""
    x, new = (np.c_[rows.lnRM, np.log((rows.Z + 3000) / 0.3048)] for rows in (train, test))
    exponents = np.linalg.lstsq(x, np.log(1e6 / train.DT / 3000), rcond=None)[0]
    return 1e6 / 3000 / np.exp(new @ exponents)


VELOCITY = {
    "Faust, original": lambda _, test: US_PER_FT / faust_velocity(np.exp(test.lnRM), test.Z),
    "Faust, one fit": modified_faust,
    "Faust by formation": by_formation(modified_faust),
    "regression, one fit": linear(LOGS, "DT"),
    "regression by formation": by_formation(linear(LOGS, "DT")),
    "LightGBM, defaults": boosted(LOGS, "DT"),
}
DENSITY = {
    "Gardner": lambda _, test: gardner_density(US_PER_FT / test.DT),
    "regression, one fit": linear(FOR_DENSITY, "RHOB"),
    "LightGBM, defaults": boosted(FOR_DENSITY, "RHOB"),
}
OURS = {"faust": "FAUST_BLIND", "regression": "MR_BLIND", "learning": "ML_BLIND", "final": "BLIND"}


def gap_errors(well: pd.DataFrame) -> pd.Series:
    """The error in 50 m gaps cut from a good sonic, without and with the well's own correction."""
    misfit = np.log(well.DT_QC.where(well.DT_FLAGS == 0) / well.DT_BLIND).to_numpy(float)
    gap = (well.MD // GAP_M % 4 == 0).to_numpy()
    zone, step = pd.factorize(well.formation)[0], step_of(well.MD.to_numpy())
    corrected = misfit - own_correction(np.where(gap, np.nan, misfit), zone, step)
    errors = pd.DataFrame({"without": misfit[gap], "with": corrected[gap]})
    return 100 * np.expm1(errors).abs().mean()


def bit_size_hits(well: pd.DataFrame) -> pd.DataFrame:
    caliper = well.CALI.where(well.CALI.between(2, 45))
    inferred = infer_bit_size(well.MD.to_numpy(), caliper.to_numpy(float))
    return pd.DataFrame({"hit": (well.BS - inferred).abs() < 0.13})[
        caliper.notna() & well.BS.notna()
    ]


def main(names: list[str]) -> None:
    for name in names:
        field = run_field(name, until="sonic")
        frame = read(field, ["qc", "faust", "regression", "learning", "sonic"])
        rows = complete(frame, LOGS)
        for target, textbook in (("DT", VELOCITY), ("RHOB", DENSITY)):
            ours = {
                f"Velotie {method}": rows[f"{target}_{ending}"]
                for method, ending in OURS.items()
                if f"{target}_{ending}" in rows
            }
            show(name, field, rows, target, scores(rows, target, left_out(rows, textbook) | ours))
        wells = [well for _, well in frame.groupby("well")]
        gaps = pd.DataFrame([gap_errors(well) for well in wells]).mean()
        print(
            f"DT in {GAP_M} m gaps: {gaps['without']:.2f}%, and {gaps['with']:.2f}% once corrected"
        )
        if len(hits := pd.concat(map(bit_size_hits, wells))):
            print(f"Bit size, BS hidden: right for {hits.hit.mean():.1%} of {len(hits):,} samples")


if __name__ == "__main__":
    main(sys.argv[1:] or list(FIELDS))
