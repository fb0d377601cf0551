"""Non-negative matrix factorisation (NMF): of one matrix by HALS, and of a stack by multiplicative updates."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.tucker_als import along_rows, down_columns, hals_update

SWEEPS, CORE_PASSES, PROJECTION_PASSES = 40, 5, 200
TINY = 1e-100


def _update_cores(cores: Array, projected: Array, rows: Array, columns: Array, passes: int) -> None:
    left, right = rows.T @ rows, columns.T @ columns
    for _ in range(passes):
        cores *= projected / (left @ cores @ right + TINY)


def _bumps(size: int, rank: int) -> Array:
    """A start of overlapping bumps, side by side. Random columns would be nearly parallel, which is slow to undo."""
    places = (np.arange(size) + 0.5) / size * rank
    return np.exp(-2 * (places[:, None] - np.arange(rank) - 0.5) ** 2) + 1e-3


def nonnegative_cores(stack: Array, rows: Array, columns: Array) -> Array:
    """For each matrix of ``stack`` (its last two axes), the non-negative core of ``rows @ core @ columns.T``."""
    projected = rows.T @ stack @ columns
    cores = projected.copy()
    _update_cores(cores, projected, rows, columns, PROJECTION_PASSES)
    return cores


def nonnegative_factors(stack: Array, ranks: tuple[int, int]) -> tuple[Array, Array]:
    """The factors of the rows and of the columns, with columns of length 1."""
    matrices = stack.reshape(-1, *stack.shape[-2:])
    rows, columns = _bumps(matrices.shape[1], ranks[0]), _bumps(matrices.shape[2], ranks[1])
    cores = rows.T @ matrices @ columns
    for _ in range(SWEEPS):
        narrow = matrices @ columns
        _update_cores(cores, rows.T @ narrow, rows, columns, CORE_PASSES)
        gram = np.tensordot(cores @ (columns.T @ columns), cores, ([0, 2], [0, 2]))
        rows *= np.tensordot(narrow, cores, ([0, 2], [0, 2])) / (rows @ gram + TINY)
        gram = np.tensordot(rows.T @ rows @ cores, cores, ([0, 1], [0, 1]))
        columns *= np.tensordot(rows.T @ matrices, cores, ([0, 1], [0, 1])) / (columns @ gram + TINY)
    return rows / np.linalg.norm(rows, axis=0).clip(TINY), columns / np.linalg.norm(columns, axis=0).clip(TINY)


class Factorisation(NamedTuple):
    left: Array
    right: Array
    iterations: int
    converged: bool
    loss: float


def nmf(matrix: Array, rank: int, random_state: Seed, tol: float = 1e-8, max_iterations: int = 1000) -> Factorisation:
    """Non-negative ``left @ right`` nearest to ``matrix``, which may be signed (scikit-learn refuses that)."""
    left, right = (np.ascontiguousarray(f.T) for f in random_factors(matrix.shape, rank, "uniform", random_state))
    norm, loss = float(np.vdot(matrix, matrix)), np.inf
    transposed = np.ascontiguousarray(matrix.T, dtype=float)
    # At the data's scale, the first update does not clip whole components away.
    left *= np.sqrt(norm / np.vdot(left @ left.T, right @ right.T))
    iterations, converged = 0, False
    while not converged and iterations < max_iterations:
        hals_update(left, down_columns(right, transposed), right @ right.T)
        projected, gram = along_rows(left, transposed), along_rows(left, left)
        hals_update(right, projected, gram)
        previous, loss = loss, 0.5 * float(norm - 2 * np.vdot(projected, right) + np.vdot(gram, right @ right.T))
        iterations, converged = iterations + 1, bool(abs(previous - loss) < tol * previous)
    return Factorisation(left.T, right, iterations, converged, loss)
