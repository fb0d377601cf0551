"""CP-WOPT's objective and gradient, compiled.

Nothing here uses BLAS or lets the compiler reorder a sum, so every CPU gives the same bits. Factors are held as
rank x size. The argument ``zeros`` is a tuple as long as the rank: that makes the rank a compile-time constant, so
loops over it unroll, and a factor row held in a tuple stays in registers.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numba.cpython.unsafe import tuple as tuples

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.tensor.observed import Observed

replaced: Any = tuples.tuple_setitem
LANES = 128
DENSE_FROM = 0.3  # From this observed share on, vector instructions on all entries beat visiting only the observed.


def _khatri_rao(left: Array, right: Array) -> Array:
    return (left[:, :, None] * right[:, None]).reshape(len(left), -1)


@kernel()
def _through_khatri_rao(gradient: Array, left: Array, right: Array, to_left: Array, to_right: Array) -> None:
    """The chain rule: add a gradient in a Khatri-Rao product to the gradients in its two arguments."""
    for r in range(len(left)):
        for i in range(left.shape[1]):
            total, weight, row = 0.0, left[r, i], gradient[r, i * right.shape[1] :]
            for j in range(right.shape[1]):
                total += row[j] * right[r, j]
                to_right[r, j] += row[j] * weight
            to_left[r, i] += total


@kernel()
def _sparse_sums(
    starts: Array,
    columns: Array,
    values: Array,
    short: Array,
    long: Array,
    to_short: Array,
    to_long: Array,
    zeros: tuple[float, ...],
) -> float:
    rank, loss = len(zeros), 0.0
    for i in range(short.shape[1]):
        row = gradient = zeros
        for r in range(rank):
            row = replaced(row, r, short[r, i])
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            error = -values[entry]
            for r in range(rank):
                error += row[r] * long[j, r]
            loss += error * error
            for r in range(rank):
                gradient = replaced(gradient, r, gradient[r] + error * long[j, r])
                to_long[j, r] += error * row[r]
        for r in range(rank):
            to_short[r, i] = gradient[r]
    return 0.5 * loss


def _sparse(
    starts: Array, columns: Array, values: Array, short: Array, long: Array, zeros: tuple[float, ...]
) -> tuple[float, Array, Array]:
    """Loss and gradients of ``short.T @ long`` against a sparse matrix in compressed rows."""
    to_short, to_long = np.empty(short.shape), np.zeros(long.T.shape)
    loss = _sparse_sums(starts, columns, values, short, long.T.copy(), to_short, to_long, zeros)
    return loss, to_short, to_long.T.copy()


@kernel()
def _dense(blocks: Array, short: Array, long: Array, zeros: tuple[float, ...]) -> tuple[float, Array, Array]:
    """The same against a matrix with NaN where missing, cut into blocks of LANES columns that each keep their sums."""
    rank = len(zeros)
    to_short, to_long, losses = np.zeros((short.shape[1], rank, LANES)), np.zeros(long.shape), np.zeros(LANES)
    part, to_part, errors = np.zeros((rank, LANES)), np.zeros((rank, LANES)), np.zeros(LANES)
    for block in range(len(blocks)):
        start = block * LANES
        width = min(LANES, long.shape[1] - start)
        for r in range(rank):
            source = long[r, start:]
            for t in range(width):
                part[r, t] = source[t]
        to_part.fill(0.0)
        for i in range(short.shape[1]):
            row = zeros
            for r in range(rank):
                row = replaced(row, r, short[r, i])
            for t in range(LANES):
                error = -blocks[block, i, t]
                for r in range(rank):
                    error += row[r] * part[r, t]
                errors[t] = 0.0 if np.isnan(blocks[block, i, t]) else error
            for t in range(LANES):
                losses[t] += errors[t] * errors[t]
            for r in range(rank):
                weight = short[r, i]
                for t in range(LANES):
                    to_part[r, t] += errors[t] * weight
                    to_short[i, r, t] += errors[t] * part[r, t]
        for r in range(rank):
            target = to_long[r, start:]
            for t in range(width):
                target[t] = to_part[r, t]
    loss, summed = 0.0, np.zeros(short.shape)
    for t in range(LANES):
        loss += losses[t]
    for i in range(short.shape[1]):
        for r in range(rank):
            for t in range(LANES):
                summed[r, i] += to_short[i, r, t]
    return 0.5 * loss, summed, to_long


def _products(factors: list[Array]) -> list[Array]:
    products = factors[:1]
    for factor in factors[1:]:
        products.append(_khatri_rao(products[-1], factor))
    return products


def _gradients(gradient: Array, factors: list[Array], products: list[Array]) -> list[Array]:
    found: list[Array] = []
    for product, factor in zip(products[-2::-1], factors[:0:-1], strict=True):
        to_product, to_factor = np.zeros(product.shape), np.zeros(factor.shape)
        _through_khatri_rao(gradient, product, factor, to_product, to_factor)
        gradient = to_product
        found.insert(0, to_factor)
    return [gradient, *found]


class WeightedLoss:
    """Half the squared error on the observed entries, and its gradient, as a function of all factors in one vector.

    The tensor is viewed as the squarest matrix that its leading and trailing modes form, whatever its order.
    """

    def __init__(self, observed: Observed, rank: int) -> None:
        shape = observed.shape
        self.split = min(range(1, len(shape)), key=lambda at: np.prod(shape[:at]) + np.prod(shape[at:]))
        self.bounds, self.zeros = [0, *(rank * np.cumsum(shape)).tolist()], (0.0,) * rank
        height, width = int(np.prod(shape[: self.split])), int(np.prod(shape[self.split :]))
        rows, columns = np.divmod(observed.positions, width)
        self.flipped = height > width
        if self.flipped:
            rows, columns, height, width = columns, rows, width, height
        self.kernel: Any
        self.data: tuple[Array, ...]
        if len(rows) >= DENSE_FROM * height * width:
            blocks = np.full((-(-width // LANES), height, LANES), np.nan)
            blocks[columns // LANES, rows, columns % LANES] = observed.values
            self.kernel, self.data = _dense, (blocks,)
        else:
            order = np.argsort(rows, kind="stable")
            starts = np.searchsorted(rows[order], np.arange(height + 1)).astype(np.uint64)
            self.kernel, self.data = _sparse, (starts, columns[order].astype(np.uint64), observed.values[order])

    @staticmethod
    def stack(factors: list[Array]) -> Array:
        """Size x rank factors as one vector."""
        return np.concatenate([factor.T.ravel() for factor in factors])

    def factors(self, stacked: Array) -> list[Array]:
        """The inverse of ``stack``."""
        return [stacked[start:end].reshape(len(self.zeros), -1).T for start, end in pairwise(self.bounds)]

    def __call__(self, stacked: Array) -> tuple[float, Array]:
        factors = [factor.T for factor in self.factors(stacked)]
        leading, trailing = factors[: self.split], factors[self.split :]
        left, right = _products(leading), _products(trailing)
        if self.flipped:
            loss, to_right, to_left = self.kernel(*self.data, right[-1], left[-1], self.zeros)
        else:
            loss, to_left, to_right = self.kernel(*self.data, left[-1], right[-1], self.zeros)
        return loss, np.concatenate(
            _gradients(to_left, leading, left) + _gradients(to_right, trailing, right), axis=None
        )
