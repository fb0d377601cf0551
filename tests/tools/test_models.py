from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import ROOT, write_sheet

import emgtensor as et
from emgtensor.cli.main import main

pytestmark = pytest.mark.xdist_group("commands")


def test_a_saved_model_labels_a_new_file(demo, run, tmp_path):
    sheet = pd.read_csv(demo / "sheet.csv").query("repetition < 6").assign(subject="../P 1")
    sheet.assign(file=[demo / name for name in sheet["file"]]).to_csv(tmp_path / "sheet.csv", index=False)
    run("classify", tmp_path / "sheet.csv", "-o", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/accuracy.csv")["accuracy"].mean() > 90
    (model,) = (tmp_path / "out").glob("model-P-1-*.npz")
    run("predict", model, demo / "trials/power-grip-6.csv", "-o", tmp_path / "labels.csv")
    assert pd.read_csv(tmp_path / "labels.csv")["movement"].mode()[0] == "power grip"
    assert "takes 10 channels" in run("predict", model, demo / "simulated-grid.csv", "-o", tmp_path / "x.csv", code=1)
    np.savez(tmp_path / "later.npz", **dict(np.load(model)) | {"emgtensor_model": 3})
    with pytest.raises(et.InputError, match="Upgrade"):
        et.load_model(tmp_path / "later.npz")


def test_a_sheet_of_real_recordings(mirror, run, tmp_path):
    paths = sorted(mirror.glob("3dc/**/train/**/*gesture_?_[1-4].txt"))
    rows = [[path, "P2", f"gesture {path.stem[-1]}", path.stem[-3]] for path in paths]
    pd.DataFrame(rows, columns=["file", "subject", "movement", "repetition"]).to_csv(
        tmp_path / "sheet.csv", index=False
    )
    assert "--rate" in run("synergies", tmp_path / "sheet.csv", "-o", tmp_path, code=1)
    for command in "synergies", "classify":
        run(command, tmp_path / "sheet.csv", "-o", tmp_path, "--rate", 1000)
    weights = pd.read_csv(tmp_path / "synergies.csv")
    assert np.allclose(weights.groupby("synergy")["weight"].apply(np.linalg.norm), 1)
    assert weights["low"].min() >= 0
    assert pd.read_csv(tmp_path / "accuracy.csv")["accuracy"].mean() > 90


@pytest.fixture(scope="module")
def saved(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    assert main(["classify", str(demo / "sheet.csv"), "-o", str(folder)]) == 0
    return folder / "model-simulated.npz"


@pytest.mark.filterwarnings("error::UserWarning")
def test_other_units_and_orders_are_matched_or_refused(saved, demo):
    model = et.load_model(saved)
    trial = et.read(demo / "trials/power-grip-6.csv")
    _, expected_movements, expected_probabilities = model.predict(trial)
    backwards = replace(trial, data=trial.data[:, ::-1], channels=[name.lower() for name in trial.channels[::-1]])
    for other in backwards, replace(trial, data=trial.data / 1000, units=["millivolts"] * 10):
        _, movements, probabilities = model.predict(other)
        assert movements.tolist() == expected_movements.tolist()
        assert np.allclose(probabilities, expected_probabilities)
    with pytest.raises(et.InputError, match="units seem to differ"):
        model.predict(replace(trial, data=trial.data / 1000, units=[""] * 10))


def test_doubtful_recordings_get_a_warning(saved, demo):
    model = et.load_model(saved)
    trial = et.read(demo / "trials/power-grip-6.csv")
    cases = {
        "names .* differ": replace(trial, channels=list("abcdefghij")),
        "Flat channels: EMG 3": replace(trial, data=np.where(np.arange(10) == 2, 0, trial.data)),
        "looks like an envelope": replace(trial, data=et.synergies.envelope(trial.data, 1000)),
    }
    for message, recording in cases.items():
        with pytest.warns(UserWarning, match=message):
            model.predict(recording)


def test_predict_adapts_a_saved_model(saved, demo, run, tmp_path):
    for number in 5, 6:
        trials = [et.read(path) for path in sorted(demo.glob(f"trials/*-{number}.csv"))]
        turned = np.roll(np.vstack([trial.data for trial in trials]), 2, axis=1)
        et.write(replace(trials[0], data=turned), tmp_path / f"{number}.npz")
    truth = np.repeat(["open hand", "power grip", "wrist extension", "wrist flexion"], 10)
    for options in ["--adapt"], ["--adapt", tmp_path / "5.npz"]:
        assert "turned by +2" in run(
            "predict", saved, tmp_path / "6.npz", "-o", tmp_path / "a.csv", "--force", *options
        )
        assert np.mean(pd.read_csv(tmp_path / "a.csv")["movement"] == truth) > 0.9
    old = ROOT / "tests/released/8f71d1e/model/model-simulated.npz"
    assert "Train it again" in run("predict", old, tmp_path / "6.npz", "-o", tmp_path / "b.csv", "--adapt", code=1)


def test_one_subject_who_lacks_a_movement_does_not_stop_the_others(run, tmp_path):
    sheet = write_sheet(tmp_path, subjects=("$P_$", "P2"))["file"]
    pd.read_csv(sheet).query("subject != 'P2' or movement == 'open'").to_csv(sheet, index=False)
    for command in "classify", "synergies":
        assert "subject P2" in run(command, sheet, "-o", tmp_path / command, code=1)
        assert len(list((tmp_path / command).glob("*.png"))) == 1
    assert set(pd.read_csv(tmp_path / "classify/accuracy.csv")["subject"]) == {"$P_$"}


def test_raw_emg_a_little_below_200_hz_is_raw(capsys, tmp_path):
    sheet = write_sheet(tmp_path)["file"]
    assert main(["classify", sheet, "-o", str(tmp_path / "out"), "--rate", "199.6"]) == 0
    assert "taken as raw" in capsys.readouterr().err
