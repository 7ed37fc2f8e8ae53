"""The `vsp` and `anisotropy` stages on synthetic surveys, saved in several ways."""

import numpy as np
import pandas as pd
import pytest
import yaml

import velotie
from velotie.demo.vsp import Acquisition, Earth, write_survey
from velotie.flows.inline import run_inline
from velotie.formats.segy import open_segy, write_segy
from velotie.science.anisotropy.christoffel import vsp_factors

LEVELS = 600 + 15.0 * np.arange(14)
EARTH = Earth(*np.array([[0, 2200, 1000, 0, 0], [400, 3200, 3200 / 1.8, 0.1, 0.12]]).T)
SMALL = Acquisition(LEVELS[:6], np.linspace(0, 900, 9), sweeps=2, noise=0.003, bursts=0)
WORDS = (9, 17, 29, 37, 41, 45, 69, 71, 73, 77, 81, 85)
WELLHEAD = {"x_m": 500_000.0, "y_m": 6_000_000.0}


def run(folder, until="vsp", vsp=None, header=None, **keys):
    md = np.arange(500, 1000.0)
    logs = {"Well": "W", "DEPT (m)": md, "DT (us/ft)": 95.25 + 0.1 * np.sin(md)}
    logs |= {"DTS (us/ft)": 1.8 * logs["DT (us/ft)"], "RHOB (g/cm3)": 2.3 + 0.01 * np.cos(md)}
    pd.DataFrame(logs).to_csv(folder / "logs.csv", index=False)
    header = {"Well": "W", "X (m)": 500_000, "Y (m)": 6_000_000, "KB (m)": 10} | (header or {})
    pd.DataFrame([header]).to_csv(folder / "headers.csv", index=False)
    keys |= {"logs": "logs.csv", "headers": "headers.csv", "learning": {"model": "none"}}
    keys |= {"wells": {"W": {"vsp": vsp or {"path": "vsp.sgy"}}}}
    (folder / "field.yaml").write_text(yaml.safe_dump(keys))
    state = run_inline(folder / "field.yaml", until=until).wells["W"][until]
    return velotie.open_field(str(folder / "out" / "store.zarr")), state


def load(path):
    segy = open_segy(path)
    return segy.read().values, segy.words(WORDS)


def save(path, traces, words, rows=slice(None), **how):
    path.write_bytes(
        write_segy(traces[rows], 2, words={k: v[rows] for k, v in words.items()}, **how)
    )


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    write_survey(folder / "vsp.sgy", EARTH, SMALL, **WELLHEAD)
    return folder / "vsp.sgy", run(folder)[0].result("W", "vsp").load()


def test_a_noisy_survey_gives_velocity_anisotropy_and_check_shots(tmp_path):
    shots = Acquisition(LEVELS, np.linspace(-1000, 1000, 41), noise=0.015)
    write_survey(tmp_path / "vsp.sgy", EARTH, shots, **WELLHEAD)
    field, _ = run(tmp_path, "anisotropy")
    table = field.table("anisotropy")
    assert table.depth_m.tolist() == LEVELS.tolist()
    assert table.md_m.tolist() == (LEVELS + 10).tolist()
    assert table.vp.median() == pytest.approx(3200, rel=0.01)
    truth = np.multiply(vsp_factors(1.8), (0.1, 0.12))
    assert table[["delta_vsp", "eta_vsp"]].median().values == pytest.approx(truth, abs=0.03)
    assert table.significant.all()
    layer = field.table("vsp_layers").iloc[0]
    assert (layer.vp_vs, layer.poisson) == pytest.approx((1.8, 0.2768), abs=0.002)
    assert layer.epsilon == pytest.approx(0.244, abs=0.05)
    vertical = 2000 * (400 / 2200 + (LEVELS - 400) / 3200)
    assert field.table("vsp_checkshots").twt_ms.values == pytest.approx(vertical, abs=0.7)


def test_isotropic_rock_gives_no_significant_anisotropy(tmp_path):
    earth = Earth(EARTH.top_m, EARTH.vp, EARTH.vs, np.zeros(2), np.zeros(2))
    write_survey(tmp_path / "vsp.sgy", earth, Acquisition(LEVELS, np.linspace(0, 1000, 25)))
    table = run(tmp_path, "anisotropy", {"path": "vsp.sgy", "vp_vs": 1.8})[0].table("anisotropy")
    assert table[["delta_vsp", "eta_vsp"]].median().abs().max() < 0.03
    assert table.significant.sum() <= 2  # neighbouring depths share receivers, and so one accident


def shuffled(folder, traces, words):
    save(folder / "vsp.sgy", traces, words, np.random.default_rng(0).permutation(len(traces)))


def depths_positive(folder, traces, words):
    save(folder / "vsp.sgy", traces, words | {41: -words[41]})


def no_shot_numbers(folder, traces, words):
    save(folder / "vsp.sgy", traces, words | {17: 0 * words[17], 9: 0 * words[9]})


def offsets_only(folder, traces, words):
    save(folder / "vsp.sgy", traces, {k: v for k, v in words.items() if k < 71})


def no_receiver_positions(folder, traces, words):
    save(folder / "vsp.sgy", traces, {k: v for k, v in words.items() if k < 81})


def delayed(folder, traces, words):
    save(folder / "vsp.sgy", traces[:, 20:], words, start_ms=40)


def other_bytes_in_feet(folder, traces, words):
    feet = {byte: words[byte] / 0.3048 for byte in (41, 73, 77, 81, 85)}
    moved = {233: feet.pop(41), 237: words[29] - 11, 41: 0 * words[41], 29: words[29] * 0 + 1}
    save(folder / "vsp.sgy", traces, words | feet | moved)
    codes = {"vertical": 1, "crossline": 2, "inline": 3}
    return {
        "path": "vsp.sgy",
        "bytes": {"depth": 233, "component": 237},
        "codes": codes,
        "unit": "ft",
    }


def a_file_for_each_component(folder, traces, words):
    codes = {"vertical": 12, "crossline": 13, "inline": 14}
    for name, code in codes.items():
        save(folder / f"{name}.sgy", traces, words | {29: words[29] * 0 + 1}, words[29] == code)
    return {"files": {name: f"{name}.sgy" for name in codes}}


@pytest.mark.parametrize(
    "resave",
    [
        shuffled,
        depths_positive,
        no_shot_numbers,
        offsets_only,
        no_receiver_positions,
        delayed,
        other_bytes_in_feet,
        a_file_for_each_component,
    ],
)
def test_the_same_survey_saved_another_way(small, tmp_path, resave):
    field, _ = run(tmp_path, vsp=resave(tmp_path, *load(small[0])))
    result = field.result("W", "vsp")
    for name, tolerance in {
        "depth_m": 0.01,
        "offset_m": 0.6,
        "first_break_ms": 0.1,
        "angle_deg": 0.5,
    }.items():
        assert result[name].values == pytest.approx(small[1][name].values, abs=tolerance)


@pytest.mark.parametrize("surface", [0, 300])
def test_on_land_depths_may_be_from_the_ground_or_sea_level(tmp_path, surface):
    write_survey(tmp_path / "vsp.sgy", EARTH, SMALL, surface_m=surface, **WELLHEAD)
    table = run(tmp_path, header={"KB (m)": 305, "Ground level (m)": 300})[0].table(
        "vsp_checkshots"
    )
    assert table.iloc[0][["md_m", "tvdss_m", "datum_m"]].tolist() == [605, 300, 300]


def test_dead_and_missing_components_are_left_out_and_listed(small, tmp_path):
    traces, words = load(small[0])
    traces[(words[41] == -61500) & (words[29] == 13)] = 0
    save(tmp_path / "vsp.sgy", traces, words, (words[41] != -66000) | (words[29] != 14))
    field, _ = run(tmp_path, "anisotropy")
    assert field.table("anisotropy").depth_m.tolist() == [600, 630, 645, 675]
    listed = field.table("vsp_left_out").query("stage == 'vsp'").set_index("depth_m").reason
    assert "cross-line" in listed[615]
    assert "in-line" in listed[660]


def test_a_sensor_with_the_wrong_gain_is_left_out(small, tmp_path):
    traces, words = load(small[0])
    traces[(words[41] == -63000) & (words[29] == 12)] *= 0.5
    save(tmp_path / "vsp.sgy", traces, words)
    assert run(tmp_path)[0].table("vsp_left_out").depth_m.tolist() == [630]


def test_a_zero_offset_survey_with_one_component_gives_check_shots_only(small, tmp_path):
    traces, words = load(small[0])
    save(tmp_path / "vsp.sgy", traces, words, (words[29] == 12) & (words[17] == 1001))
    field, state = run(tmp_path, "anisotropy")
    assert state.state == "skipped"
    assert field.table("vsp_checkshots").twt_ms[0] == pytest.approx(488.6, abs=0.5)


@pytest.mark.parametrize(
    ("blank", "expected"),
    [((29,), "code 12 at byte 29"), ((41,), "byte 41"), ((37, 73, 77), "bytes 73 and 77")],
)
def test_headers_without_geometry_are_refused_with_the_bytes(small, tmp_path, blank, expected):
    traces, words = load(small[0])
    save(tmp_path / "vsp.sgy", traces, words | {byte: 0 * words[byte] for byte in blank})
    state = run(tmp_path)[1]
    assert state.state == "failed"
    assert "vsp.sgy" in state.reason
    assert expected in state.reason


def test_a_deviated_well_says_so(small, tmp_path):
    (tmp_path / "survey.csv").write_text("Well,MD (m),Inc,Azi\nW,0,0,0\nW,400,20,0\nW,999,20,0\n")
    state = run(tmp_path, "anisotropy", {"path": str(small[0])}, surveys="survey.csv")[1]
    assert state.state == "skipped"
    assert "leans 20° to 20° at the receivers, too deviated" in state.reason


def test_narrow_angles_leave_eta_empty(tmp_path):
    shots = Acquisition(LEVELS[:5], np.linspace(0, 180, 10), sweeps=1, noise=0.001, bursts=0)
    write_survey(tmp_path / "vsp.sgy", EARTH, shots, **WELLHEAD)
    table = run(tmp_path, "anisotropy")[0].table("anisotropy")
    assert table.eta_vsp.isna().all()
    assert table.unresolved.str.contains("eta").all()


def test_a_users_picks_replace_the_automatic_ones(small, tmp_path):
    (tmp_path / "picks.csv").write_text("Shot;Depth (m);Time (s)\n1002;615;0,2555\n")
    field, _ = run(tmp_path, vsp={"path": str(small[0]), "picks": "picks.csv"})
    times = field.result("W", "vsp").first_break_ms.values
    assert times[1, 1] == pytest.approx(255.5)
    assert times[2] == pytest.approx(small[1].first_break_ms.values[2])


def test_the_tie_uses_the_vsps_check_shots(small, tmp_path):
    trace = np.random.default_rng(0).normal(size=300)
    (tmp_path / "line.sgy").write_bytes(write_segy(trace, 4, x=500_000, y=6_000_000))
    field, _ = run(tmp_path, "tie", {"path": str(small[0])}, seismic="line.sgy")
    assert field.table("ties").time_source.tolist() == ["vsp"]
    table = pd.read_csv(tmp_path / "out/ties/W/time_depth.csv").set_index("tvdss_m")
    assert table.untied_twt_ms[600] == pytest.approx(488.6, abs=0.5)
