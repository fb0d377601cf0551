from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import emgtensor as et
from emgtensor.cli.main import main

pytestmark = pytest.mark.xdist_group("commands")


def test_two_walkers_by_their_events(demo, run, tmp_path):
    walk = et.read(demo / "simulated-walk.csv")
    steps = pd.read_csv(demo / "steps.csv")["touchdown"]
    walk = replace(walk, events=[et.Event(time, 0, "Heel strike") for time in steps])
    et.write(walk, tmp_path / "a.npz")
    et.write(replace(walk, data=walk.data[:, ::-1] * 3, channels=walk.channels[::-1]), tmp_path / "b.npz")
    run(
        "synergies",
        tmp_path / "a.npz",
        tmp_path / "b.npz",
        "--events",
        "heel strike",
        "--count=3",
        "-o",
        tmp_path / "out",
    )
    weights = pd.read_csv(tmp_path / "out/weights.csv").pivot_table("weight", ["group", "muscle"], "subject")
    assert weights.shape == (24, 2)
    assert np.allclose(weights["a"], weights["b"], atol=0.01)
    activations = pd.read_csv(tmp_path / "out/activations.csv").pivot_table("activation", "point", "group")
    np.testing.assert_allclose(activations.idxmax() / 200, [0.12, 0.45, 0.8], atol=0.04)
    assert (tmp_path / "out/groups.png").exists()
    assert "Did you mean 'Heel strike'" in run(
        "synergies", tmp_path / "a.npz", "--events=heelstrike", "-o", tmp_path, code=1
    )


def test_times_are_on_the_recordings_own_clock(demo, run, tmp_path):
    walk = pd.read_csv(demo / "simulated-walk.csv")
    walk.assign(**{"time (s)": walk["time (s)"] + 100.25}).to_csv(tmp_path / "late.csv", index=False)
    (pd.read_csv(demo / "steps.csv") + 100.25).to_csv(tmp_path / "steps.csv", index=False)
    run("synergies", tmp_path / "late.csv", "--cycles", tmp_path / "steps.csv", "--count=3", "-o", tmp_path)
    activations = pd.read_csv(tmp_path / "activations.csv").pivot_table("activation", "point", "synergy")
    np.testing.assert_allclose(activations.idxmax() / 200, [0.12, 0.45, 0.8], atol=0.04)


@pytest.mark.parametrize(
    ("times", "change", "code", "message"),
    [
        ([0.5, 1.6, 2.7], np.copy, 1, "Too few cycles: 2"),
        ([500, 1600, 2700, 3800], np.copy, 1, "outside the recording"),
        ([10.5, 11.6, 12.7, 13.8, 20], np.copy, 0, "1 of 4 cycles lie outside"),
        (
            [0.5, 1.6, 2.7, 3.8],
            lambda data: np.where(np.arange(8) == 2, 0, data),
            0,
            "Dead, or nearly so, and given no weight: EMG 3",
        ),
        ([0.5, 1.6, 2.7, 3.8], lambda data: et.synergies.envelope(data, 1000) - 5, 0, "values are negative"),
    ],
)
def test_unusable_cycles_and_muscles_are_reported(times, change, code, message, demo, capsys, tmp_path):
    walk = et.read(demo / "simulated-walk.csv")
    et.write(replace(walk, data=change(walk.data)), tmp_path / "a.npz")
    np.savetxt(tmp_path / "steps.csv", times)
    arguments = [
        "synergies",
        tmp_path / "a.npz",
        "--cycles",
        tmp_path / "steps.csv",
        "--count=2",
        "-o",
        tmp_path / "out",
    ]
    assert main([str(argument) for argument in arguments]) == code
    assert message in capsys.readouterr().err


def test_the_real_raw_trial(shared, run, tmp_path):
    run("synergies", shared / "gait/raw-trial.csv", "--cycles", shared / "gait/raw-trial-cycles.csv", "-o", tmp_path)
    (chosen,) = pd.read_csv(tmp_path / "fit.csv").query("chosen").itertuples()
    weights = pd.read_csv(tmp_path / "weights.csv").pivot_table("weight", "muscle", "synergy").idxmax(axis=1)
    assert 4 <= chosen.count <= 6
    assert weights["GM"] == weights["GL"] == weights["SO"] != weights["VL"]
