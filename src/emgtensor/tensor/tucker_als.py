"""Compiled alternating least squares for Tucker models of any order, with a rule of its own for each block.

Tensors are flat and C-ordered, with their shape beside them, and factors are rank x size. Only two products in a sweep
touch the data; everything else works on the tensor with its first mode compressed.
"""

import numpy as np
from numba import njit

from emgtensor.arrays import Array

FIXED, BY_COLUMN, CLIPPED, FREE = range(4)
"""Left alone; non-negative, a column at a time (HALS); least squares, then clipped; plain least squares."""
CUTOFF, FLOOR = 1e-10, 1e-16


@njit(cache=True, fastmath=True)
def _times(tensor: Array, shape: Array, matrix: Array, mode: int) -> Array:
    """The mode product with ``matrix`` (new x old). ``shape`` is updated in place."""
    new, old = matrix.shape
    before, after = np.prod(shape[:mode]), np.prod(shape[mode + 1 :])
    source, result = tensor.reshape(before, old, after), np.zeros((before, new, after))
    for b in range(before):
        for n in range(new):
            for o in range(old):
                for a in range(after):
                    result[b, n, a] += matrix[n, o] * source[b, o, a]
    shape[mode] = new
    return result.ravel()


@njit(cache=True, fastmath=True)
def _along_rows(thin: Array, data: Array) -> Array:
    """``thin @ data.T``. With so few rows in ``thin``, BLAS spends longer on packing the data than on the product."""
    result = np.empty((len(thin), len(data)))
    for i in range(len(data)):
        for r in range(len(thin)):
            total = 0.0
            for j in range(data.shape[1]):
                total += thin[r, j] * data[i, j]
            result[r, i] = total
    return result


@njit(cache=True, fastmath=True)
def _down_columns(thin: Array, data: Array) -> Array:
    """``thin @ data``, four rows of the data at a time."""
    result, whole = np.zeros((len(thin), data.shape[1])), len(data) // 4 * 4
    for i in range(0, whole, 4):
        for r in range(len(thin)):
            a, b, c, d = thin[r, i], thin[r, i + 1], thin[r, i + 2], thin[r, i + 3]
            for j in range(data.shape[1]):
                result[r, j] += a * data[i, j] + b * data[i + 1, j] + c * data[i + 2, j] + d * data[i + 3, j]
    for i in range(whole, len(data)):
        for r in range(len(thin)):
            result[r] += thin[r, i] * data[i]
    return result


@njit(cache=True)
def _rows(tensor: Array, shape: Array, mode: int) -> Array:
    """The unfolding along ``mode``."""
    before, size = np.prod(shape[:mode]), shape[mode]
    return tensor.reshape(before, size, -1).transpose(1, 0, 2).copy().reshape(size, -1)


@njit(cache=True, fastmath=True)
def _update(factor: Array, projected: Array, gram: Array, rule: int, passes: int) -> None:
    rank, size = factor.shape
    if rule == BY_COLUMN:
        step = np.empty(size)
        for _ in range(passes):
            for r in range(rank):
                if gram[r, r] > 0:
                    step[:] = projected[r]
                    for s in range(rank):
                        for i in range(size):
                            step[i] -= gram[r, s] * factor[s, i]
                    inverse = 1 / gram[r, r]
                    for i in range(size):
                        factor[r, i] = max(factor[r, i] + step[i] * inverse, FLOOR)
    elif rule != FIXED:
        solved = np.linalg.pinv(gram, CUTOFF) @ projected
        factor[:] = np.maximum(solved, 0.0) if rule == CLIPPED else solved


@njit(cache=True, fastmath=True)
def _descend_core(core: Array, ranks: Array, gradient: Array, grams: list[Array], passes: int) -> None:
    """Non-negative coordinate descent. Each row of the Kronecker Gram matrix is made when needed, never stored."""
    row, index = np.empty(len(core)), np.empty(len(ranks), np.int64)
    for _ in range(passes):
        for entry in range(len(core)):
            rest, diagonal = entry, 1.0
            for mode in range(len(ranks) - 1, -1, -1):
                rest, index[mode] = divmod(rest, ranks[mode])
                diagonal *= grams[mode][index[mode], index[mode]]
            change = max(-gradient[entry] / diagonal, -core[entry]) if diagonal > 0 else 0.0
            if change != 0:
                core[entry] += change
                row[0], length = change, 1
                for mode in range(len(ranks) - 1, -1, -1):
                    weights = grams[mode][index[mode]]
                    for r in range(ranks[mode] - 1, -1, -1):
                        for k in range(length):
                            row[r * length + k] = row[k] * weights[r]
                    length *= ranks[mode]
                for k in range(len(core)):
                    gradient[k] += row[k]


@njit(cache=True)
def _through(tensor: Array, shape: Array, matrices: list[Array], first: int, skip: int) -> Array:
    """The product with each of ``matrices`` from mode ``first`` on, but for ``skip``. ``shape`` is updated."""
    for mode in range(first, len(shape)):
        if mode != skip:
            tensor = _times(tensor, shape, matrices[mode], mode)
    return tensor


@njit(cache=True)
def alternate(
    data: Array,
    core: Array,
    factors: tuple[Array, ...],
    rules: Array,
    smoother: Array,
    passes: int,
    tol: float,
    max_sweeps: int,
) -> tuple[float, int, bool]:
    """Update ``factors`` in order, then the flat ``core``, in place; return the squared error, sweeps and convergence.

    ``data`` is the first mode's unfolding. ``rules`` has one entry a factor, and the core's last. A ``smoother`` that
    is not empty multiplies the last factor after each of its updates.
    """
    order, norm, error = len(factors), np.vdot(data.ravel(), data.ravel()), np.inf
    ranks, sizes = np.array([len(f) for f in factors]), np.array([f.shape[1] for f in factors])
    listed, grams = [f for f in factors], [f @ f.T for f in factors]  # noqa: C416 (numba has no list(tuple))
    sizes[0] = ranks[0]
    thin = np.empty(0)
    for sweep in range(1, max_sweeps + 1):
        for mode in range(order):
            rows, shape = _rows(core, ranks, mode), ranks.copy()
            gram = rows @ _rows(_through(core, shape, grams, 0, mode), shape, mode).T
            if mode == 0:
                expanded = _through(core, shape, [f.T.copy() for f in factors], 1, -1)
                projected = _along_rows(expanded.reshape(ranks[0], -1), data)
            else:
                shape = sizes.copy()
                projected = rows @ _rows(_through(thin, shape, listed, 1, mode), shape, mode).T
            _update(factors[mode], projected, gram, rules[mode], passes)
            if mode == 0:
                thin = _down_columns(factors[0], data).ravel()
            if mode == order - 1 and smoother.size:
                factors[mode][:] = factors[mode] @ smoother.T
            grams[mode] = factors[mode] @ factors[mode].T
        target = _through(thin, sizes.copy(), listed, 1, -1)
        if rules[order] == BY_COLUMN:
            _descend_core(core, ranks, _through(core, ranks.copy(), grams, 0, -1) - target, grams, passes)
        elif rules[order] != FIXED:
            solved = _through(target, ranks.copy(), [np.linalg.pinv(g, CUTOFF).copy() for g in grams], 0, -1)
            core[:] = np.maximum(solved, 0.0) if rules[order] == CLIPPED else solved
        fitted = np.vdot(core, _through(core, ranks.copy(), grams, 0, -1))
        previous, error = error, max(norm - 2 * np.vdot(core, target) + fitted, 0.0)  # type: ignore[assignment]
        if abs(previous - error) < tol * previous or error < 1e-13 * norm:
            return error, sweep, True
        if smoother.size and grams[order - 1].any():
            # Smoothing shrinks the factor at every sweep. One scalar, moved to the first factor, stops it underflowing.
            size = np.sqrt(np.trace(grams[order - 1]))
            factors[order - 1][:] /= size
            factors[0][:] *= size
            grams[order - 1] /= size**2
            grams[0] *= size**2
    return error, max_sweeps, False
