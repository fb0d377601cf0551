"""Constrained Tucker's rivals on one degree of freedom: NMF, the mean activity as a control, and ``find_shared``."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import seed_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import explained_variance, similarity_after_shuffling
from emgtensor.study.synergies.tensors import select_dof
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared


def evaluate_nmf(tensors: Arrays, unit_length: bool, centred: bool, seed: int, labels: Row) -> list[Row]:
    """One row for the paper's benchmark, non-negative matrix factorisation (NMF) of each repetition.

    It has each movement's mean synergies (movement x channel x 2), the correlation of the pair that is taken as shared,
    and each repetition's variance accounted for (``vaf``) in percent.
    """
    tensor, movements = select_dof(tensors, labels["dof"])
    names = list(dict.fromkeys(movements.tolist()))
    first = tensor[..., movements == names[0]]
    second = tensor[..., movements == names[1]]
    subject_seed = seed_for(seed, labels["data"], labels["subject"])
    benchmark = nmf_benchmark(first, second, subject_seed, unit_length)
    vaf = [
        explained_variance(tensor[..., repetition], uncentred, centred)
        for repetition, uncentred in enumerate(benchmark.vaf)
    ]
    return [labels | {"movements": names, "means": benchmark.means, "correlation": benchmark.correlation, "vaf": vaf}]


def mean_activity(tensor: Array, movements: Array) -> Array:
    """Channels x 3, in the order of constrained Tucker: each movement's mean envelope, then the average of the two."""
    means = [tensor[..., movements == name].mean(axis=(0, 2)) for name in dict.fromkeys(movements)]
    return np.column_stack([*means, np.mean(means, axis=0)])


def evaluate_mean_activity(tensors: Arrays, shuffles: int, seed: int, labels: Row) -> list[Row]:
    """One row for the control that takes mean activity for synergies: those, and how far they survive shuffling."""
    tensor, movements = select_dof(tensors, labels["dof"])
    similarity = similarity_after_shuffling(lambda data: mean_activity(data, movements), tensor, shuffles, seed, labels)
    return [labels | similarity | {"spatial": [mean_activity(tensor, movements)]}]


def evaluate_find_shared(tensors: Arrays, seed: int, labels: Row) -> list[Row]:
    """One row for our test of sharing: the principal angle with its limit and p-value, the mean number of synergies of
    the two movements, and the answer."""
    tensor, movements = select_dof(tensors, labels["dof"])
    result = find_shared(tensor, movements, seed, bootstraps=0)
    evidence = result.evidence[0]
    row = {
        "angle": evidence.angle,
        "limit": evidence.limit,
        "p": evidence.p,
        "synergies": sum(result.counts.values()) / 2,
        "shared": float(result.shared is not None),
        "answer": result.answer,
    }
    return [labels | row]
