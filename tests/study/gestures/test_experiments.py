from functools import partial

import numpy as np
import pytest
from support import as_stored

from emgtensor.core.simulation import simulate
from emgtensor.gestures.fisher import FisherSelector
from emgtensor.gestures.morlet import morlet_maps
from emgtensor.study.gestures import choice, tucker_features, windows
from emgtensor.study.gestures.task import Task, classifier
from emgtensor.study.gestures.tucker_features import ablations

MOVEMENTS = ["power grip", "open hand", "wrist flexion", "wrist extension"]


def prepared(session, environment="normal"):
    made = windows.prepare(as_stored(session), environment, MOVEMENTS, 5, 3, "simulated/1", 0)
    return {name: np.asarray(value) for name, value in made.items()}


@pytest.fixture(scope="module")
def session():
    return simulate("1")


@pytest.fixture(scope="module")
def stored(session):
    return prepared(session)


def test_changing_the_test_windows_changes_nothing_that_was_fitted(session, stored):
    rng = np.random.default_rng(0)
    trials = [t._replace(data=rng.normal(0, 999, t.data.shape)) if t.repetition > 5 else t for t in session.trials]
    altered = prepared(type(session)(trials, session.rate, session.unit))
    options = {
        "wavelet": partial(tucker_features.maps_of, spacing="linear", log=False),
        "tucker": tucker_features.project_cores,
        "fisher": FisherSelector,
        "classifier": partial(classifier, seed=0),
        "labels": {},
    }
    first, second = (tucker_features.search(each, ["3x2"], [0.001], **options) for each in (stored, altered))
    assert first == second and stored["channels"].tolist() == altered["channels"].tolist()
    tasks = [Task.of(each, "paper") for each in (stored, altered)]
    cores = [tucker_features.project_cores(morlet_maps(task.windows, 1000), task.train, "3x2") for task in tasks]
    np.testing.assert_array_equal(cores[0][tasks[0].train], cores[1][tasks[0].train])
    assert not np.allclose(*cores)


def test_choice_averages_subjects_and_prefers_the_smaller_core():
    rows = [("9x9", 90), ("9x9", 80), ("2x2", 85), ("2x2", 85), ("5x5", 95), ("5x5", 60)]
    common = {"data": "d", "environment": "normal", "classifier": "KNN", "threshold": 0.1}
    assert choice.choose([common | {"core": core, "accuracy": score} for core, score in rows], [])[0]["core"] == "2x2"
    assert choice.as_published("water")[0] == {"classifier": "KNN", "core": "17x10", "threshold": 0.0002}


def test_water_is_labelled_as_simulated_unless_it_was_recorded(session, stored):
    simulated = prepared(session, "water")
    assert simulated["environment"] == "simulated water" and simulated["windows"].std() < 0.8 * stored["windows"].std()
    wet = [trial._replace(data=2 * trial.data, environment="water") for trial in session.trials]
    recorded = prepared(type(session)(session.trials + wet, session.rate, session.unit), "water")
    assert recorded["environment"] == "water"
    np.testing.assert_allclose(recorded["windows"], 2 * stored["windows"])


def test_the_retuned_ablation_never_reads_the_test_trials(stored):
    task = Task.of(stored, "paper")
    maps = morlet_maps(task.windows, task.rate)[:, :, ::5, ::5]
    other = np.where(task.train[:, None, None, None], maps, 0)
    first, second = (
        ablations(each, each, task, FisherSelector(), classifier("KNN", 0), "retuned") for each in (maps, other)
    )
    np.testing.assert_array_equal(first["no_tucker"][task.train], second["no_tucker"][task.train])
