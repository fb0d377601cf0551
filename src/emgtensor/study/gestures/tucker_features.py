"""Accuracy with the tensor features: the search for their settings, the test, and the ablation.

A window's wavelet maps depend on no other window, so they are made once. Factors and Fisher scores are fitted anew on
the training windows of every split and fold.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.gestures.fisher import FisherSelector
from emgtensor.gestures.morlet import morlet_maps
from emgtensor.study.gestures.task import CLASSIFIERS, Task, describe, is_shuffled_too
from emgtensor.study.storage import Row
from emgtensor.tensor.hooi import project, shared_factors
from emgtensor.tensor.nmf import nonnegative_cores, nonnegative_factors

FOLDS = 5
WITH_CONTROL = [("tensor", "paper"), ("tensor_published", "full")]  # The jobs that also average the maps over time.


PIXEL_COUNTS = (10, 30, 100, 300, 1000, 3000)


def _best_count(pixels: Array, task: Task, model: Any) -> int:
    """The number of pixels that does best on the last training trial, when the others rank them and train."""
    last = task.trial == task.trial[task.train].max()
    earlier = task.train & ~last
    order = np.argsort(-FisherSelector().fit(pixels[earlier], task.labels[earlier]).scores_, kind="stable")
    counts = [*PIXEL_COUNTS, len(order)]
    return max(counts, key=lambda count: task.score(model, pixels[:, order[:count]], earlier, last)["accuracy"])


def ablations(
    maps: Array, cores: Array, task: Task, selector: FisherSelector, model: Any, how: str
) -> dict[str, Array]:
    """Without Tucker, pixels are kept by the ``"same"`` gap rule, or their number is ``"retuned"``.

    That rule often keeps a few pixels of one channel, so all pixels stand beside it as a control.
    """
    pixels = maps.reshape(len(maps), -1)
    kept = selector.fit(pixels[task.train], task.labels[task.train]).kept_
    if how == "retuned":
        kept = np.argsort(-selector.scores_, kind="stable")[: _best_count(pixels, task, model)]
    return {"no_tucker": pixels[:, kept], "no_fisher": cores, "all_pixels": pixels}


def maps_of(task: Task, spacing: str, log: bool, power: bool = False) -> Array:
    maps = morlet_maps(task.windows, task.rate, spacing, np.float64 if task.windows.shape[1] <= 2 else np.float32)
    if power:
        np.square(maps, out=maps)
    return np.log(np.maximum(maps, 1e-12, out=maps), out=maps) if log else maps


def project_cores(maps: Array, train: Array, core: str, factors: str = "orthogonal") -> Array:
    """Every window's core, on factors of the training windows. ``core`` is frequency x time, such as ``14x13``."""
    spectral, temporal = map(int, core.split("x"))
    if factors == "nonnegative":
        if maps.min() < 0:
            raise InputError(
                "Logarithms can be negative. Set gestures.readings.log to false, or factors to orthogonal."
            )
        return nonnegative_cores(maps, *nonnegative_factors(maps[train], (spectral, temporal))).reshape(len(maps), -1)
    return project(maps, shared_factors(maps[train], (maps.shape[1], spectral, temporal))).reshape(len(maps), -1)


def selector(threshold: float, gap: str, normalise: bool) -> FisherSelector:
    return FisherSelector(threshold, gap=gap, normalise=normalise)


def _selected(features: Array, task: Task, train: Array, selector: FisherSelector) -> Array:
    return features[:, selector.fit(features[train], task.labels[train]).kept_]


def search(
    windows: Arrays,
    cores: list[str],
    thresholds: list[float],
    wavelet: Callable[[Task], Array],
    tucker: Callable[[Array, Array, str], Array],
    fisher: Callable[[float], FisherSelector],
    classifier: Callable[[str], Any],
    labels: Row,
) -> list[Row]:
    """Cross-validated accuracy of each setting. Folds are whole training trials; test trials are dropped first."""
    whole = Task.of(windows, "paper")
    task = Task(
        whole.windows[whole.train], whole.labels[whole.train], whole.trial[whole.train], whole.train, whole.rate
    )
    maps, trials, found = wavelet(task), np.unique(task.trial), defaultdict(list)
    for fold in np.array_split(trials, min(FOLDS, len(trials))):
        train = ~np.isin(task.trial, fold)
        for core in cores:
            features, by_count = tucker(maps, train, core), {}
            for threshold in thresholds:
                kept = _selected(features, task, train, fisher(threshold))
                if kept.shape[1] not in by_count:
                    by_count[kept.shape[1]] = [
                        task.score(classifier(name), kept, train, ~train) for name in CLASSIFIERS
                    ]
                for name, score in zip(CLASSIFIERS, by_count[kept.shape[1]], strict=True):
                    found[name, core, threshold].append(score["accuracy"])
    return [
        describe(windows, labels)
        | {"classifier": name, "core": core, "threshold": threshold, "accuracy": np.mean(scores)}
        for (name, core, threshold), scores in found.items()
    ]


def _timed(function: Callable[..., Array], *arguments: object) -> tuple[Array, float]:
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def evaluate(
    windows: Arrays,
    choices: list[Row],
    wavelet: Callable[[Task], Array],
    tucker: Callable[[Array, Array, str], Array],
    fisher: Callable[[float], FisherSelector],
    classifier: Callable[[str], Any],
    ablation: str,
    seed: int,
    labels: Row,
) -> list[Row]:
    """Test accuracy with each classifier's ``choices`` of core and threshold; for the searched ones, KNN's ablation."""
    task, rows = Task.of(windows, labels["task"]), []
    maps, transforming = _timed(wavelet, task)
    for split, train in task.splits(seed, labels["environment"] == "normal").items():
        wanted = [each for each in choices if split == "ordered" or is_shuffled_too(labels["task"], each["classifier"])]
        projected = {core: _timed(tucker, maps, train, core) for core in {each["core"] for each in wanted}}
        for choice in wanted:
            name, threshold, start = choice["classifier"], choice["threshold"], time.perf_counter()
            features, projecting = projected[choice["core"]]
            variants = {labels["method"]: _selected(features, task, train, fisher(threshold))}
            common = describe(windows, labels) | {"seconds": transforming + projecting + time.perf_counter() - start}
            if split == "ordered" and (labels["method"], labels["task"]) in WITH_CONTROL:
                variants["averaged"] = maps.mean(axis=3).reshape(len(maps), -1)
            if (labels["method"], name, split) == ("tensor", "KNN", "ordered"):
                variants |= ablations(maps, features, task, fisher(threshold), classifier(name), ablation)
            for method, kept in variants.items():
                score = task.score(classifier(name), kept, train, ~train)
                rows.append(common | {"method": method, "split": split, "classifier": name} | score)
    return rows
