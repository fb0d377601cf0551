"""The other channels, the start and the annotations of an EDF file come through a repair."""

from datetime import datetime

import numpy as np
import pandas as pd
import pyedflib
import pytest

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RANDOM = np.random.default_rng(0)
START = datetime(2021, 3, 4, 5, 6, 7)


def test_repair_gives_back_all_that_an_edf_file_brought(run, tmp_path):
    make_header = pyedflib.highlevel.make_signal_header
    headers = [make_header("EEG Cz", "uV", 2000), make_header("EMG TA", "uV", 1000), make_header("Force", "N", 100)]
    signals = [RANDOM.normal(0, 20, 4 * header["sample_frequency"]) for header in headers]
    pyedflib.highlevel.write_edf(
        str(tmp_path / "in.edf"), signals, headers, {"startdate": START, "annotations": [[1.5, 0.5, "lift"]]}
    )
    assert et.read(tmp_path / "in.edf").channels == ["EMG TA"]
    run("repair", tmp_path / "in.edf", "-o", tmp_path / "out.edf")
    values, signal_headers, header = pyedflib.highlevel.read_edf(str(tmp_path / "out.edf"))
    assert [(signal["label"], signal["sample_frequency"]) for signal in signal_headers] == [
        ("EMG TA", 1000),
        ("EEG Cz", 2000),
        ("Force", 100),
    ]
    assert header["startdate"] == START
    assert header["annotations"] == [[1.5, 0.5, "lift"]]
    np.testing.assert_allclose(values[2], signals[2], atol=0.01)
    table = pd.read_csv(tmp_path / "out_channels.tsv", sep="\t")
    assert table.iloc[:, :3].to_numpy().tolist() == [
        ["EMG TA", "EMG", "uV"],
        ["EEG Cz", "EEG", "uV"],
        ["Force", "MISC", "N"],
    ]
