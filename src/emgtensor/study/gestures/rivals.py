"""Accuracy of the Tucker features' rivals: the time and frequency features, and ``make_classifier``."""

import time
from collections.abc import Callable
from typing import Any

from emgtensor.core.arrays import Arrays
from emgtensor.gestures.classic import FrequencyFeatures, TimeFeatures
from emgtensor.gestures.classifier import make_classifier
from emgtensor.study.gestures.task import CLASSIFIERS, FULL_CLASSIFIERS, Task, describe, is_shuffled_too
from emgtensor.study.storage import Row


def evaluate_covariance(windows: Arrays, seed: int, labels: Row) -> list[Row]:
    task = Task.of(windows, labels["task"])
    common = describe(windows, labels) | {"classifier": "ours"}
    return [
        common
        | {"split": split}
        | task.score(make_classifier(task.rate), task.windows, train, ~train)
        | {"n_features": None}
        for split, train in task.splits(seed, labels["environment"] == "normal").items()
    ]


def evaluate_conventional(
    windows: Arrays, segment: int, classifier: Callable[[str], Any], seed: int, labels: Row
) -> list[Row]:
    task = Task.of(windows, labels["task"])
    extractor = TimeFeatures() if labels["method"] == "time" else FrequencyFeatures(task.rate, segment)
    extractor.fit_transform(task.windows[:1])  # Imports are no part of the time.
    start = time.perf_counter()
    features = extractor.fit_transform(task.windows)  # Each window alone: nothing is learned.
    common = describe(windows, labels) | {"seconds": time.perf_counter() - start}
    return [
        common | {"split": split, "classifier": name} | task.score(classifier(name), features, train, ~train)
        for split, train in task.splits(seed, labels["environment"] == "normal").items()
        for name in (CLASSIFIERS if labels["task"] == "paper" else FULL_CLASSIFIERS)
        if split == "ordered" or is_shuffled_too(labels["task"], name)
    ]
