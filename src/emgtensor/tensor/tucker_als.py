"""Compiled alternating least squares for Tucker models of any order, with a rule of its own for each block.

Tensors are flat and C-ordered, with their shape beside them, and factors are rank x size. Only two products in a sweep
touch the data; everything else works on the tensor with its first mode compressed.
"""

import math

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import helper, kernel

FIXED, BY_COLUMN, CLIPPED, FREE = range(4)
"""Left alone; non-negative, a column at a time (HALS); least squares, then clipped; plain least squares."""
CUTOFF = 1e-10  # Of a pseudo-inverse.
FLOOR = 1e-16  # Keeps a clipped component alive, so that a later update can revive it.


@helper()
def _around(shape: Array, mode: int) -> tuple[int, int]:
    """The products of the sizes before and after ``mode``."""
    before = after = 1
    for other in range(len(shape)):
        before *= shape[other] if other < mode else 1
        after *= shape[other] if other > mode else 1
    return before, after


@helper(fastmath=True)
def _times(tensor: Array, shape: Array, matrix: Array, mode: int) -> Array:
    """The mode product with ``matrix`` (new x old). ``shape`` is updated in place."""
    new, old = matrix.shape
    before, after = _around(shape, mode)
    result = np.zeros(before * new * after)
    for b in range(before):
        for n in range(new):
            target = result[(b * new + n) * after :]
            for o in range(old):
                source, weight = tensor[(b * old + o) * after :], matrix[n, o]
                for a in range(after):
                    target[a] += weight * source[a]
    shape[mode] = new
    return result


@kernel(fastmath=True)
def along_rows(thin: Array, data: Array) -> Array:
    """``thin @ data.T``. With so few rows in ``thin``, BLAS spends longer on packing the data than on the product."""
    result = np.zeros((len(thin), len(data)))
    for i in range(len(data)):
        for r in range(len(thin)):
            total = 0.0
            for j in range(data.shape[1]):
                total += thin[r, j] * data[i, j]
            result[r, i] = total
    return result


@kernel(fastmath=True)
def down_columns(thin: Array, data: Array) -> Array:
    """``thin @ data``, four rows of the data at a time."""
    result, whole = np.zeros((len(thin), data.shape[1])), len(data) // 4 * 4
    for i in range(0, whole, 4):
        for r in range(len(thin)):
            a, b, c, d = thin[r, i], thin[r, i + 1], thin[r, i + 2], thin[r, i + 3]
            for j in range(data.shape[1]):
                result[r, j] += a * data[i, j] + b * data[i + 1, j] + c * data[i + 2, j] + d * data[i + 3, j]
    for i in range(whole, len(data)):
        for r in range(len(thin)):
            for j in range(data.shape[1]):
                result[r, j] += thin[r, i] * data[i, j]
    return result


@kernel(fastmath=True)
def hals_update(factor: Array, projected: Array, gram: Array) -> None:
    """Update each row of ``factor`` (rank x size) in place, to minimise ``|X - other.T @ factor|``.

    ``projected`` is ``other @ X`` and ``gram`` is ``other @ other.T``.
    """
    rank, size = factor.shape
    step = np.zeros(size)
    for r in range(rank):
        if gram[r, r] > 0:
            inverse = 1 / gram[r, r]
            for i in range(size):
                step[i] = projected[r, i]
            for s in range(rank):
                weight = gram[r, s]
                for i in range(size):
                    step[i] -= weight * factor[s, i]
            for i in range(size):
                factor[r, i] = max(factor[r, i] + step[i] * inverse, FLOOR)


@helper()
def _rows(tensor: Array, shape: Array, mode: int) -> Array:
    """The unfolding along ``mode``."""
    (before, after), size = _around(shape, mode), shape[mode]
    rows = np.zeros((size, before * after))
    for b in range(before):
        for i in range(size):
            for a in range(after):
                rows[i, b * after + a] = tensor[(b * size + i) * after + a]
    return rows


@helper()
def _transposed(matrix: Array) -> Array:
    result = np.zeros((matrix.shape[1], len(matrix)))
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            result[j, i] = matrix[i, j]
    return result


@helper()
def _assign(target: Array, source: Array, scale: float, lowest: float) -> None:
    """``target[:] = maximum(scale * source, lowest)``, for flat arrays."""
    for k in range(len(target)):
        target[k] = max(scale * source[k], lowest)


@helper(fastmath=True)
def _inner(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@helper()
def _inverse(gram: Array) -> Array:
    return np.ascontiguousarray(np.linalg.pinv(gram, CUTOFF))


@helper(fastmath=True)
def _descend_core(core: Array, ranks: Array, gradient: Array, grams: list[Array], passes: int) -> None:
    """Non-negative coordinate descent. Each row of the Kronecker Gram matrix is made when needed, never stored."""
    row, index = np.zeros(len(core)), ranks.copy()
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


@helper()
def _through(tensor: Array, shape: Array, matrices: list[Array], skip: int, skip_too: int) -> Array:
    """The product with each of ``matrices``, but for up to two modes. ``shape`` is updated."""
    for mode in range(len(shape)):
        if mode != skip and mode != skip_too:
            tensor = _times(tensor, shape, matrices[mode], mode)
    return tensor


@kernel()
def alternate(
    data: Array,
    core: Array,
    factors: tuple[Array, ...],
    ranks: Array,
    sizes: Array,
    rules: Array,
    smoother: Array,
    passes: int,
    tol: float,
    max_sweeps: int,
) -> tuple[float, int, bool]:
    """Update ``factors`` in order, then the flat ``core``, in place; return the squared error, sweeps and convergence.

    ``data`` is the first mode's unfolding. ``ranks`` is the core's shape, and ``sizes`` the data's with the first mode
    compressed to its rank. ``rules`` has one entry a factor, and the core's last. A ``smoother`` that is not empty
    multiplies the last factor after each of its updates.
    """
    order, norm, error = len(factors), _inner(data.ravel(), data.ravel()), np.inf
    first, last, none = (
        len(ranks) - order,
        len(ranks) - 1,
        len(ranks),
    )  # Numba compiles a helper anew for each constant.
    listed, grams = [f for f in factors], [along_rows(f, f) for f in factors]  # noqa: C416 (numba has no list(tuple))
    thin = core
    for sweep in range(1, max_sweeps + 1):
        for mode in range(order):
            factor, rows, shape = factors[mode], _rows(core, ranks, mode), ranks.copy()
            gram = along_rows(rows, _rows(_through(core, shape, grams, mode, none), shape, mode))
            if mode == first:
                expanded = _through(core, shape, [_transposed(f) for f in factors], first, none)
                projected = along_rows(_rows(expanded, shape, first), data)
            else:
                shape = sizes.copy()
                projected = along_rows(rows, _rows(_through(thin, shape, listed, first, mode), shape, mode))
            if rules[mode] == BY_COLUMN:
                for _ in range(passes):
                    hals_update(factor, projected, gram)
            elif rules[mode] != FIXED:
                solved = down_columns(_inverse(gram), projected)
                _assign(factor.ravel(), solved.ravel(), 1.0, 0.0 if rules[mode] == CLIPPED else -np.inf)
            if mode == first:
                thin = down_columns(factor, data).ravel()
            if mode == last and smoother.size:
                _assign(factor.ravel(), along_rows(factor, smoother).ravel(), 1.0, -np.inf)
            grams[mode] = along_rows(factor, factor)
        target = _through(thin, sizes.copy(), listed, first, none)
        if rules[order] == BY_COLUMN:
            gradient = _through(core, ranks.copy(), grams, none, none)
            for k in range(len(core)):
                gradient[k] -= target[k]
            _descend_core(core, ranks, gradient, grams, passes)
        elif rules[order] != FIXED:
            best = _through(target, ranks.copy(), [_inverse(gram) for gram in grams], none, none)
            _assign(core, best, 1.0, 0.0 if rules[order] == CLIPPED else -np.inf)
        fitted = _inner(core, _through(core, ranks.copy(), grams, none, none))
        previous, error = error, max(norm - 2 * _inner(core, target) + fitted, 0.0)
        if abs(previous - error) < tol * previous or error < 1e-13 * norm:
            return error, sweep, True
        size = math.sqrt(_inner(factors[last].ravel(), factors[last].ravel()))
        if smoother.size and size > 0:
            # Smoothing shrinks the factor at every sweep. One scalar, moved to the first factor, stops it underflowing.
            for mode, scale in (last, 1 / size), (first, size):
                _assign(factors[mode].ravel(), factors[mode].ravel(), scale, -np.inf)
                grams[mode] = along_rows(factors[mode], factors[mode])
    return error, max_sweeps, False
