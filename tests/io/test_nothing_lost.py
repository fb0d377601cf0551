"""Events, the start and other channels come through, as other libraries read what is written."""

from dataclasses import replace

import mne
import numpy as np
import pyedflib
import pytest
from whole_recording import DATA, EVENTS, NAMES, OTHERS, RANDOM, START, WHOLE

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".edf", ".bdf"])
def test_all_of_it_reads_back(suffix, tmp_path):
    et.write(WHOLE, tmp_path / f"a{suffix}")
    recording = et.read(tmp_path / f"a{suffix}")
    tolerance = {".edf": 0.01, ".bdf": 1e-4}.get(suffix, 0)
    assert recording.events == EVENTS
    assert recording.start == START
    assert [other[:3] for other in recording.others] == [other[:3] for other in OTHERS]
    np.testing.assert_allclose(recording.data, DATA, rtol=0, atol=tolerance)
    np.testing.assert_allclose(recording.others[0].data, OTHERS[0].data, rtol=0, atol=tolerance)
    np.testing.assert_array_equal(recording.others[1].data, OTHERS[1].data)


def test_csv_holds_what_it_can_and_says_what_it_cannot(tmp_path):
    with pytest.warns(UserWarning, match=r"cannot hold the events, or the start time, or .*\(Force\)"):
        et.write(WHOLE, tmp_path / "a.csv")
    recording = et.read(tmp_path / "a.csv")
    assert recording.channels == NAMES
    assert [other.name for other in recording.others] == ["aux"]


@pytest.mark.parametrize("rate", [1000, 1259.259, 2148.1481, 1925.926, 2048])
@pytest.mark.parametrize("suffix", [".edf", ".bdf"])
def test_other_libraries_open_it_rightly(suffix, rate, tmp_path):
    data = np.vstack([DATA] * 9)
    others = (OTHERS[0]._replace(rate=148.1481),) if rate % 1 else ()
    path = tmp_path / f"a{suffix}"
    et.write(replace(WHOLE, data=data, rate=rate, others=others), path)
    with pyedflib.EdfReader(str(path)) as reader:
        labels = reader.getSignalLabels()
        assert len(set(labels)) == 3 + len(others)
        assert all(labels)
        assert reader.getPhysicalDimension(0) == "uV"
        assert reader.getSampleFrequency(0) == pytest.approx(rate, rel=1e-6)
        assert np.allclose(reader.readSignal(1)[700:900], np.nanmean(DATA[:, 1]), atol=0.01)
    raw = mne.io.read_raw(path, verbose="error")
    np.testing.assert_allclose(raw.get_data()[0, : len(data)], data[:, 0] * 1e-6, atol=1e-8)
    gaps = [note for note in raw.annotations if note["description"] == "BAD_missing"]
    assert [note["ch_names"] for note in gaps] == [(labels[1],)] * 9
    assert gaps[0]["onset"] == pytest.approx(700 / rate, abs=1e-5)


def test_bids_sidecars(tmp_path):
    path = tmp_path / "sub-01/emg/sub-01_task-lift_emg.edf"
    path.parent.mkdir(parents=True)
    headers = pyedflib.highlevel.make_signal_headers(["a", "b", "c"], "", 1000)
    pyedflib.highlevel.write_edf(str(path), RANDOM.normal(0, 20, (3, 2000)), headers)
    (tmp_path / "task-lift_channels.tsv").write_text(
        "name\ttype\tunits\tstatus\na\tEMG\tmV\tgood\nb\tEMG\tmV\tbad\nc\tMISC\tV\tn/a\n"
    )
    (path.parent / "sub-01_task-rest_events.tsv").write_text("onset\tduration\ttrial_type\n1\t0\tother task\n")
    (path.parent / "sub-01_task-lift_events.tsv").write_text("onset\tduration\ttrial_type\n0.5\tn/a\tgo\n")
    recording = et.read(path)
    assert recording.channels == ["a", "b"]
    assert recording.units == ["mV"] * 2
    assert recording.bad == ("b",)
    assert recording.events == ((0.5, 0, "go"),)
    assert list(et.repair(recording).bad) == [1]
    assert not et.repair(recording, keep=["b"]).bad
