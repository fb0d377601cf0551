"""Experiments 1, 3 and 4 for constrained Tucker."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays, Seed
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import explained, repeat, shuffled, variation
from emgtensor.study.synergies.tensors import select
from emgtensor.synergies.constrained import ConstrainedTucker, constrained_tucker
from emgtensor.synergies.similarity import column_correlations, unit_columns

VARIANTS: dict[str, Row] = {"constrained": {}, "constrained_hals": {"update": "hals"}, "unshared": {"shared": False}}


def evaluate(
    tensors: Arrays,
    runs: int,
    shuffles: int,
    update: str,
    smoothing: str,
    restarts: int,
    centred: bool,
    seed: int,
    labels: Row,
) -> list[Row]:
    tensor, movements = select(tensors, labels["dof"])
    options: Row = {"update": update} | VARIANTS[labels["method"]]

    def decompose(data: Array, start: Seed) -> ConstrainedTucker:
        return constrained_tucker(data, movements, start, smoothing=smoothing, restarts=restarts, **options)

    fits, seconds = repeat(lambda start: decompose(tensor, start), runs, seed, labels)
    factors = [[each.temporal, each.spatial, each.repetition] for each in fits]
    row = {
        "components": fits[0].spatial.shape[1],
        "explained_variance": [explained(tensor, each.explained_variance, centred) for each in fits],
        "seconds": seconds,
        "converged": [each.converged for each in fits],
        "restarted": [each.restarts > 0 for each in fits],
        "variation": variation(factors),
        "shape": tensor.shape,
        "factor_entries": sum(factor.size for factor in factors[0]),
        "core_entries": fits[0].core.size,
    }
    if row["components"] == 3:
        values = np.linalg.svd(unit_columns(fits[0].spatial), compute_uv=False)
        row |= {
            "spatial": [each.spatial for each in fits],
            "singular_values": np.pad(values / values[0], (0, 3 - len(values))),
            "with_sum": [column_correlations(each.spatial[:, 2], each.spatial[:, :2].sum(axis=1)) for each in fits],
            "with_closer": [column_correlations(each.spatial[:, 2], each.spatial[:, :2]).max() for each in fits],
        }
        row |= shuffled(lambda data: decompose(data, seed).spatial, tensor, shuffles, seed, labels)
    return [labels | row]
