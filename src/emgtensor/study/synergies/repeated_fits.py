"""Repeated fits of one model, from different starts and with the repetitions shuffled, and their scores."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for, seed_for
from emgtensor.study.storage import Row
from emgtensor.synergies.similarity import column_correlations, unit_columns


def fit_from_random_starts(
    fit: Callable[[int], Any], runs: int, seed: int, labels: Row
) -> tuple[list[Any], list[float]]:
    """Call ``fit`` with the seed of each of ``runs`` random starts. Returns the fits, and the seconds of each."""

    def seed_of(run: int) -> int:
        return seed_for(seed, "start", labels["data"], labels["subject"], labels["dof"], run)

    fit(seed_of(1))  # A warm-up, as loading compiled code is no part of the time.
    fits = []
    seconds = []
    for run in range(1, runs + 1):
        start = time.perf_counter()
        fits.append(fit(seed_of(run)))
        seconds.append(time.perf_counter() - start)
    return fits, seconds


def explained_variance(tensor: Array, uncentred: float, centred: bool) -> float:
    """Explained variance in percent: of the sum of squares about the mean if ``centred``, or else about zero.

    ``uncentred`` is the latter, as the fit reports it.
    """
    unexplained = 100 - uncentred
    if centred:
        unexplained = unexplained * float(np.mean(tensor**2) / tensor.var())
    return 100 - unexplained


def _match_columns(reference: Array, factor: Array) -> Array:
    """The columns of ``factor`` at unit length, in the order that correlates best with those of ``reference``."""
    _, order = linear_sum_assignment(-column_correlations(reference, factor))
    return unit_columns(factor[:, order])


def match_runs(factors: list[list[Array]]) -> list[Array]:
    """From each run's factor matrices, an array of runs x size x rank for each mode.

    Columns have unit length, and each run's are in the order that agrees best with the first run.
    """
    by_mode = []
    for runs in zip(*factors, strict=True):
        by_mode.append(np.array([_match_columns(runs[0], factor) for factor in runs]))
    return by_mode


def variation_between_runs(factors: list[list[Array]]) -> float:
    """The SD of matched factors between runs, in percent of a column's length, averaged over columns and modes."""
    variation_by_mode = [np.linalg.norm(runs.std(axis=0), axis=0).mean() for runs in match_runs(factors)]
    return float(100 * np.mean(variation_by_mode))


def repetition_permutations(repetitions: int, shuffles: int, seed: int, labels: Row) -> list[Array]:
    """``shuffles`` random permutations of the repetitions. Every method gets the same ones."""
    generator = generator_for(seed, "shuffle", labels["data"], labels["subject"], labels["dof"])
    return [generator.permutation(repetitions) for _ in range(shuffles)]


def similarity_after_shuffling(
    synergies_of: Callable[[Array], Array], tensor: Array, shuffles: int, seed: int, labels: Row
) -> Row:
    """Mean correlations of the synergies of ``tensor`` with those found after its repetitions are shuffled.

    ``synergies_of`` gives channels x 3, with the shared synergy last. After a shuffle the two task-specific synergies
    have no order, so they are matched the better way.
    """
    original = synergies_of(tensor)
    permutations = repetition_permutations(tensor.shape[2], shuffles, seed, labels)
    correlations = np.array([column_correlations(original, synergies_of(tensor[..., order])) for order in permutations])
    in_order = correlations[:, 0, 0] + correlations[:, 1, 1]
    swapped = correlations[:, 0, 1] + correlations[:, 1, 0]
    task_specific = np.maximum(in_order, swapped) / 2
    return {"shuffled_task": task_specific.mean(), "shuffled_shared": correlations[:, 2, 2].mean()}
