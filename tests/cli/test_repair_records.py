"""``emgtensor repair``: the files that it writes, for one recording and for several."""

import signal
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import emgtensor as et
from emgtensor.cli.main import main

pytestmark = pytest.mark.xdist_group("commands")


def test_repair_records_exactly_which_samples_are_estimates(demo, run, tmp_path):
    before = et.read(demo / "simulated-grid.csv")
    before.data[2000:4000] = np.nan
    et.write(replace(before, channels=[*before.channels[:5], "=<b>x</b>", *before.channels[6:]]), tmp_path / "in.npz")
    options = ["--layout", demo / "layout.csv", "--report", tmp_path / "page.html"]
    assert "stay missing" in run("repair", tmp_path / "in.npz", "-o", tmp_path / "out.csv", *options)
    after = et.read(tmp_path / "out.csv").data
    states = np.full(before.data.shape, "recorded", dtype=object)
    for row in pd.read_csv(tmp_path / "out_estimates.csv").itertuples():
        states[row.first - 1 : row.last, row.channel - 1] = row.state
    assert np.array_equal(states == "recorded", after == before.data)
    assert np.array_equal(states == "missing", np.isnan(after))
    assert np.isnan(after[2000:4000]).all()
    table = pd.read_csv(tmp_path / "out_channels.tsv", sep="\t").dropna(subset="status_description")
    assert table["status"].tolist() == ["bad", "good", "bad"]
    assert table["name"].tolist() == ["'=<b>x</b>", "EMG 19", "EMG 28"]
    assert [text.split(";")[0] for text in table["status_description"]] == ["noise", "mains", "flat"]
    page = (tmp_path / "page.html").read_text()
    assert "&lt;b&gt;x" in page
    assert "<b>" not in page
    assert "cannot be recovered" in page
    assert "http" not in page
    run("repair", tmp_path / "in.npz", "-o", tmp_path / "all.npz", "--fill-all", *options[:2])
    assert np.isfinite(et.read(tmp_path / "all.npz").data).all()


def test_repair_without_a_layout_leaves_flagged_channels_as_recorded(demo, run, tmp_path):
    assert "left as recorded" in run("repair", demo / "simulated-grid.csv", "-o", tmp_path / "out.npz")
    before = et.read(demo / "simulated-grid.csv").data
    after = et.read(tmp_path / "out.npz").data
    same = (after == before) | np.isnan(before)
    assert np.flatnonzero(~same.all(axis=0)).tolist() == [18], "only the hum is taken out"


def test_the_command_and_the_function_give_the_same(demo, run, tmp_path):
    options = ["--layout", demo / "layout.csv", "--bad", "1,emg 3", "--keep", "6-6,19"]
    run("repair", demo / "simulated-grid.csv", "-o", tmp_path / "out.npz", *options)
    before = et.read(demo / "simulated-grid.csv")
    result = et.repair(before, et.read_layout(demo / "layout.csv"), bad=[0, "EMG 3"], keep=[5, 18])
    np.testing.assert_array_equal(et.read(tmp_path / "out.npz").data, result.recording.data)
    assert {channel: fault.treatment for channel, fault in result.bad.items()} == dict.fromkeys([0, 2, 27], "rebuilt")
    observed = ~np.isnan(before.data[:, [5, 18]])
    assert np.array_equal(result.recording.data[:, [5, 18]][observed], before.data[:, [5, 18]][observed])
    assert "no channel '33' for --bad" in run("repair", demo / "simulated-grid.csv", "-o", tmp_path, "--bad=33", code=1)


def test_one_bad_file_does_not_stop_the_others(demo, run, tmp_path):
    files = [tmp_path / name for name in ("a/trial.csv", "a/broken.csv", "b/trial.csv", "b/trial.npz")]
    for file in files:
        et.write(et.read(demo / "trials/open-hand-1.csv"), file)
    files[1].write_text("time,a\n")
    assert "1 of 4 files" in run("repair", *files, "-o", tmp_path / "out", code=1)
    table = pd.read_csv(tmp_path / "out/repair-summary.csv")
    assert table["error"].notna().tolist() == [False, True, False, False]
    written = [Path(name).relative_to(tmp_path / "out").as_posix() for name in table["output"].dropna()]
    assert written == ["a/trial.csv", "b/trial-csv.csv", "b/trial-npz.npz"]
    assert all(et.read(name).data.shape == (2000, 10) for name in table["output"].dropna())
    assert "is an input" in run("repair", *files[:2], "-o", tmp_path / "a", "--force", code=1)
    assert "need a folder" in run("repair", *files, "-o", tmp_path / "one.csv", code=1)


def test_sigterm_leaves_nothing(demo, tmp_path, monkeypatch):
    def stopped(_, path):
        path.write_text("half")
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr("emgtensor.cli.repair.write_estimates", stopped)
    assert main(["repair", str(demo / "trials/open-hand-1.csv"), "-o", str(tmp_path / "out.csv")]) == 143
    assert not list(tmp_path.iterdir())
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
