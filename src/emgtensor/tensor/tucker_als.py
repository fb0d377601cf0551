"""Compiled alternating least squares for Tucker models of any order, with a rule of its own for each block.

Tensors are flat and C-ordered, with their shape beside them, and factors are rank x size. Only two products in a sweep
touch the data; everything else works on the tensor with its first mode compressed.
"""

import math

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import helper, kernel

# The rules by which a block, that is a factor or the core, can be updated.
FIXED = 0  # Not at all.
BY_COLUMN = 1  # Non-negative, a column at a time: hierarchical alternating least squares (HALS).
CLIPPED = 2  # Least squares, and then negative entries are set to zero.
FREE = 3  # Plain least squares.

PINV_CUTOFF = 1e-10  # A pseudo-inverse ignores singular values below this share of the largest.
FLOOR = 1e-16  # Keeps a clipped component alive, so that a later update can revive it.
EXACT_FIT = 1e-13  # A squared error, relative to the data's squared norm, that rounding alone can cause.


@helper()
def _sizes_around(shape: Array, mode: int) -> tuple[int, int]:
    """The products of the sizes before and after ``mode``."""
    before = after = 1
    for other in range(len(shape)):
        if other < mode:
            before *= shape[other]
        elif other > mode:
            after *= shape[other]
    return before, after


@helper(fastmath=True)
def _mode_product(tensor: Array, shape: Array, matrix: Array, mode: int) -> Array:
    """The flat ``tensor`` times ``matrix`` (new x old size) along ``mode``. ``shape`` is updated in place."""
    new, old = matrix.shape
    before, after = _sizes_around(shape, mode)
    result = np.zeros(before * new * after)
    for b in range(before):
        for n in range(new):
            target = result[(b * new + n) * after :]
            for o in range(old):
                source = tensor[(b * old + o) * after :]
                weight = matrix[n, o]
                for a in range(after):
                    target[a] += weight * source[a]
    shape[mode] = new
    return result


@kernel(fastmath=True)
def matmul_transposed(thin: Array, data: Array) -> Array:
    """``thin @ data.T``. ``thin`` has so few rows that BLAS spends longer on packing the data than on the product."""
    result = np.zeros((len(thin), len(data)))
    for i in range(len(data)):
        for r in range(len(thin)):
            total = 0.0
            for j in range(data.shape[1]):
                total += thin[r, j] * data[i, j]
            result[r, i] = total
    return result


@kernel(fastmath=True)
def matmul(thin: Array, data: Array) -> Array:
    """``thin @ data``, four rows of the data at a time."""
    result = np.zeros((len(thin), data.shape[1]))
    unrolled_rows = len(data) // 4 * 4
    for i in range(0, unrolled_rows, 4):
        for r in range(len(thin)):
            a = thin[r, i]
            b = thin[r, i + 1]
            c = thin[r, i + 2]
            d = thin[r, i + 3]
            for j in range(data.shape[1]):
                result[r, j] += a * data[i, j] + b * data[i + 1, j] + c * data[i + 2, j] + d * data[i + 3, j]
    for i in range(unrolled_rows, len(data)):
        for r in range(len(thin)):
            for j in range(data.shape[1]):
                result[r, j] += thin[r, i] * data[i, j]
    return result


@kernel(fastmath=True)
def hals_update(factor: Array, projected: Array, gram: Array) -> None:
    """Update each row of ``factor`` (rank x size) in place, to minimise ``|X - other.T @ factor|``.

    ``projected`` is ``other @ X`` and ``gram`` is ``other @ other.T``. This is the update of HALS (Cichocki and
    Phan 2009, doi:10.1587/transfun.E92.A.708).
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
def _unfold(tensor: Array, shape: Array, mode: int) -> Array:
    """The flat, C-ordered ``tensor`` of this ``shape`` as a matrix with one row for each slice along ``mode``."""
    before, after = _sizes_around(shape, mode)
    size = shape[mode]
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
def _pseudo_inverse(gram: Array) -> Array:
    return np.ascontiguousarray(np.linalg.pinv(gram, PINV_CUTOFF))


@helper(fastmath=True)
def _update_core(core: Array, ranks: Array, gradient: Array, grams: list[Array], passes: int) -> None:
    """Update the flat Tucker ``core``, of shape ``ranks``, in place by non-negative coordinate descent.

    ``gradient`` is that of half the squared error, and is kept up to date in place. The Hessian is the Kronecker
    product of the factors' ``grams``. Each row of it is made when needed, never stored.
    """
    row = np.zeros(len(core))
    index = ranks.copy()  # Will hold an entry's index along each mode.
    for _ in range(passes):
        for entry in range(len(core)):
            quotient = entry
            diagonal = 1.0
            for mode in range(len(ranks) - 1, -1, -1):
                quotient, index[mode] = divmod(quotient, ranks[mode])
                diagonal *= grams[mode][index[mode], index[mode]]
            change = max(-gradient[entry] / diagonal, -core[entry]) if diagonal > 0 else 0.0
            if change != 0:
                core[entry] += change
                # ``row`` grows, a mode at a time, into ``change`` times this entry's row of the Hessian.
                row[0] = change
                length = 1
                for mode in range(len(ranks) - 1, -1, -1):
                    weights = grams[mode][index[mode]]
                    for r in range(ranks[mode] - 1, -1, -1):
                        for k in range(length):
                            row[r * length + k] = row[k] * weights[r]
                    length *= ranks[mode]
                for k in range(len(core)):
                    gradient[k] += row[k]


@helper()
def _mode_products(tensor: Array, shape: Array, matrices: list[Array], skip: int, skip_too: int) -> Array:
    """The flat ``tensor`` times ``matrices[mode]`` along every mode but ``skip`` and ``skip_too``.

    A number that is no mode skips nothing. ``shape`` is updated in place.
    """
    for mode in range(len(shape)):
        if mode != skip and mode != skip_too:
            tensor = _mode_product(tensor, shape, matrices[mode], mode)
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
    """Fit a Tucker model in place by alternating least squares; return the squared error, sweeps and convergence.

    A sweep updates the ``factors`` (each rank x size) in order, then the flat ``core``. ``data`` is the first mode's
    unfolding. ``ranks`` is the core's shape, and ``sizes`` the data's with the first mode compressed to its rank.
    ``rules`` says how to update each factor, and last the core: FIXED, BY_COLUMN (non-negative, repeated ``passes``
    times), CLIPPED (at zero) or FREE. A ``smoother`` (size x size) that is not empty multiplies the last factor after
    each of its updates.
    """
    order = len(factors)
    # The modes are worked out from ``ranks``, because numba compiles a helper anew for each constant argument.
    first = len(ranks) - order
    last = len(ranks) - 1
    no_mode = len(ranks)
    factor_list = [factor for factor in factors]  # noqa: C416 (numba has no list(tuple))
    grams = [matmul_transposed(factor, factor) for factor in factors]
    squared_norm = _inner(data.ravel(), data.ravel())
    error = np.inf
    compressed = core  # Only sets the type. It holds the data with their first mode compressed.
    for sweep in range(1, max_sweeps + 1):
        for mode in range(order):
            # The factor's normal equations are ``gram @ factor = projected``.
            factor = factors[mode]
            unfolded_core = _unfold(core, ranks, mode)
            shape = ranks.copy()
            weighted_core = _mode_products(core, shape, grams, mode, no_mode)
            gram = matmul_transposed(unfolded_core, _unfold(weighted_core, shape, mode))
            if mode == first:
                expanded_core = _mode_products(core, shape, [_transposed(other) for other in factors], first, no_mode)
                projected = matmul_transposed(_unfold(expanded_core, shape, first), data)
            else:
                shape = sizes.copy()
                reduced_data = _mode_products(compressed, shape, factor_list, first, mode)
                projected = matmul_transposed(unfolded_core, _unfold(reduced_data, shape, mode))

            if rules[mode] == BY_COLUMN:
                for _ in range(passes):
                    hals_update(factor, projected, gram)
            elif rules[mode] != FIXED:
                solved_factor = matmul(_pseudo_inverse(gram), projected)
                _assign(factor.ravel(), solved_factor.ravel(), 1.0, 0.0 if rules[mode] == CLIPPED else -np.inf)
            if mode == first:
                compressed = matmul(factor, data).ravel()
            if mode == last and smoother.size:
                _assign(factor.ravel(), matmul_transposed(factor, smoother).ravel(), 1.0, -np.inf)
            grams[mode] = matmul_transposed(factor, factor)

        projected_data = _mode_products(compressed, sizes.copy(), factor_list, first, no_mode)
        if rules[order] == BY_COLUMN:
            gradient = _mode_products(core, ranks.copy(), grams, no_mode, no_mode)
            for k in range(len(core)):
                gradient[k] -= projected_data[k]
            _update_core(core, ranks, gradient, grams, passes)
        elif rules[order] != FIXED:
            inverses = [_pseudo_inverse(gram) for gram in grams]
            solved_core = _mode_products(projected_data, ranks.copy(), inverses, no_mode, no_mode)
            _assign(core, solved_core, 1.0, 0.0 if rules[order] == CLIPPED else -np.inf)

        model_squared_norm = _inner(core, _mode_products(core, ranks.copy(), grams, no_mode, no_mode))
        previous_error = error
        error = max(squared_norm - 2 * _inner(core, projected_data) + model_squared_norm, 0.0)
        if abs(previous_error - error) < tol * previous_error or error < EXACT_FIT * squared_norm:
            return error, sweep, True

        last_norm = math.sqrt(_inner(factors[last].ravel(), factors[last].ravel()))
        if smoother.size and last_norm > 0:
            # Smoothing shrinks the factor at every sweep. One scalar, moved to the first factor, stops it underflowing.
            for mode, scale in (last, 1 / last_norm), (first, last_norm):
                _assign(factors[mode].ravel(), factors[mode].ravel(), scale, -np.inf)
                grams[mode] = matmul_transposed(factors[mode], factors[mode])
    return error, max_sweeps, False
