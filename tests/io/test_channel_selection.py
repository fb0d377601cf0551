"""Columns that are no EMG, by their names and by their samples."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage
from scipy.io import savemat

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NOISE = np.random.default_rng(0).normal(0, 20, (400, 8)).round(1)
NOT_EMG = {
    "a clock": 1.7e12 + np.arange(400) // 3,
    "a counter that wraps": np.arange(400) % 16,
    "labels": np.repeat([0, 3, 0, 1], 100),
    "a constant": np.full(400, 7),
}


@pytest.mark.parametrize("place", [0, 8], ids=["first", "last"])
@pytest.mark.parametrize("kind", NOT_EMG)
def test_an_unnamed_column_of_no_emg_is_left_out_with_a_note(kind, place, tmp_path):
    np.savetxt(tmp_path / "a.txt", np.insert(NOISE, place, NOT_EMG[kind], axis=1))
    with pytest.warns(UserWarning, match=f"ch{place + 1} is left out.*--channels"):
        assert np.array_equal(et.read(tmp_path / "a.txt", 200).data, NOISE)
    assert et.read(tmp_path / "a.txt", 200, channels="1-9").data.shape == (400, 9)


@pytest.mark.parametrize("dead", [0, 3, 7])
def test_a_dead_electrode_stays(dead, tmp_path):
    data = np.where(np.arange(8) == dead, 0, NOISE)
    np.save(tmp_path / "a.npy", data)
    pd.DataFrame(data).add_prefix("e").to_csv(tmp_path / "a.csv", index=False)
    assert np.array_equal(et.read(tmp_path / "a.npy", 200).data, data)
    assert np.array_equal(et.read(tmp_path / "a.csv", 200).data, data)


def test_names_beside_emg(run, tmp_path):
    names = ["EMG 1", "Soleus", "Add mag", "ECG", "AccX", "EMG 1 ACC.Y", "Fz1", "EMG time"]
    pd.DataFrame(NOISE, columns=names).to_csv(tmp_path / "a.csv", index=False)
    recording = et.read(tmp_path / "a.csv", 1000)
    assert recording.channels == names[:3]
    assert [other.name for other in recording.others] == names[3:7]
    report = json.loads(run("inspect", tmp_path / "a.csv", "--rate=1000", "--json"))
    reasons = {column["name"]: column["reason"] for column in report["columns"]}
    assert reasons["Fz1"] == "its name has 'Fz'"
    assert "another biopotential" in run("inspect", tmp_path / "a.csv", "--rate=1000")


def test_a_smooth_column_among_raw_ones_is_doubted(tmp_path):
    np.save(tmp_path / "a.npy", np.column_stack([NOISE, ndimage.gaussian_filter1d(NOISE[:, 0], 20)]))
    with pytest.warns(UserWarning, match="smoother.*ch9"):
        et.read(tmp_path / "a.npy", 1000)


def test_a_matlab_timetable(tmp_path):
    table = pd.DataFrame(NOISE[:, :3], pd.to_timedelta(np.arange(400), "ms"), ["Biceps", "Triceps", "Force"])
    table.to_pickle(tmp_path / "table")
    # In a process of its own, as importing matio changes how pandas 2 stores text. Reading must not.
    save = "import matio, pandas; matio.save_to_mat('a.mat', {'trial': pandas.read_pickle('table')})"
    subprocess.run([sys.executable, "-c", save], cwd=tmp_path, check=True)
    text_dtype = pd.Series(["a"]).dtype
    recording = et.read(tmp_path / "a.mat")
    assert pd.Series(["a"]).dtype == text_dtype
    assert recording.rate == 1000
    assert recording.channels == ["Biceps", "Triceps"]
    assert np.array_equal(recording.data, NOISE[:, :2])


def test_matlab_exports(tmp_path):
    a, b = NOISE.T[:2]
    ends = np.array([[300, 700], [600, 800]])
    labchart = {"data": np.r_[a[:300], b[:300], a[300:], b[300:]], "datastart": ends - [299, 99], "dataend": ends}
    exports = {
        "labchart": labchart | {"titles": ["TA ", "SOL"], "samplerate": np.full((2, 2), 500)},
        "spike2": {
            f"s_Ch{k}": {"title": name, "interval": 0.002, "values": v}
            for k, (name, v) in enumerate([("TA", a), ("SOL", b)])
        },
        "biopac": {"data": NOISE[:, :2], "isi": 2, "isi_units": "ms", "labels": ["TA ", "SOL"]},
    }
    for name, stored in exports.items():
        savemat(tmp_path / f"{name}.mat", stored)
        recording = et.read(tmp_path / f"{name}.mat")
        assert recording.rate == 500
        assert recording.channels == ["TA", "SOL"]
        assert np.array_equal(recording.data, NOISE[:, :2])
    savemat(tmp_path / "two.mat", {"first": {"data": NOISE, "fs": 500}, "second": {"data": NOISE, "fs": 500}})
    with pytest.raises(et.InputError, match="several structures"):
        et.read(tmp_path / "two.mat")


def test_vicon_devices_after_other_sections(tmp_path):
    events = "Events\n100\nSubject,Context,Name,Time (s),Description\nP,Left,Foot Strike,0.6,x\n\n"
    joints = "Joints\n100\n,,Knee\nFrame,Sub Frame,RX\n,,deg\n" + "".join(f"{k},0,1.5\n" for k in range(1200))
    rows = "".join(f"{51 + k // 10},{k % 10},{value}\n" for k, value in enumerate(NOISE[:, 0]))
    (tmp_path / "a.csv").write_text(f"{events}{joints}\nDevices\n1000\n,,EMG\nFrame,Sub Frame,VL\n,,V\n{rows}")
    recording = et.read(tmp_path / "a.csv")
    assert np.array_equal(recording.data, NOISE[:, :1])
    assert recording.events == (et.Event(pytest.approx(0.1), 0, "Left Foot Strike"),)
