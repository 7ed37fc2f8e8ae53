"""Blind errors of every S-velocity method on the public fields, beside the textbook ones.

Usage: python benchmarks/shear.py [FIELD ...]
"""

import sys

import numpy as np
import pandas as pd
from baselines import US_PER_FT, boosted, complete, left_out, linear, read, scores, show
from fields import run_field

from velotie.science.rockphysics import Rock, predict_vs

LOGS = ["GR", "NPHI", "RHOB", "lnRD", "Z", "DT"]


def greenberg_castagna(_: pd.DataFrame, test: pd.DataFrame) -> np.ndarray:
    clean, shale = test.GR.quantile([0.05, 0.95])
    index = ((test.GR - clean) / (shale - clean)).clip(0, 1)
    return US_PER_FT / predict_vs(
        Rock(US_PER_FT / test.DT, {"shale": index, "sandstone": 1 - index})
    )


TEXTBOOK = {
    "mudrock line": lambda _, test: US_PER_FT / (0.8621 * US_PER_FT / test.DT - 1172.4),
    "Greenberg-Castagna": greenberg_castagna,
    "regression, one fit": linear(LOGS, "DTS"),
    "LightGBM, defaults": boosted(LOGS, "DTS"),
}


def main(names: list[str]) -> None:
    for name in names:
        field = run_field(name, until="shear")
        rows = complete(read(field, ["shear"]), [*LOGS, "DTS"])
        rows = rows[rows.DTS.between(70, 700)]
        predictions = left_out(rows, TEXTBOOK) | {"Velotie final": rows.DTS_BLIND}
        show(name, field, rows, "DTS", scores(rows, "DTS", predictions))

        blind = field.table("blind").query("target == 'DTS'").groupby("method")
        samples = blind.samples.sum()
        table = {
            "error_pct": blind.mape_pct.mean(),
            "of_samples_pct": 100 * samples / samples.max(),
        }
        print(pd.DataFrame(table).sort_values("error_pct").round(2).to_string())


if __name__ == "__main__":
    main(sys.argv[1:] or ["poseidon", "volve"])
