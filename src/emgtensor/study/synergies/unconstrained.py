"""The paper's experiment 1 for non-negative Tucker and PARAFAC: their fit, time and variation between runs."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import explained_variance, fit_from_random_starts, variation_between_runs
from emgtensor.study.synergies.tensors import select_dof
from emgtensor.tensor.fit import Fit
from emgtensor.tensor.tucker import core_consistency, nonnegative_parafac, nonnegative_tucker


def fit(tensor: Array, method: str, size: int, seed: int, core: str, clipping: str) -> Fit:
    """Non-negative ``parafac`` of rank ``size``, or ``tucker`` with ``size`` components in each of the three modes.

    Tucker's ``core`` is ``nonnegative`` or ``signed``. ``clipping`` at zero is by ``column`` or by ``block``.
    """
    if method == "parafac":
        return nonnegative_parafac(tensor, size, seed, clipping)
    return nonnegative_tucker(tensor, [size] * 3, seed, signed_core=core == "signed", clipping=clipping)


def _uncentred_explained_variance(tensor: Array, loss: float) -> float:
    """In percent of the tensor's sum of squares. A fit's ``loss`` is half of its residual sum of squares."""
    return 100 - 200 * loss / np.sum(tensor**2)


def evaluate_unconstrained(
    tensors: Arrays,
    runs: int,
    core: str,
    clipping: str,
    centred: bool,
    consistency_scale: str,
    consistency_divisor: str,
    seed: int,
    labels: Row,
) -> list[Row]:
    """One row for ``runs`` fits from random starts. Its lists have an entry for each run.

    ``labels["method"]`` is a model and its size, such as ``tucker_3``. PARAFAC also reports its core consistency.
    """
    tensor, _ = select_dof(tensors, labels["dof"])
    method, size = labels["method"].split("_")
    results, seconds = fit_from_random_starts(
        lambda start: fit(tensor, method, int(size), start, core, clipping), runs, seed, labels
    )
    factors_by_run = [result.model.factors for result in results]
    uncentred = [_uncentred_explained_variance(tensor, result.loss) for result in results]
    row = {
        "method": method,
        "components": int(size),
        "explained_variance": [explained_variance(tensor, percent, centred) for percent in uncentred],
        "seconds": seconds,
        "converged": [result.converged for result in results],
        "variation": variation_between_runs(factors_by_run),
        "synergy_variation": variation_between_runs([[spatial] for _, spatial, _ in factors_by_run]),
        "shape": tensor.shape,
        "factor_entries": sum(factor.size for factor in factors_by_run[0]),
    }
    if method == "parafac":
        row["core_consistency"] = [
            core_consistency(tensor, factors, consistency_scale, divisor=consistency_divisor)
            for factors in factors_by_run
        ]
    else:
        row["core_entries"] = results[0].model.core.size
    return [labels | row]
