"""What a release stored still opens, whole."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from support import RELEASES, Workflow

import emgtensor as et
from emgtensor.cli.main import main
from emgtensor.io.sheet import read_sheet
from emgtensor.study.channels.labels import read_labels
from emgtensor.study.regression import compare
from emgtensor.study.storage import load
from emgtensor.study.verdicts.outcomes import in_current_format
from emgtensor.study.verdicts.sensitivity import load_verdicts


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return Path(__file__).parent / request.param


@pytest.fixture(scope="module")
def demo(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["example", str(folder)]) == 0
    shutil.copytree(release / "sheet", folder, dirs_exist_ok=True)
    return folder


@pytest.mark.parametrize("suffix", ["csv", "tsv", "mat", "npz", "edf"])
def test_written_recordings(release, suffix):
    recording = et.read(release / f"recordings/written.{suffix}")
    samples = np.load(release / "recordings/samples.npy")
    assert np.isnan(samples).any()
    assert (recording.rate, recording.units) == (2000, ["uV"] * 3)
    assert recording.channels[::2] == ["Biceps", "EMG 3"]
    assert recording.channels[1].startswith("Trizeps")
    np.testing.assert_allclose(recording.data, samples, rtol=0, atol=0.02 if suffix == "edf" else 0)


@pytest.mark.parametrize("suffix", ["mat", "npz", "edf", "bdf"])
def test_written_events_start_and_other_channels(suffix):
    recording = et.read(Path(__file__).parent / f"ac50d95/recordings/written.{suffix}")
    assert recording.events == (et.Event(0.02, 0.05, "grip"),)
    assert recording.start == datetime(2024, 3, 1, 9, 30)
    (force,) = recording.others
    assert force[:3] == ("Force", "N", 100)
    np.testing.assert_allclose(force.data, np.arange(10), atol=1e-3)


def test_sheet_layout_and_labels(demo):
    entries = read_sheet(demo / "sheet.csv")
    assert len(entries) == 24
    assert entries[-1][1:4] == ("simulated", "open hand", 6)
    assert np.array_equal(et.read_layout(demo / "layout.csv").grid, np.arange(32).reshape(8, 4))
    subject = "vastus-lateralis/1"
    assert read_labels(demo / "labels.csv", [subject]) == {subject: {"steady force": [7, 30]}}


def test_a_saved_model_predicts_as_it_did(release):
    model = et.load_model(release / "model/model-simulated.npz")
    expected = pd.read_csv(release / "model/predicted.csv")
    starts, movements, probabilities = model.predict(et.read(release / "model/trial.npz"))
    assert movements.tolist() == expected["movement"].tolist()
    np.testing.assert_allclose([starts, probabilities], expected[["start", "probability"]].T, atol=1e-6)


def test_a_repair_still_writes_every_field_of_the_released_records(release, demo, tmp_path):
    """Only users' programs read these records, so they must find in new ones all that the old ones held."""
    options = ["--layout", str(demo / "layout.csv"), "-o", str(tmp_path / "repaired.npz")]
    assert main(["repair", str(demo / "simulated-grid.csv"), *options]) == 0
    for name, separator in ("repaired_estimates.csv", ","), ("repaired_channels.tsv", "\t"):
        old, new = (pd.read_csv(folder / name, sep=separator) for folder in (release / "repair", tmp_path))
        assert list(new)[: old.shape[1]] == list(old)
    old, new = (json.loads((folder / "repaired_repair.json").read_text()) for folder in (release / "repair", tmp_path))
    assert set(old) <= set(new)
    assert set(old["samples"]) <= set(new["samples"])
    for key in "bad_channels", "gaps":
        assert set(old[key][0]) <= set(new[key][0])


def test_every_file_of_a_run_opens(release):
    results = release / "run/results/tiny"
    opened = {path.relative_to(results).as_posix(): load(path) for path in results.rglob("*.*")}
    assert opened["run.json"][0]["config"]["name"] == "tiny"
    assert len(opened["claims.csv"]) == len(opened["completion/verdicts.json"]) == 10
    assert opened["completion/tensors/simulated/1.npz"]["tensor"].shape == (80, 6, 4)
    rows = opened["completion/scores/linear/simulated/1/scattered-60.json"]
    table = opened["completion/tables/emg_scores.csv"].query("method == 'linear' and subject == '1'")
    np.testing.assert_allclose(table["rme"], [row["rme"] for row in rows], rtol=1e-6)
    assert not compare(results, results)


def test_the_verdicts_of_a_released_run_open_in_the_current_format():
    results = Path(__file__).parent / "ac50d95/run/results/tiny"
    stored = load(results / "claims.csv")
    claims, _ = in_current_format(stored, load(results / "verdicts.csv"))
    assert claims[list(stored)].equals(stored)
    assert set(claims["role"]) == {"supporting"}
    assert [claim["id"] for claim in load_verdicts(results / "completion/verdicts.json")] == stored["id"].tolist()


def test_a_run_goes_on_in_a_released_folder(release, tmp_path):
    shutil.copytree(release / "run", tmp_path, dirs_exist_ok=True)
    config = yaml.safe_load((tmp_path / "tiny.yaml").read_text())
    config["completion"]["scattered"].append(70)
    workflow = Workflow(tmp_path, config)
    name = "completion/tables/emg.csv"
    workflow.run("completion_tables", "--forcerun", "completion_tables")
    old = load(release / "run/results/tiny" / name)
    new = load(workflow.results / name)
    assert sorted(set(new["percent"])) == [60, 70]
    old, new = (table.query("method == 'linear' and percent == 60")["rme"] for table in (old, new))
    np.testing.assert_allclose(new, old, rtol=1e-5)
