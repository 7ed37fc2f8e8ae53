"""The VSP stages against the truth, on synthetic surveys.

Usage: python benchmarks/vsp.py [orders] [inversion] [size]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import velotie
from velotie.demo.vsp import Acquisition, Earth, record_shots, trace_rays, write_survey
from velotie.science.anisotropy import invert_slowness
from velotie.science.anisotropy.christoffel import vsp_factors
from velotie.science.anisotropy.slowness import observe
from velotie.science.vsp import Processing, five_receiver_error, process_shot

VP, VP_VS, DELTA, ETA = 3400.0, 1.8, 0.08, 0.10
LEVELS = 1100 + 15.0 * np.arange(25)
OFFSETS = np.linspace(-1800, 1800, 61)
SEEDS = 12


def earth(delta: float = DELTA, eta: float = ETA) -> Earth:
    layers = [[0, 2200, 1000, 0, 0], [400, 2800, 1500, 0.03, 0.03]]
    return Earth(*np.array([*layers, [1000, VP, VP / VP_VS, delta, eta]]).T)


def picked(shots: list[np.ndarray], how: Processing) -> tuple[np.ndarray, np.ndarray]:
    results = [process_shot(sweeps, 2.0, LEVELS, how) for sweeps in shots]
    return np.array([r.first_break_ms for r in results]), np.array([r.angle_deg for r in results])


def orders() -> None:
    acquisition = Acquisition(LEVELS, OFFSETS, sweeps=4)
    truth = trace_rays(earth(), LEVELS, OFFSETS)
    shots, rows = list(record_shots(truth, acquisition)), []
    for workflow, matching in product(("W1", "W2", "W3", "W4"), (False, True)):
        times, angles = picked(shots, Processing(workflow, matching))
        rows.append(
            {
                "order": workflow,
                "matching": matching,
                "picked_pct": 100 * np.isfinite(angles).mean(),
                "angle_error_deg": np.nanmean(np.abs(angles - truth.angle_deg)),
                "five_receiver_deg": np.nanmean(five_receiver_error(angles)),
                "time_error_ms": np.nanmean(np.abs(times - truth.time_ms)),
            }
        )
    print("Mean absolute errors of each processing order")
    print(pd.DataFrame(rows).round(2).to_string(index=False))
    print(
        f"The true angles' five-receiver error: {five_receiver_error(truth.angle_deg).mean():.2f}"
    )


def inversion() -> None:
    groups = [slice(first, first + 5) for first in range(len(LEVELS) - 4)]
    for delta, eta in ((DELTA, ETA), (0.0, 0.0)):
        truth, fits = trace_rays(earth(delta, eta), LEVELS, OFFSETS), []
        for seed in range(SEEDS):
            shots = list(record_shots(truth, Acquisition(LEVELS, OFFSETS), seed))
            times, angles = picked(shots, Processing())
            seen = (observe(LEVELS[group], times[:, group], angles[:, group]) for group in groups)
            fits += [invert_slowness(**vars(each), vp_vs=VP_VS) for each in seen]
        true = np.r_[VP, np.multiply(vsp_factors(VP_VS), (delta, eta))]
        scale, shape = np.array([100 / VP, 1, 1]), (SEEDS, len(groups), 3)
        error = scale * (np.reshape([(f.vp, f.delta_vsp, f.eta_vsp) for f in fits], shape) - true)
        stated = scale * np.reshape([fit.errors for fit in fits], shape)
        table = {
            "bias": error.mean(axis=(0, 1)),
            "median over depth, worst seed": np.abs(np.median(error, axis=1)).max(axis=0),
            "median absolute error": np.median(np.abs(error), axis=(0, 1)),
            "scatter over seeds": np.sqrt(error.var(axis=0, ddof=1).mean(axis=0)),
            "standard error": np.sqrt((stated**2).mean(axis=(0, 1))),
        }
        print(f"\nδ {delta}, η {eta}: {SEEDS} seeds of {len(groups)} depths")
        print(pd.DataFrame(table, ["vp_pct", "delta_vsp", "eta_vsp"]).T.round(3))
        print(f"called anisotropic: {np.mean([fit.significant for fit in fits]):.1%}")


def size() -> None:
    """The paper's survey through `velotie run`. One shot in 20 has its eight sweeps."""
    sweeps = np.where(np.arange(480) % 20 == 0, 8, 1)
    levels, offsets = 2400 + 15.0 * np.arange(96), 25 * (np.arange(480) - 239.5)
    acquisition = Acquisition(levels, offsets, sweeps, length_ms=4000, noise=0.02)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_survey(folder / "vsp.sgy", earth(), acquisition)
        md = np.arange(2300, 3900.0)
        logs = pd.DataFrame({"Well": "W", "DEPT (m)": md, "GR (gAPI)": 80 + np.sin(md)})
        logs.to_csv(folder / "logs.csv", index=False)
        (folder / "field.yaml").write_text(
            "logs: logs.csv\ndask: {workers: 2}\n"
            f"wells: {{W: {{kb: 0, vsp: {{path: vsp.sgy, vp_vs: {VP_VS}}}}}}}\n"
        )
        start = time.perf_counter()
        peak = largest_process("run", str(folder / "field.yaml"), "--until", "anisotropy")
        table = velotie.open_field(str(folder / "out/store.zarr")).table("anisotropy")
        print(f"\n{(folder / 'vsp.sgy').stat().st_size / 1e9:.1f} GB, 96 levels, 480 shots, 4 s")
        print(f"largest process {peak / 1e6:.0f} MB, {time.perf_counter() - start:.0f} s in all")
        print(table[["vp", "delta", "eta"]].median().round(3).to_dict())


def largest_process(*arguments: str) -> int:
    """Run the command line, and give the most memory that it or any process under it held."""
    command = [sys.executable, "-c", "from velotie.cli.app import main; main()", *arguments]
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, *(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"velotie exited with {process.returncode}")
    return peak


if __name__ == "__main__":
    for part in sys.argv[1:] or ["orders", "inversion", "size"]:
        {"orders": orders, "inversion": inversion, "size": size}[part]()
