"""Accuracy with the Tucker features: the steps that make them, the search for their settings, and the test.

A window's wavelet maps X (channel x frequency x time) are projected on factors of the training windows,
G = X x1 A' x2 B' x3 C', and entries of the core G are selected by Fisher score. See Xue, Sun, Duan, Caiafa and
Solé-Casals (2022), doi:10.1016/j.patrec.2022.11.021.

The maps are made once. Factors and Fisher scores are fitted anew on the training windows of every split and fold.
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
from emgtensor.study.gestures.task import PAPER_CLASSIFIERS, Task, is_tested_on, result_labels
from emgtensor.study.storage import Row
from emgtensor.tensor.hooi import project, shared_factors
from emgtensor.tensor.nmf import nonnegative_cores, nonnegative_factors

FOLDS = 5  # At most, as a fold holds whole trials.
LOG_FLOOR = 1e-12  # Smaller magnitudes are raised to this before their logarithm is taken.
MAX_CHANNELS_IN_DOUBLE_PRECISION = 2  # The maps of more channels are large, and take single precision.
PIXEL_COUNTS = (10, 30, 100, 300, 1000, 3000)  # What the retuned ablation tries, besides all pixels.
# The methods and tasks whose jobs also test the control that averages the maps over time.
WITH_AVERAGED_CONTROL = [("tensor", "paper"), ("tensor_published", "full")]


def wavelet_maps(task: Task, spacing: str, log: bool, power: bool = False) -> Array:
    """Morlet magnitudes as windows x channels x frequency x time; squared if ``power``, then logarithms if ``log``.

    Logarithms are relative to the geometric mean of the training trials' maps. The recordings' unit would otherwise
    add a constant, which changes the factors.
    """
    n_channels = task.windows.shape[1]
    dtype = np.float64 if n_channels <= MAX_CHANNELS_IN_DOUBLE_PRECISION else np.float32
    maps = morlet_maps(task.windows, task.rate, spacing, dtype)
    if power:
        np.square(maps, out=maps)
    if log:
        np.maximum(maps, LOG_FLOOR, out=maps)
        np.log(maps, out=maps)
        window_means = maps.mean(axis=(1, 2, 3), dtype=float)
        maps -= window_means[task.train].mean()
    return maps


def project_cores(maps: Array, train: Array, core: str, factors: str = "orthogonal") -> Array:
    """Windows x features: every window's flattened core, on factors of the windows in the mask ``train``.

    ``core`` is frequency x time, such as ``14x13``. ``factors`` is ``orthogonal`` or ``nonnegative``.
    """
    spectral, temporal = map(int, core.split("x"))
    if factors == "nonnegative":
        if maps.min() < 0:
            raise InputError(
                "Logarithms can be negative. Set gestures.readings.log to false, or factors to orthogonal."
            )
        cores = nonnegative_cores(maps, *nonnegative_factors(maps[train], (spectral, temporal)))
    else:
        n_channels = maps.shape[1]
        cores = project(maps, shared_factors(maps[train], (n_channels, spectral, temporal)))
    return cores.reshape(len(maps), -1)


def fisher_selector(threshold: float, gap: str, normalise: bool) -> FisherSelector:
    """A selector not yet fitted. It is a function, so that a rule can bind the readings ``gap`` and ``normalise``."""
    return FisherSelector(threshold, gap=gap, normalise=normalise)


def _select_features(features: Array, task: Task, train: Array, selector: FisherSelector) -> Array:
    """The columns of ``features`` that ``selector`` keeps when it is fitted to the windows in the mask ``train``."""
    columns = selector.fit(features[train], task.labels[train]).kept_
    return features[:, columns]


def cross_validate_settings(
    windows: Arrays,
    cores: list[str],
    thresholds: list[float],
    wavelet: Callable[[Task], Array],
    tucker: Callable[[Array, Array, str], Array],
    fisher: Callable[[float], FisherSelector],
    classifier: Callable[[str], Any],
    labels: Row,
) -> list[Row]:
    """Cross-validated accuracy on the paper's task, with a row for each classifier, core size and threshold.

    Folds are whole training trials; test trials are dropped first. ``wavelet``, ``tucker``, ``fisher`` and
    ``classifier`` are ``wavelet_maps``, ``project_cores``, ``fisher_selector`` and ``task.classifier``, with their
    settings bound.
    """
    task = Task.of(windows, "paper").without_test_trials()
    maps = wavelet(task)
    trials = np.unique(task.trial)
    fold_accuracies = defaultdict(list)
    for fold in np.array_split(trials, min(FOLDS, len(trials))):
        train = ~np.isin(task.trial, fold)
        for core in cores:
            features = tucker(maps, train, core)
            scores_by_count = {}  # Thresholds that keep equally many features keep the same ones, and are scored once.
            for threshold in thresholds:
                selected = _select_features(features, task, train, fisher(threshold))
                count = selected.shape[1]
                if count not in scores_by_count:
                    scores_by_count[count] = {
                        name: task.score(classifier(name), selected, train, ~train) for name in PAPER_CLASSIFIERS
                    }
                for name, score in scores_by_count[count].items():
                    fold_accuracies[name, core, threshold].append(score["accuracy"])
    common = result_labels(windows, labels)
    return [
        common | {"classifier": name, "core": core, "threshold": threshold, "accuracy": np.mean(accuracies)}
        for (name, core, threshold), accuracies in fold_accuracies.items()
    ]


def _rank_by_score(selector: FisherSelector) -> Array:
    """The features of a fitted selector, from the highest Fisher score to the lowest."""
    return np.argsort(-selector.scores_, kind="stable")


def _best_pixel_count(pixels: Array, task: Task, model: Any) -> int:
    """The number of pixels that does best on the last training trial, when the others rank them and train."""
    validation = task.trial == task.trial[task.train].max()
    earlier = task.train & ~validation
    ranking = _rank_by_score(FisherSelector().fit(pixels[earlier], task.labels[earlier]))

    def accuracy(count: int) -> float:
        return task.score(model, pixels[:, ranking[:count]], earlier, validation)["accuracy"]

    return max([*PIXEL_COUNTS, len(ranking)], key=accuracy)


def ablated_features(
    maps: Array, cores: Array, task: Task, selector: FisherSelector, model: Any, ablation: str
) -> dict[str, Array]:
    """Windows x features without the Tucker step, without the Fisher selection, and without both.

    Without Tucker, pixels of the maps are selected by the ``"same"`` gap rule, or their number is ``"retuned"`` for
    ``model``. That rule often keeps a few pixels of one channel, so all pixels stand beside it as a control.
    """
    pixels = maps.reshape(len(maps), -1)
    selector.fit(pixels[task.train], task.labels[task.train])
    columns = selector.kept_
    if ablation == "retuned":
        count = _best_pixel_count(pixels, task, model)
        columns = _rank_by_score(selector)[:count]
    return {"no_tucker": pixels[:, columns], "no_fisher": cores, "all_pixels": pixels}


def _timed(function: Callable[..., Array], *arguments: object) -> tuple[Array, float]:
    """A function's result, and the seconds that it took."""
    start = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - start


def score_tucker_features(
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
    """Test accuracy, with a row for each split and each of ``choices``: a classifier with its core and threshold.

    On the ordered split, further rows hold the time-averaged control and, with searched settings, KNN's ablations.
    ``seconds`` is the time to make the Tucker features. The four functions are as in ``cross_validate_settings``.
    """
    task = Task.of(windows, labels["task"])
    method = labels["method"]
    maps, wavelet_seconds = _timed(wavelet, task)
    rows = []
    for split, train in task.splits(seed, shuffled_too=labels["environment"] == "normal").items():
        tested = [choice for choice in choices if is_tested_on(split, labels["task"], choice["classifier"])]
        core_sizes = {choice["core"] for choice in tested}
        projections = {core: _timed(tucker, maps, train, core) for core in core_sizes}
        for choice in tested:
            name = choice["classifier"]
            threshold = choice["threshold"]
            cores, tucker_seconds = projections[choice["core"]]
            selected, fisher_seconds = _timed(_select_features, cores, task, train, fisher(threshold))
            common = result_labels(windows, labels) | {"seconds": wavelet_seconds + tucker_seconds + fisher_seconds}

            feature_sets = {method: selected}
            if split == "ordered" and (method, labels["task"]) in WITH_AVERAGED_CONTROL:
                feature_sets["averaged"] = maps.mean(axis=3).reshape(len(maps), -1)
            if split == "ordered" and method == "tensor" and name == "KNN":
                feature_sets |= ablated_features(maps, cores, task, fisher(threshold), classifier(name), ablation)
            for variant, features in feature_sets.items():
                score = task.score(classifier(name), features, train, ~train)
                rows.append(common | {"method": variant, "split": split, "classifier": name} | score)
    return rows
