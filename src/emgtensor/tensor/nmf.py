"""Non-negative matrix factorisation (NMF): of one matrix by HALS, and of a stack by multiplicative updates."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.tucker_als import hals_update, matmul, matmul_transposed

STACK_SWEEPS = 40  # Updates of a stack's shared factors.
CORE_PASSES = 5  # Updates of its cores in each sweep.
PROJECTION_PASSES = 200  # Updates of the cores, once the factors are fixed.
TINY = 1e-100  # Prevents division by zero.


class Factorisation(NamedTuple):
    """The model ``left @ right``. ``loss`` is half its squared error."""

    left: Array
    right: Array
    iterations: int
    converged: bool
    loss: float


def nmf(matrix: Array, rank: int, random_state: Seed, tol: float = 1e-8, max_iterations: int = 1000) -> Factorisation:
    """Non-negative ``left @ right`` nearest to ``matrix``, which may be signed (scikit-learn refuses that).

    It is fitted by hierarchical alternating least squares (HALS; Cichocki and Phan 2009,
    doi:10.1587/transfun.E92.A.708), until the loss's relative change is below ``tol``.
    """
    start = random_factors(matrix.shape, rank, "uniform", random_state)
    left, right = (np.ascontiguousarray(factor.T) for factor in start)  # The kernels take both as rank x size.
    squared_norm = float(np.vdot(matrix, matrix))
    transposed = np.ascontiguousarray(matrix.T, dtype=float)
    # At the data's scale, the first update does not clip whole components away.
    left *= np.sqrt(squared_norm / np.vdot(left @ left.T, right @ right.T))
    loss = np.inf
    iterations = 0
    converged = False
    while not converged and iterations < max_iterations:
        hals_update(left, matmul(right, transposed), right @ right.T)
        projected = matmul_transposed(left, transposed)
        gram = matmul_transposed(left, left)
        hals_update(right, projected, gram)
        previous_loss = loss
        loss = 0.5 * float(squared_norm - 2 * np.vdot(projected, right) + np.vdot(gram, right @ right.T))
        converged = bool(abs(previous_loss - loss) < tol * previous_loss)
        iterations += 1
    return Factorisation(left.T, right, iterations, converged, loss)


def nonnegative_factors(stack: Array, ranks: tuple[int, int]) -> tuple[Array, Array]:
    """The size x rank factors that all matrices of ``stack`` (its last two axes) share, with columns of length 1.

    Matrix n is modelled as ``rows @ core_n @ columns.T``, with all three non-negative. Returns ``rows`` and
    ``columns``.
    """
    matrices = stack.reshape(-1, *stack.shape[-2:])
    rows = _gaussian_bumps(matrices.shape[1], ranks[0])
    columns = _gaussian_bumps(matrices.shape[2], ranks[1])
    cores = rows.T @ matrices @ columns
    for _ in range(STACK_SWEEPS):
        compressed = matrices @ columns
        _update_cores(cores, rows.T @ compressed, rows, columns, CORE_PASSES)
        gram = np.tensordot(cores @ (columns.T @ columns), cores, ([0, 2], [0, 2]))
        rows *= np.tensordot(compressed, cores, ([0, 2], [0, 2])) / (rows @ gram + TINY)
        gram = np.tensordot(rows.T @ rows @ cores, cores, ([0, 1], [0, 1]))
        columns *= np.tensordot(rows.T @ matrices, cores, ([0, 1], [0, 1])) / (columns @ gram + TINY)
    return rows / np.linalg.norm(rows, axis=0).clip(TINY), columns / np.linalg.norm(columns, axis=0).clip(TINY)


def nonnegative_cores(stack: Array, rows: Array, columns: Array) -> Array:
    """For each matrix of ``stack`` (its last two axes), the non-negative core of ``rows @ core @ columns.T``."""
    projected = rows.T @ stack @ columns
    cores = projected.copy()
    _update_cores(cores, projected, rows, columns, PROJECTION_PASSES)
    return cores


def _update_cores(cores: Array, projected: Array, rows: Array, columns: Array, passes: int) -> None:
    """Multiplicative updates of ``cores``, in place. ``projected`` is ``rows.T @ stack @ columns``."""
    row_gram = rows.T @ rows
    column_gram = columns.T @ columns
    for _ in range(passes):
        cores *= projected / (row_gram @ cores @ column_gram + TINY)


def _gaussian_bumps(size: int, rank: int) -> Array:
    """A starting factor, size x rank, whose columns are overlapping bumps, side by side.

    Random columns would be nearly parallel, which is slow to undo.
    """
    positions = (np.arange(size) + 0.5) / size * rank
    from_centres = positions[:, None] - np.arange(rank) - 0.5
    # The floor is there because multiplicative updates cannot move a zero.
    return np.exp(-2 * from_centres**2) + 1e-3
