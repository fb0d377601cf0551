"""Repeated fits of one model: from different starts, and with the repetitions shuffled."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for, seed_for
from emgtensor.study.storage import Row
from emgtensor.synergies.similarity import column_correlations, unit_columns


def orders(repetitions: int, shuffles: int, seed: int, labels: Row) -> list[Array]:
    generator = generator_for(seed, "shuffle", labels["data"], labels["subject"], labels["dof"])
    return [generator.permutation(repetitions) for _ in range(shuffles)]


def shuffled(synergies: Callable[[Array], Array], tensor: Array, shuffles: int, seed: int, labels: Row) -> Row:
    """Mean correlations of ``synergies`` (channels x 3, shared last) of shuffled tensors with those of ``tensor``.

    After a shuffle the two task synergies have no order, so they are matched the better way.
    """
    ordered, drawn = synergies(tensor), orders(tensor.shape[2], shuffles, seed, labels)
    alike = np.array([column_correlations(ordered, synergies(tensor[..., order])) for order in drawn])
    task = np.maximum(alike[:, 0, 0] + alike[:, 1, 1], alike[:, 0, 1] + alike[:, 1, 0]) / 2
    return {"shuffled_task": task.mean(), "shuffled_shared": alike[:, 2, 2].mean()}


def repeat(fit: Callable[[int], Any], runs: int, seed: int, labels: Row) -> tuple[list[Any], list[float]]:
    """The fits and their seconds. The first is made twice, because loading compiled code is no part of its time."""
    fits, seconds = [], []
    for run in [1, *range(1, runs + 1)]:
        start = time.perf_counter()
        fits.append(fit(seed_for(seed, "start", labels["data"], labels["subject"], labels["dof"], run)))
        seconds.append(time.perf_counter() - start)
    return fits[1:], seconds[1:]


def matched(factors: list[list[Array]]) -> list[Array]:
    """For each mode, runs x size x rank: unit columns, each run in the order that agrees best with the first."""
    return [
        np.array(
            [unit_columns(each[:, linear_sum_assignment(-column_correlations(mode[0], each))[1]]) for each in mode]
        )
        for mode in zip(*factors, strict=True)
    ]


def variation(factors: list[list[Array]]) -> float:
    """The SD between runs as a percentage of a column's length, averaged over columns and modes."""
    return float(100 * np.mean([np.linalg.norm(mode.std(axis=0), axis=0).mean() for mode in matched(factors)]))


def explained(tensor: Array, uncentred: float, centred: bool) -> float:
    """Explained variance in percent, against the plain or the ``centred`` sum of squares."""
    return 100 - (100 - uncentred) * (float(np.mean(tensor**2) / tensor.var()) if centred else 1)
