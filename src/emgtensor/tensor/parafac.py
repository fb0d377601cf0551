"""Ordinary PARAFAC by tensorly's alternating least squares, stopped on the objective's relative change."""

import numpy as np
from tensorly.cp_tensor import CPTensor
from tensorly.decomposition import parafac as tensorly_parafac

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.fit import Fit
from emgtensor.tensor.initialisation import random_factors


def parafac(
    tensor: Array, rank: int, random_state: Seed, init: str = "scaled", tol: float = 1e-8, max_iterations: int = 1000
) -> Fit:
    """Fit ``x[i, j, k] = sum_r A[i, r] B[j, r] C[k, r]`` to a complete tensor.

    The model and its algorithm are described by Kolda and Bader (2009), doi:10.1137/07070111X.

    A long first mode is first rotated onto the span of its fibres. The first factor is updated first and always lies
    in that span, so the iterates stay the same and their cost no longer grows with that mode.
    """
    factors = random_factors(tensor.shape, rank, init, random_state)
    basis = None
    if len(tensor) ** 2 > tensor.size:
        basis, compressed = np.linalg.qr(tensor.reshape(len(tensor), -1))
        tensor = compressed.reshape(-1, *tensor.shape[1:])
        factors[0] = basis.T @ factors[0]
    half_squared_norm = 0.5 * float(np.vdot(tensor, tensor))
    losses: list[float] = []

    def has_converged(_: CPTensor, relative_error: float) -> bool:
        """tensorly's callback: record the loss, and stop the fit (True) once its relative change is below ``tol``."""
        losses.append(half_squared_norm * float(relative_error) ** 2)
        return len(losses) > 1 and abs(losses[-2] - losses[-1]) < tol * losses[-2]

    start = CPTensor((np.ones(rank), factors))
    # tensorly measures the error only when given a tolerance; this one is too small ever to stop it.
    model = tensorly_parafac(tensor, rank, n_iter_max=max_iterations, init=start, tol=1e-300, callback=has_converged)
    if basis is not None:
        model = CPTensor((model.weights, [basis @ model.factors[0], *model.factors[1:]]))
    iterations = len(losses) - 1  # The first loss is that of the start.
    return Fit(model, iterations, iterations < max_iterations, losses[-1])
