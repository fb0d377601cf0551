"""Non-negative least squares, one component at a time (HALS)."""

from typing import NamedTuple

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.tensor.starts import random_factors

FLOOR = 1e-16  # Keeps a clipped component alive, so that a later update can revive it.


def hals_update(factor: Array, projected: Array, gram: Array) -> None:
    """Update each row of ``factor`` (rank x size) in place, to minimise ``|X - other.T @ factor|``.

    ``projected`` is ``other @ X`` and ``gram`` is ``other @ other.T``.
    """
    for r, row in enumerate(factor):
        if gram[r, r] > 0:
            row += (projected[r] - gram[r] @ factor) / gram[r, r]
            np.maximum(row, FLOOR, out=row)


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
    transposed = np.ascontiguousarray(matrix.T)
    # At the data's scale, the first update does not clip whole components away.
    left *= np.sqrt(norm / np.vdot(left @ left.T, right @ right.T))
    iterations, converged = 0, False
    while not converged and iterations < max_iterations:
        hals_update(left, right @ transposed, right @ right.T)
        projected, gram = (transposed @ left.T).T, left @ left.T
        hals_update(right, projected, gram)
        previous, loss = loss, 0.5 * float(norm - 2 * np.vdot(projected, right) + np.vdot(gram, right @ right.T))
        iterations, converged = iterations + 1, bool(abs(previous - loss) < tol * previous)
    return Factorisation(left.T, right, iterations, converged, loss)
