"""Experiment 1 for non-negative Tucker and PARAFAC."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import explained, repeat, variation
from emgtensor.study.synergies.tensors import select
from emgtensor.tensor.fit import Fit
from emgtensor.tensor.tucker import core_consistency, nonnegative_parafac, nonnegative_tucker


def fit(tensor: Array, method: str, size: int, seed: int, core: str, clipping: str) -> Fit:
    if method == "parafac":
        return nonnegative_parafac(tensor, size, seed, clipping)
    return nonnegative_tucker(tensor, [size] * 3, seed, signed_core=core == "signed", clipping=clipping)


def evaluate(
    tensors: Arrays, runs: int, core: str, clipping: str, centred: bool, consistency_scale: str, seed: int, labels: Row
) -> list[Row]:
    """``labels["method"]`` is a model and its size, such as ``tucker_3``."""
    tensor, (method, size) = select(tensors, labels["dof"])[0], labels["method"].split("_")
    fits, seconds = repeat(lambda start: fit(tensor, method, int(size), start, core, clipping), runs, seed, labels)
    factors = [each.model.factors for each in fits]
    row = {
        "method": method,
        "components": int(size),
        "explained_variance": [explained(tensor, 100 - 200 * f.loss / np.sum(tensor**2), centred) for f in fits],
        "seconds": seconds,
        "converged": [each.converged for each in fits],
        "variation": variation(factors),
        "shape": tensor.shape,
        "factor_entries": sum(factor.size for factor in factors[0]),
    }
    if method == "parafac":
        return [labels | row | {"core_consistency": [core_consistency(tensor, f, consistency_scale) for f in factors]}]
    return [labels | row | {"core_entries": fits[0].model.core.size}]
