import numpy as np
import pytest
import segyio

from velotie.errors import FileError
from velotie.formats.segy import SegyIndex, build_index, open_segy, write_segy

TRACES = np.arange(-30, 30, dtype=np.float32).reshape(3, 20)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("sample_format", [1, 2, 3, 5, 8])
def test_files_that_segyio_writes(tmp_path, endian, sample_format):
    spec = segyio.spec()
    spec.samples, spec.tracecount = np.arange(20) * 2.0, 3
    spec.format, spec.endian = sample_format, endian
    with segyio.create(str(tmp_path / "a.sgy"), spec) as file:
        for i, trace in enumerate(TRACES):
            file.trace[i] = trace.astype(file.dtype)
            file.header[i] = {109: 100, 71: -10, 181: 5000 + i, 185: 70}
    segy = open_segy(tmp_path / "a.sgy")
    traces = segy.read([2, 0])
    np.testing.assert_array_equal(traces.values, TRACES[[2, 0]])
    assert (traces.start_ms, traces.dt_ms) == (100, 2)
    np.testing.assert_allclose(build_index(segy).x, [500, 500.1, 500.2])


def test_other_header_bytes_feet_and_dead_traces(tmp_path):
    words = {17: [1000, 2000, 0], 21: [500, 500, 0], 9: 7, 29: [1, 1, 2]}
    (tmp_path / "a.sgy").write_bytes(write_segy(TRACES, 4, words=words))
    index = build_index(open_segy(tmp_path / "a.sgy"), x_byte=17, inline_byte=9, xy_unit="ft")
    index = SegyIndex.from_bytes(index.to_bytes())
    np.testing.assert_allclose(index.x, [304.8, 609.6, np.nan])
    assert (list(index.inline), list(index.live)) == ([7] * 3, [True, True, False])


def test_traces_with_different_delays_share_an_axis(tmp_path):
    (tmp_path / "a.sgy").write_bytes(write_segy(TRACES, 4, words={109: [0, 8, 0]}))
    np.testing.assert_array_equal(open_segy(tmp_path / "a.sgy").read().values[1, 2:], TRACES[1])


def test_a_cut_file_is_refused(tmp_path):
    (tmp_path / "a.sgy").write_bytes(write_segy(TRACES, 4)[:-10])
    with pytest.raises(FileError, match="cut off"):
        open_segy(tmp_path / "a.sgy")
