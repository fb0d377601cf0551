"""Orthogonal Tucker factors that a stack of third-order tensors share (higher-order orthogonal iteration)."""

import numpy as np

from emgtensor.core.arrays import Array

Factors = tuple[Array, Array, Array]


def _leading(tensor: Array, axis: int, rank: int) -> tuple[Array, float]:
    """An unfolding's leading left singular vectors, each with its largest entry positive, and their sum of squares."""
    if axis == 1:  # Each tensor of the stack is unfolded along this axis as it lies, which spares a copy.
        rows = tensor.reshape(*tensor.shape[:2], -1)
        return _eigenvectors((rows @ rows.swapaxes(1, 2)).sum(axis=0), rank)
    unfolded = np.moveaxis(tensor, axis, -1).reshape(-1, tensor.shape[axis])
    return _eigenvectors(unfolded.T @ unfolded, rank)


def _eigenvectors(gram: Array, rank: int) -> tuple[Array, float]:
    values, vectors = np.linalg.eigh(gram.astype(float))
    vectors = vectors[:, ::-1][:, :rank]
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(vectors.shape[1])])
    return np.ascontiguousarray(vectors * signs), float(values[::-1][:rank].sum())


def _last(stack: Array, factor: Array) -> Array:
    return (stack.reshape(-1, len(factor)) @ factor.astype(stack.dtype)).reshape(*stack.shape[:-1], -1)


def _first(stack: Array, factor: Array) -> Array:
    return (factor.T @ stack.reshape(*stack.shape[:2], -1)).reshape(len(stack), -1, *stack.shape[2:])


def project(stack: Array, factors: Factors) -> Array:
    """Each tensor's core."""
    return _first(factors[1].T @ _last(stack, factors[2]), factors[0])


def shared_factors(stack: Array, ranks: tuple[int, int, int], tol: float = 1e-6, max_sweeps: int = 100) -> Factors:
    """A factor for each axis of ``stack`` but the first, which is not compressed.

    Gram matrices take the place of tensorly's SVDs of very wide unfoldings, which gives the same subspaces sooner.
    """
    rows = stack.reshape(*stack.shape[:2], -1)
    gram = (rows @ rows.swapaxes(1, 2)).sum(axis=0, dtype=float)
    total, error = gram.trace(), np.inf
    first, third = _eigenvectors(gram, ranks[0])[0], _leading(stack, 3, ranks[2])[0]
    whole = first.shape[0] == first.shape[1]  # A square factor only rotates, which changes no other factor.
    for _ in range(max_sweeps):
        thin = _last(stack, third)
        second = _leading(thin if whole else _first(thin, first), 2, ranks[1])[0]
        thin = second.T.astype(stack.dtype) @ stack
        third = _leading(thin if whole else _first(thin, first), 3, ranks[2])[0]
        first, kept = _leading(_last(thin, third).astype(float, copy=False), 1, ranks[0])
        previous, error = error, np.sqrt(max(total - kept, 0))
        if abs(previous - error) <= tol * error or error <= 1e-7 * np.sqrt(total):
            break
    return first, second, third
