"""Orthogonal Tucker factors that a stack of third-order tensors share, by higher-order orthogonal iteration (HOOI).

Tensor n of the stack is modelled as ``X_n = G_n x_1 A x_2 B x_3 C``, with a core of its own and orthonormal factors.
De Lathauwer, De Moor and Vandewalle (2000), doi:10.1137/S0895479898346995.

Axis 0 of a stack counts its tensors, so their modes 1 to 3 are its axes 1 to 3.
"""

import numpy as np

from emgtensor.core.arrays import Array

Factors = tuple[Array, Array, Array]
EXACT_FIT = 1e-7  # An error, relative to the data's norm, that rounding alone can cause.


def shared_factors(stack: Array, ranks: tuple[int, int, int], tol: float = 1e-6, max_sweeps: int = 100) -> Factors:
    """The orthonormal Tucker factors, each size x rank, that the third-order tensors along axis 0 of ``stack`` share.

    Higher-order orthogonal iteration refits each factor with the other two modes compressed, until the error's relative
    change is within ``tol``. Gram matrices take the place of tensorly's SVDs of very wide unfoldings, which gives the
    same subspaces sooner.
    """
    unfolded = stack.reshape(*stack.shape[:2], -1)
    gram = (unfolded @ unfolded.swapaxes(1, 2)).sum(axis=0, dtype=float)
    total_energy = gram.trace()
    first, _ = _leading_eigenvectors(gram, ranks[0])
    third, _ = _leading_singular_vectors(stack, 3, ranks[2])
    first_is_square = first.shape[0] == first.shape[1]  # Then it only rotates, which changes no other factor.
    error = np.inf
    for _ in range(max_sweeps):
        compressed = _compress_mode_3(stack, third)
        if not first_is_square:
            compressed = _compress_mode_1(compressed, first)
        second, _ = _leading_singular_vectors(compressed, 2, ranks[1])

        mode_2_compressed = second.T.astype(stack.dtype) @ stack
        compressed = mode_2_compressed if first_is_square else _compress_mode_1(mode_2_compressed, first)
        third, _ = _leading_singular_vectors(compressed, 3, ranks[2])

        compressed = _compress_mode_3(mode_2_compressed, third).astype(float, copy=False)
        first, core_energy = _leading_singular_vectors(compressed, 1, ranks[0])

        previous_error = error
        error = np.sqrt(max(total_energy - core_energy, 0))
        if abs(previous_error - error) <= tol * error or error <= EXACT_FIT * np.sqrt(total_energy):
            break
    return first, second, third


def project(stack: Array, factors: Factors) -> Array:
    """The Tucker core of each tensor along axis 0 of ``stack``, for orthonormal ``factors``: tensors x three ranks."""
    first, second, third = factors
    return _compress_mode_1(second.T @ _compress_mode_3(stack, third), first)


def _leading_singular_vectors(stack: Array, axis: int, rank: int) -> tuple[Array, float]:
    """The leading left singular vectors of the unfolding along ``axis``, and the sum of squares that they explain."""
    if axis == 1:  # Each tensor of the stack is unfolded along this axis as it lies, which spares a copy.
        unfolded = stack.reshape(*stack.shape[:2], -1)
        return _leading_eigenvectors((unfolded @ unfolded.swapaxes(1, 2)).sum(axis=0), rank)
    unfolded = np.moveaxis(stack, axis, -1).reshape(-1, stack.shape[axis])
    return _leading_eigenvectors(unfolded.T @ unfolded, rank)


def _leading_eigenvectors(gram: Array, rank: int) -> tuple[Array, float]:
    """The first ``rank`` eigenvectors, each with its largest entry positive, and the sum of their eigenvalues."""
    values, vectors = np.linalg.eigh(gram.astype(float))
    vectors = vectors[:, ::-1][:, :rank]
    largest_entries = vectors[np.abs(vectors).argmax(axis=0), np.arange(vectors.shape[1])]
    return np.ascontiguousarray(vectors * np.sign(largest_entries)), float(values[::-1][:rank].sum())


def _compress_mode_1(stack: Array, factor: Array) -> Array:
    """``stack`` with axis 1 projected on the columns of ``factor`` (size x rank), and so shortened to the rank."""
    unfolded = stack.reshape(*stack.shape[:2], -1)
    return (factor.T @ unfolded).reshape(len(stack), -1, *stack.shape[2:])


def _compress_mode_3(stack: Array, factor: Array) -> Array:
    """``stack`` with its last axis projected on the columns of ``factor`` (size x rank), so shortened to the rank."""
    unfolded = stack.reshape(-1, len(factor))
    return (unfolded @ factor.astype(stack.dtype)).reshape(*stack.shape[:-1], -1)
