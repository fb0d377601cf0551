"""Accuracy of the Tucker features' rivals: the paper's time and frequency features, and our covariance classifier."""

import time
from collections.abc import Callable
from typing import Any

from emgtensor.core.arrays import Arrays
from emgtensor.gestures.classic import FrequencyFeatures, TimeFeatures
from emgtensor.gestures.classifier import make_classifier
from emgtensor.study.gestures.task import FULL_CLASSIFIERS, PAPER_CLASSIFIERS, Task, is_tested_on, result_labels
from emgtensor.study.storage import Row


def score_conventional_features(
    windows: Arrays, segment: int, classifier: Callable[[str], Any], seed: int, labels: Row
) -> list[Row]:
    """Test accuracy of the ``time`` or ``frequency`` features, with a row for each split and classifier.

    ``segment`` is the number of samples in a Welch segment, and ``classifier`` builds a classifier from its name.
    """
    task = Task.of(windows, labels["task"])
    extractor = TimeFeatures() if labels["method"] == "time" else FrequencyFeatures(task.rate, segment)
    extractor.fit_transform(task.windows[:1])  # A warm-up, as imports are no part of the time.
    start = time.perf_counter()
    features = extractor.fit_transform(task.windows)  # Each window alone: nothing is learned, so nothing leaks.
    common = result_labels(windows, labels) | {"seconds": time.perf_counter() - start}

    names = PAPER_CLASSIFIERS if labels["task"] == "paper" else FULL_CLASSIFIERS
    rows = []
    for split, train in task.splits(seed, shuffled_too=labels["environment"] == "normal").items():
        for name in names:
            if is_tested_on(split, labels["task"], name):
                score = task.score(classifier(name), features, train, ~train)
                rows.append(common | {"split": split, "classifier": name} | score)
    return rows


def score_covariance_classifier(windows: Arrays, seed: int, labels: Row) -> list[Row]:
    """Test accuracy of ``make_classifier``, with a row for each split. It takes windows, so no features are counted."""
    task = Task.of(windows, labels["task"])
    common = result_labels(windows, labels) | {"classifier": "ours"}
    rows = []
    for split, train in task.splits(seed, shuffled_too=labels["environment"] == "normal").items():
        score = task.score(make_classifier(task.rate), task.windows, train, ~train)
        rows.append(common | {"split": split} | score | {"n_features": None})
    return rows
