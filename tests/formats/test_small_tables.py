import numpy as np
import pytest

from velotie.errors import FileError
from velotie.formats.picks import read_picks
from velotie.formats.segy import write_segy
from velotie.formats.wavelet import read_wavelet

SHAPE = [0, -0.5, 1, -0.25, 0]


def table(heading, times, mark=","):
    return heading + "".join(f"{t}{mark}{a}\n" for t, a in zip(times, SHAPE, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        table("time_ms,amplitude\n", range(-8, 9, 4)),
        table("", range(-8, 9, 4), " "),
        table("# From the survey\nTime (s)\tAmplitude\n", np.arange(-8, 9, 4) / 1000, "\t"),
        table("Time;Amplitude\n", range(0, 17, 4), ";").replace(".", ","),
    ],
)
def test_a_wavelet_however_saved(tmp_path, text):
    (tmp_path / "w.txt").write_text(text)
    amplitude, step = read_wavelet(tmp_path / "w.txt")
    assert (*amplitude, step) == pytest.approx((*SHAPE, 4))


def test_a_wavelet_in_segy(tmp_path):
    (tmp_path / "w.sgy").write_bytes(write_segy(SHAPE, 2))
    assert read_wavelet(tmp_path / "w.sgy")[0] == pytest.approx(SHAPE)


def test_a_causal_wavelet_keeps_its_time_zero(tmp_path):
    (tmp_path / "w.csv").write_text("0,1\n4,-0.5\n8,0.2\n12,0\n16,0\n")
    assert read_wavelet(tmp_path / "w.csv")[0] == pytest.approx([0, 0, 0, 0, 1, -0.5, 0.2, 0, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [(table("", [0, 4, 8, 13, 16]), "not evenly spaced"), ("a wavelet\n", "time, amplitude")],
)
def test_bad_wavelets(tmp_path, text, cause):
    (tmp_path / "w.csv").write_text(text)
    with pytest.raises(FileError, match=cause):
        read_wavelet(tmp_path / "w.csv")


def picks(tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    return read_picks(tmp_path / "p.csv", np.array([7, 9]), np.array([304.8, 320.0]))


def test_picks_in_feet_with_gaps(tmp_path):
    found = picks(tmp_path, "First break (ms),Shot,Depth (ft)\n151.5,9,1000\n-999,7,1000\n")
    np.testing.assert_equal(found, [[np.nan, np.nan], [151.5, np.nan]])


@pytest.mark.parametrize(
    ("row", "cause"),
    [("8,320,150", "no shot 8"), ("7,310,150", "no receiver is at 310"), ("7,320,0.15", "seconds")],
)
def test_picks_that_do_not_fit_the_survey(tmp_path, row, cause):
    with pytest.raises(FileError, match=cause):
        picks(tmp_path, f"shot,depth,time\n{row}\n")
