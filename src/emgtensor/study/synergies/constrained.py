"""The paper's experiments 1, 3 and 4 for constrained Tucker: its fit, its synergies, and shuffled repetitions."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays, Seed
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.repeated_fits import (
    explained_variance,
    fit_from_random_starts,
    similarity_after_shuffling,
    variation_between_runs,
)
from emgtensor.study.synergies.tensors import select_dof
from emgtensor.synergies.constrained import ConstrainedTucker, constrained_tucker
from emgtensor.synergies.similarity import column_correlations, unit_columns

# For each method, the arguments of ``constrained_tucker`` that set it apart.
VARIANTS: dict[str, Row] = {"constrained": {}, "constrained_hals": {"update": "hals"}, "unshared": {"shared": False}}
NULL_SHUFFLES = 2  # At most, of each tensor of null data.
ONE_DOF_SYNERGIES = 3  # Two task-specific synergies, then the shared one.


def evaluate_constrained(
    tensors: Arrays,
    runs: int,
    shuffles: int,
    update: str,
    smoothing: str,
    restarts: int,
    repetition_mode: str,
    centred: bool,
    seed: int,
    labels: Row,
    shuffle_start: str = "common",
) -> list[Row]:
    """One row for ``runs`` fits of a variant of constrained Tucker from random starts. Most lists have an entry a run.

    A model of one degree of freedom with a shared synergy also reports its synergies, and how far they survive
    ``shuffles`` permutations of the repetitions. Those fits have one ``"common"`` random start, or each a ``"new"`` one
    (``shuffle_start``). ``update``, ``smoothing``, ``restarts`` and ``repetition_mode`` go to ``constrained_tucker``.
    """
    tensor, movements = select_dof(tensors, labels["dof"])
    options: Row = {"update": update, "repetition_mode": repetition_mode} | VARIANTS[labels["method"]]

    def decompose(data: Array, start: Seed) -> ConstrainedTucker:
        return constrained_tucker(data, movements, start, smoothing=smoothing, restarts=restarts, **options)

    fits, seconds = fit_from_random_starts(lambda start: decompose(tensor, start), runs, seed, labels)
    factors = [[fit.temporal, fit.spatial, fit.repetition] for fit in fits]
    row = {
        "components": fits[0].spatial.shape[1],
        "explained_variance": [explained_variance(tensor, fit.explained_variance, centred) for fit in fits],
        "seconds": seconds,
        "converged": [fit.converged for fit in fits],
        "restarted": [fit.restarts > 0 for fit in fits],
        "degenerate": [fit.degenerate for fit in fits],
        "variation": variation_between_runs(factors),
        "synergy_variation": variation_between_runs([[fit.spatial] for fit in fits]),
        "shape": tensor.shape,
        "factor_entries": sum(factor.size for factor in factors[0]),
        "core_entries": fits[0].core.size,
    }
    if row["components"] == ONE_DOF_SYNERGIES:
        row |= _describe_synergies([fit.spatial for fit in fits])
        starts: Seed = seed
        if shuffle_start == "new":
            starts = generator_for(seed, "starts of shuffles", labels["data"], labels["subject"], labels["dof"])
        row |= similarity_after_shuffling(lambda data: decompose(data, starts).spatial, tensor, shuffles, seed, labels)
    return [labels | row]


def evaluate_on_null_data(
    tensors: Arrays,
    shuffles: int,
    update: str,
    smoothing: str,
    restarts: int,
    repetition_mode: str,
    centred: bool,
    seed: int,
    labels: Row,
) -> list[Row]:
    """Constrained Tucker on the subject's own values with their structure taken out. Each row has one fit.

    The ``unstructured`` tensor has all its values in a random order. The ``permuted`` one, made for a single degree of
    freedom, has each repetition's channels in an order of their own, so that no synergy recurs.
    """
    tensor, movements = select_dof(tensors, labels["dof"])
    generator = generator_for(seed, "null data", labels["data"], labels["subject"], labels["dof"])
    options: Row = {"update": update, "smoothing": smoothing, "restarts": restarts, "repetition_mode": repetition_mode}

    def decompose(data: Array) -> ConstrainedTucker:
        return constrained_tucker(data, movements, generator, **options)

    fit = decompose(generator.permuted(tensor))
    unstructured = {
        "method": "unstructured",
        "components": fit.spatial.shape[1],
        "explained_variance": [explained_variance(tensor, fit.explained_variance, centred)],
        "converged": [fit.converged],
        "degenerate": [fit.degenerate],
    }
    if unstructured["components"] != ONE_DOF_SYNERGIES:
        return [labels | unstructured]

    repetitions = [generator.permutation(repetition, axis=1) for repetition in np.moveaxis(tensor, 2, 0)]
    permuted_tensor = np.stack(repetitions, axis=2)
    permuted = {"method": "permuted", "spatial": [decompose(permuted_tensor).spatial]}
    permuted |= similarity_after_shuffling(
        lambda data: decompose(data).spatial, permuted_tensor, min(shuffles, NULL_SHUFFLES), seed, labels
    )
    return [labels | unstructured, labels | permuted]


def _describe_synergies(spatial_by_run: list[Array]) -> Row:
    """Each run's synergies (channels x 3), and how nearly the shared one is a mixture of the task-specific ones.

    ``singular_values`` are the first run's, as shares of the largest. ``with_sum`` and ``with_closer`` are the shared
    synergy's correlations with the sum of the other two, and with the closer of them.
    """
    singular_values = np.linalg.svd(unit_columns(spatial_by_run[0]), compute_uv=False)
    n_missing = ONE_DOF_SYNERGIES - len(singular_values)  # With fewer channels than synergies.
    with_sum = []
    with_closer = []
    for spatial in spatial_by_run:
        task_specific = spatial[:, :2]
        shared = spatial[:, 2]
        with_sum.append(column_correlations(shared, task_specific.sum(axis=1)))
        with_closer.append(column_correlations(shared, task_specific).max())
    return {
        "spatial": spatial_by_run,
        "singular_values": np.pad(singular_values / singular_values[0], (0, n_missing)),
        "with_sum": with_sum,
        "with_closer": with_closer,
    }
