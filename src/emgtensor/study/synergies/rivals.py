"""Constrained Tucker's rivals on one degree of freedom: NMF, the mean activity as a control, and ``find_shared``."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import seed_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import explained, shuffled
from emgtensor.study.synergies.tensors import select
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared


def evaluate_find_shared(tensors: Arrays, seed: int, labels: Row) -> list[Row]:
    found = find_shared(*select(tensors, labels["dof"]), seed, bootstraps=0)
    row = {name: getattr(found.evidence[0], name) for name in ("angle", "limit", "p")}
    return [
        labels
        | row
        | {
            "synergies": sum(found.counts.values()) / 2,
            "shared": float(found.shared is not None),
            "answer": found.answer,
        }
    ]


def evaluate_nmf(tensors: Arrays, unit_length: bool, centred: bool, seed: int, labels: Row) -> list[Row]:
    tensor, movements = select(tensors, labels["dof"])
    names, start = list(dict.fromkeys(movements.tolist())), seed_for(seed, labels["data"], labels["subject"])
    found = nmf_benchmark(tensor[..., movements == names[0]], tensor[..., movements == names[1]], start, unit_length)
    vaf = [explained(tensor[..., k], each, centred) for k, each in enumerate(found.vaf)]
    return [labels | {"movements": names, "means": found.means, "correlation": found.correlation, "vaf": vaf}]


def mean_activity(tensor: Array, movements: Array) -> Array:
    """Channels x 3, in the order of constrained Tucker."""
    means = [tensor[..., movements == name].mean(axis=(0, 2)) for name in dict.fromkeys(movements)]
    return np.column_stack([*means, np.mean(means, axis=0)])


def evaluate_mean_activity(tensors: Arrays, shuffles: int, seed: int, labels: Row) -> list[Row]:
    tensor, movements = select(tensors, labels["dof"])
    row = shuffled(lambda data: mean_activity(data, movements), tensor, shuffles, seed, labels)
    return [labels | row | {"spatial": [mean_activity(tensor, movements)]}]
