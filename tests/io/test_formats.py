"""Each format reads back what was written, and real files read rightly."""

import edfio
import h5py
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DATA = np.random.default_rng(0).normal(0, 50, (1000, 3))


@given(
    st.sampled_from([".csv", ".tsv", ".edf", ".mat", ".npz"]),
    st.sampled_from([100, 2048, 1259.259, 1111.11]),
    st.sampled_from([["a"], ["=1+1", 'b, "c"', "-d"], ["1", "2", "3"]]),
    st.sampled_from([1e-4, 1, 1e3]),
    st.integers(4, 3000),
)
def test_what_is_written_reads_back(tmp_path_factory, suffix, rate, names, scale, samples):
    random = np.random.default_rng(samples)
    path = tmp_path_factory.mktemp("written") / f"out{suffix}"
    data = random.normal(0, scale, (samples, len(names)))
    data[2:][random.random(data[2:].shape) < 0.2] = np.nan
    et.write(et.Recording(data, rate, names, ["uV"] * len(names)), path)
    recording = et.read(path)
    assert recording.channels == names
    assert recording.units == ["uV"] * len(names)
    assert recording.rate == pytest.approx(rate, rel=1e-6)
    np.testing.assert_allclose(recording.data, data, rtol=0, atol=2e-4 * scale if suffix == ".edf" else 0)
    with pytest.raises(et.InputError, match="exists already"):
        et.write(recording, path)


def test_edf_with_half_second_records(tmp_path):
    edfio.Edf([edfio.EdfSignal(DATA[:, 0], 500, label="EMG")], data_record_duration=0.5).write(tmp_path / "a.edf")
    assert et.read(tmp_path / "a.edf").rate == 500


def test_wfdb_by_its_header(tmp_path):
    wfdb.wrsamp(
        "r", 360, ["mV", "mV", "N"], ["EMG", "ECG", "load"], p_signal=DATA, fmt=["16"] * 3, write_dir=str(tmp_path)
    )
    recording = et.read(tmp_path / "r.hea")
    assert recording.rate == 360
    assert recording.channels == ["EMG"]
    assert np.allclose(recording.data, DATA[:, :1], atol=0.01)
    assert [other.name for other in recording.others] == ["ECG", "load"]
    with pytest.raises(et.InputError, match=r"Give its header, r\.hea"):
        et.read(tmp_path / "r.dat")
    (tmp_path / "r.dat").write_bytes((tmp_path / "r.dat").read_bytes()[:3000])
    with pytest.raises(et.InputError, match="truncated"):
        et.read(tmp_path / "r.hea")


def test_matlab_version_7_3(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, value in ("emg", DATA.T), ("Fs", [[2000.0]]):
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
    with (tmp_path / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    recording = et.read(tmp_path / "a.mat")
    assert recording.rate == 2000
    assert np.array_equal(recording.data, DATA)


def test_ot_bioelettronica_export_brings_its_grid(tmp_path):
    names = [f"Muscle - GR08MM1305 ({k})[uV]" for k in range(1, 65)] + ["acquired data[ %(MVC)]", "Source (1)[a.u]"]
    stored = {"Data": np.tile(DATA, 22), "Description": np.array(names, dtype=object), "SamplingFrequency": 2048}
    savemat(tmp_path / "a.mat", stored | {"Time": np.arange(1000) / 2048})
    recording = et.read(tmp_path / "a.mat")
    assert recording.data.shape == (1000, 64)
    assert recording.layout == et.read_layout("gr08mm1305")
    assert recording.units[0] == "uV"


def test_numpy_files(tmp_path):
    np.save(tmp_path / "wide.npy", DATA.T)
    assert np.array_equal(et.read(tmp_path / "wide.npy", 1000).data, DATA)
    np.savez(tmp_path / "two.npz", first=DATA, second=DATA)
    np.save(tmp_path / "pickle.npy", np.array([{}], dtype=object))
    with (tmp_path / "huge.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**12, 64)})
    for name, message in ("two.npz", "several arrays"), ("pickle.npy", "pickled"), ("huge.npy", "beyond the limit"):
        with pytest.raises(et.InputError, match=message):
            et.read(tmp_path / name, 1000)


@pytest.mark.parametrize("suffix", [".edf", ".mat", ".npz"])
def test_a_truncated_file_is_refused(suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    et.write(et.Recording(DATA, 100, ["a", "b", "c"], [""] * 3), path)
    path.write_bytes(path.read_bytes()[:4000])
    with pytest.raises(et.InputError, match="truncated"):
        et.read(path)


@pytest.mark.parametrize(
    ("name", "shape", "rate", "unit"),
    [
        ("delsys_trigno.csv", (2519, 2), 1259.259, "V"),
        ("vicon_analogs.csv", (11600, 38), 2000, "V"),
        ("markers_analogs.c3d", (11600, 38), 2000, "V"),
        ("biosppy_emg.txt", (63880, 1), 1000, ""),
    ],
)
def test_real_exports(shared, name, shape, rate, unit):
    recording = et.read(shared / "formats" / name)
    assert recording.data.shape == shape
    assert recording.rate == rate
    assert set(recording.units) == {unit}
    assert np.isfinite(recording.data).all()


def test_real_files_with_mixed_rates_or_damage(shared, tmp_path):
    with pytest.warns(UserWarning, match=r"Mixed rates.*EMG submental \(1 Hz\)"):
        assert et.read(shared / "formats/short_psg.bdf").data.shape == (30000, 3)
    with pytest.raises(et.InputError, match="mixed rates"):
        et.read(shared / "formats/short_psg.bdf", channels="1,5")
    with pytest.raises(et.InputError, match=r"damaged .* header"):
        et.read(shared / "formats/bids_pullstand_emg.edf")
    (tmp_path / "cut.c3d").write_bytes((shared / "formats/markers_analogs.c3d").read_bytes()[:500_000])
    with pytest.raises(et.InputError, match="truncated"):
        et.read(tmp_path / "cut.c3d")
