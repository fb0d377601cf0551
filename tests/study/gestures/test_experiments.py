from functools import partial

import numpy as np
import pytest
from support import as_stored

from emgtensor.core.session import Session
from emgtensor.core.simulation import simulate
from emgtensor.gestures.fisher import FisherSelector
from emgtensor.gestures.morlet import morlet_maps
from emgtensor.study.gestures import choice, tucker_features, windows
from emgtensor.study.gestures.task import Task, classifier

MOVEMENTS = ["power grip", "open hand", "wrist flexion", "wrist extension"]
TRAINING = 5  # Repetitions.


def stored_windows(session, environment="normal"):
    arrays = windows.labelled_windows(as_stored(session), environment, MOVEMENTS, TRAINING, 3, "simulated/1", 0)
    return {name: np.asarray(value) for name, value in arrays.items()}


@pytest.fixture(scope="module")
def session():
    return simulate("1")


@pytest.fixture(scope="module")
def stored(session):
    return stored_windows(session)


@pytest.fixture(scope="module")
def with_noise_for_test_trials(session):
    generator = np.random.default_rng(0)
    trials = [
        trial._replace(data=generator.normal(0, 999, trial.data.shape)) if trial.repetition > TRAINING else trial
        for trial in session.trials
    ]
    return stored_windows(Session(trials, session.rate, session.unit))


def test_the_search_never_reads_the_test_trials(stored, with_noise_for_test_trials):
    search = partial(
        tucker_features.cross_validate_settings,
        cores=["3x2"],
        thresholds=[0.001],
        wavelet=partial(tucker_features.wavelet_maps, spacing="linear", log=False),
        tucker=tucker_features.project_cores,
        fisher=FisherSelector,
        classifier=partial(classifier, seed=0),
        labels={},
    )
    assert search(stored) == search(with_noise_for_test_trials)


def test_the_choice_of_channels_never_reads_the_test_trials(stored, with_noise_for_test_trials):
    assert stored["channels"].tolist() == with_noise_for_test_trials["channels"].tolist()


def test_the_tucker_factors_never_read_the_test_trials(stored, with_noise_for_test_trials):
    def cores_of(task):
        return tucker_features.project_cores(morlet_maps(task.windows, 1000), task.train, "3x2")

    task = Task.of(stored, "paper")
    cores = cores_of(task)
    altered_cores = cores_of(Task.of(with_noise_for_test_trials, "paper"))
    np.testing.assert_array_equal(cores[task.train], altered_cores[task.train])
    assert not np.allclose(cores, altered_cores)


def test_the_retuned_ablation_never_reads_the_test_trials(stored):
    task = Task.of(stored, "paper")

    def selected_training_pixels(maps):
        features = tucker_features.ablated_features(maps, maps, task, FisherSelector(), classifier("KNN", 0), "retuned")
        return features["no_tucker"][task.train]

    maps = morlet_maps(task.windows, task.rate)[:, :, ::5, ::5]
    without_test_maps = np.where(task.train[:, None, None, None], maps, 0)
    np.testing.assert_array_equal(selected_training_pixels(maps), selected_training_pixels(without_test_maps))


def test_choice_averages_subjects_and_prefers_the_smaller_core():
    accuracies = [("9x9", 90), ("9x9", 80), ("2x2", 85), ("2x2", 85), ("5x5", 95), ("5x5", 60)]
    common = {"data": "d", "environment": "normal", "classifier": "KNN", "threshold": 0.1}
    searches = [common | {"core": core, "accuracy": accuracy} for core, accuracy in accuracies]
    (chosen,) = choice.choose_settings(searches, [])
    assert chosen["core"] == "2x2"


def test_published_settings_in_water_are_those_of_table_7():
    assert choice.published_settings("water")[0] == {"classifier": "KNN", "core": "17x10", "threshold": 0.0002}


def test_water_is_simulated_and_labelled_so_where_none_was_recorded(session, stored):
    simulated = stored_windows(session, "water")
    assert simulated["environment"] == "simulated water"
    assert simulated["windows"].std() < 0.8 * stored["windows"].std()


def test_recorded_water_takes_the_place_of_the_simulation(session, stored):
    in_water = [trial._replace(data=2 * trial.data, environment="water") for trial in session.trials]
    recorded = stored_windows(Session(session.trials + in_water, session.rate, session.unit), "water")
    assert recorded["environment"] == "water"
    np.testing.assert_allclose(recorded["windows"], 2 * stored["windows"])
