import numpy as np
import pytest

from velotie.errors import FileError
from velotie.formats.describe import describe
from velotie.formats.logs import LogOptions, read_log
from velotie.formats.well_names import well_key


def table(path):
    return describe(path, None, LogOptions(well="15/9-X-1")).columns


def test_every_las_gives_the_clean_values(data):
    clean = table(data / "cases/las/clean.las")
    assert len(clean) == 10
    for path in (data / "cases/las").glob("*.las"):
        found = table(path)
        assert found.keys() == clean.keys(), path
        for name, values in clean.items():
            np.testing.assert_allclose(found[name], values, rtol=1e-5, err_msg=path.name)


@pytest.mark.parametrize("kind", ["tops", "checkshots"])
def test_every_table_gives_the_clean_values(data, kind):
    clean = table(data / f"cases/tables/{kind}_clean.csv")
    for path in (data / "cases/tables").glob(f"*{kind}*"):
        found = table(path)
        assert {well_key(name) for name in found.pop("well", [])} <= {well_key("15/9-X-1")}
        assert found.pop("top", None) == clean.get("top")
        assert len(found) >= (1 if kind == "tops" else 2)
        for name, values in found.items():
            np.testing.assert_allclose(values, clean[name], atol=0.01, err_msg=path.name)


def test_broken_las_is_refused(data):
    for path in (data / "cases/las-refuse").glob("*.las"):
        with pytest.raises(FileError):
            table(path)


def test_dlis_depth_in_tenths_of_an_inch(data):
    log = read_log(next((data / "fields/volve/logs/15_9-F-15").iterdir()))
    np.testing.assert_allclose(np.diff(log.md), 0.1524, atol=1e-3)
    assert log.facts["kb"] == pytest.approx(54.9)
    assert 60 < np.nanmedian(log.curves["DT"].values) < 120


def test_every_station_of_a_survey_with_two_on_a_line(data):
    path = data / "fields/poseidon/surveys/Torosa1_dev.txt"
    numbers = sum(len(line.split()) - 1 for line in path.read_text().splitlines()[2:])
    assert len(table(path)["md_m"]) == numbers / 3
