import re

import lasio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from velotie.formats.logs import Curve, write_las


def test_the_layout_is_that_of_las_2():
    curves = {"DT": Curve(np.array([90.5, np.nan, 88]), "µs/ft", "Slowness: at 20 °C")}
    text = write_las([100, 100.5, 101], curves, well="A-1", other="~Note").decode("ascii")
    lines = text.split("\r\n")
    assert [line[1] for line in lines if line.startswith("~")] == list("VWCOA")
    las = lasio.read(text)
    assert set(las.well.keys()) >= {"COMP", "WELL", "FLD", "LOC", "CTRY", "SRVC", "DATE", "UWI"}
    assert [las.well[key].value for key in ("STRT", "STOP", "STEP")] == [100, 101, 0.5]
    assert (las.curves["DT"].unit, las.curves["DT"].descr) == ("us/ft", "Slowness; at 20 degC")
    assert re.fullmatch(r" +100\.50* +-999\.25", lines[-3])


def test_uneven_depths_have_no_step():
    assert lasio.read(write_las([1, 2, 4], {}, well="A").decode()).well.STEP.value == 0


def test_names_survive_and_stay_apart(tmp_path):
    curves = {name: Curve(np.ones(2)) for name in ("A.B", "A B", "dept")}
    (tmp_path / "a.las").write_bytes(write_las([1, 2], curves, well="Łąka: 1"))
    las = lasio.read(tmp_path / "a.las")
    assert las.well.WELL.value == "Łąka: 1"
    assert las.keys() == ["DEPT", "A_B", "A_B_2", "DEPT_2"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e20, 1e20) | st.integers(-9, 99) | st.just(np.nan), min_size=1))
def test_any_column_reads_back(numbers):
    values = np.array(numbers, float)
    text = write_las(np.arange(len(values)), {"A": Curve(values)}, well="A").decode()
    read = np.loadtxt(text.split("~ASCII")[1].splitlines(), ndmin=2)[:, 1]
    tolerance = 1e-5 * np.abs(np.nan_to_num(values)).max() + 1e-12
    assert read == pytest.approx(np.nan_to_num(values, nan=-999.25), abs=tolerance)
