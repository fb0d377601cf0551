"""One sweep of alternating least squares over the observed entries of a tensor."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import tuple as tuples

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel

with_item: Any = tuples.tuple_setitem  # ``with_item(values, index, value)`` is the tuple with one item replaced.


@kernel(fastmath=True, error_model="numpy")
def _update_factor(
    factor: Array,
    index: Array,
    others: tuple[Array, ...],
    other_indexes: tuple[Array, ...],
    values: Array,
    ridge: float,
    zeros: tuple[float, ...],
) -> float:
    """Refit each row of one CP ``factor`` in place, and return the fall from ``values @ values`` to the squared error.

    ``values`` are the observed entries. ``index`` is each one's row of ``factor``, and ``other_indexes`` its rows of
    the ``others``, the other factors. ``ridge`` is added to the diagonal of each row's normal equations. ``zeros`` is
    as long as the rank. That makes the rank a compile-time constant, so the inner loops unroll.
    """
    rank = len(zeros)
    systems = np.zeros((len(factor), rank + 1, rank))  # The Gram matrix's lower triangle, then the right-hand side.
    regressor = zeros
    for entry in range(len(values)):
        row = other_indexes[0][entry]
        for r in range(rank):
            regressor = with_item(regressor, r, others[0][row, r])
        for mode in range(1, len(others)):
            other = others[mode]
            row = other_indexes[mode][entry]
            for r in range(rank):
                regressor = with_item(regressor, r, regressor[r] * other[row, r])
        i = index[entry]
        value = values[entry]
        for r in range(rank):
            systems[i, rank, r] += value * regressor[r]
            for s in range(rank):  # A fixed count unrolls; the test then costs nothing.
                if s <= r:
                    systems[i, r, s] += regressor[r] * regressor[s]
    explained = 0.0
    for i in range(len(factor)):
        system = systems[i]
        for r in range(rank):  # Cholesky in place; the last row receives the forward substitution.
            penalty = ridge + 1e-12 * system[r, r] + 1e-200
            pivot = system[r, r] + penalty
            for s in range(r):
                pivot -= system[r, s] ** 2
            system[r, r] = np.sqrt(max(pivot, penalty))
            for below in range(r + 1, rank + 1):
                for s in range(r):
                    system[below, r] -= system[below, s] * system[r, s]
                system[below, r] /= system[r, r]
        for r in range(rank - 1, -1, -1):  # Back substitution.
            total = system[rank, r]
            for s in range(r + 1, rank):
                total -= system[s, r] * factor[i, s]
            factor[i, r] = total / system[r, r]
            explained += system[rank, r] ** 2 + ridge * factor[i, r] ** 2
    return explained


def sweep(factors: list[Array], indexes: tuple[Array, ...], values: Array, ridge: float = 0.0) -> float:
    """Update each CP factor (size x rank) in place by least squares, and return the squared error that is left.

    ``values`` are the observed entries, and ``indexes[mode]`` their indexes along that mode. ``ridge`` times the
    factors' squared norms is added to the error that is minimised, but not to the one returned.
    """
    zeros = (0.0,) * factors[0].shape[1]
    for mode, factor in enumerate(factors):
        others = (*factors[:mode], *factors[mode + 1 :])
        other_indexes = indexes[:mode] + indexes[mode + 1 :]
        explained = _update_factor(factor, indexes[mode], others, other_indexes, values, float(ridge), zeros)
    norms = np.array([np.sqrt(np.einsum("ir,ir->r", factor, factor)) for factor in factors]) + 1e-100
    geometric_mean = np.exp(np.log(norms).mean(axis=0))  # Equal norms give the same model at the least penalty.
    for factor, norm in zip(factors, norms, strict=True):
        factor *= geometric_mean / norm
    return max(float(values @ values) - explained, 0.0)


@kernel(fastmath=True, error_model="numpy")
def predict(factors: tuple[Array, ...], indexes: tuple[Array, ...]) -> Array:
    """The values of the CP model with these size x rank ``factors``, at entries whose indexes are given by mode."""
    values = np.zeros(len(indexes[0]))
    product = np.zeros(factors[0].shape[1])
    for entry in range(len(values)):
        product.fill(1.0)
        for mode in range(len(factors)):
            factor = factors[mode]
            row = indexes[mode][entry]
            for r in range(len(product)):
                product[r] *= factor[row, r]
        for term in product:
            values[entry] += term
    return values
