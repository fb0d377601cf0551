from collections import Counter

import numpy as np
import pytest
from sklearn.svm import SVC
from support import as_stored

from emgtensor.core.simulation import simulate
from emgtensor.gestures.classic import FrequencyFeatures, TimeFeatures
from emgtensor.gestures.tucker import TuckerFeatures
from emgtensor.study.gestures.task import PAPER_CLASSIFIERS, Task, classifier
from emgtensor.study.gestures.tucker_features import wavelet_maps
from emgtensor.study.gestures.windows import labelled_windows

MOVEMENTS = ["power grip", "open hand", "wrist flexion", "wrist extension"]
MICROVOLTS_RMS = 50


@pytest.fixture(scope="module")
def task():
    """In microvolts, and in strong simulated water, so that many windows lie near a boundary."""
    arrays = labelled_windows(as_stored(simulate("1")), "water-400", MOVEMENTS, 5, 3, "simulated/1", 0)
    task = Task.of({name: np.asarray(value) for name, value in arrays.items()}, "paper")
    return task._replace(windows=task.windows * MICROVOLTS_RMS / task.windows.std())


@pytest.fixture(scope="module", params=["time", "frequency", "tensor"])
def features_by_unit(request, task):
    extractor = {
        "time": TimeFeatures(),
        "frequency": FrequencyFeatures(task.rate),
        "tensor": TuckerFeatures(task.rate, core=(5, 5)),
    }[request.param]
    features = {}
    for unit, windows in ("uV", task.windows), ("V", task.windows * 1e-6):
        features[unit] = extractor.fit(windows[task.train], task.labels[task.train]).transform(windows)
    return features


@pytest.mark.parametrize(("name", "kernel"), [*((name, "rbf") for name in PAPER_CLASSIFIERS), ("SVM", "linear")])
def test_accuracy_is_the_same_in_volts_and_microvolts(task, features_by_unit, name, kernel):
    def accuracy(unit):
        return task.score(classifier(name, 0, kernel=kernel), features_by_unit[unit], task.train, ~task.train)[
            "accuracy"
        ]

    assert accuracy("V") == accuracy("uV")


def test_logarithmic_maps_are_the_same_in_volts_and_microvolts(task):
    in_volts = task._replace(windows=task.windows * 1e-6)
    np.testing.assert_allclose(wavelet_maps(in_volts, "linear", True), wavelet_maps(task, "linear", True), atol=1e-9)


def test_the_svm_is_scikit_learns_on_centred_features(task):
    features = TimeFeatures().fit_transform(task.windows)
    centred = features - features[task.train].mean(axis=0)
    expected = SVC().fit(centred[task.train], task.labels[task.train]).decision_function(centred)
    model = classifier("SVM", 0).fit(features[task.train], task.labels[task.train])
    np.testing.assert_allclose(model.decision_function(features), expected, atol=0.01)


def test_the_shuffled_split_trains_on_as_many_windows_of_each_gesture(task):
    shuffled = task.splits(0, shuffled_too=True)["shuffled"]
    assert Counter(task.labels[shuffled]) == Counter(task.labels[task.train])


def test_the_shuffled_split_trains_on_windows_of_the_test_trials(task):
    shuffled = task.splits(0, shuffled_too=True)["shuffled"]
    assert shuffled[~task.train].any()
