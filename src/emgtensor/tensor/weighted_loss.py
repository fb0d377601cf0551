"""CP-WOPT's objective and gradient, compiled.

Nothing here uses BLAS or lets the compiler reorder a sum, so every CPU gives the same bits. Factors are held as
rank x size. The argument ``zeros`` is a tuple as long as the rank: that makes the rank a compile-time constant, so
loops over it unroll, and a factor row held in a tuple stays in registers.

The tensor is viewed as a matrix, whose model is ``short.T @ long``: the Khatri-Rao products of the factors on its
shorter and its longer side. ``d_x`` is the gradient of the objective with respect to ``x``.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numba.cpython.unsafe import tuple as tuples

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.tensor.observed import Observed

with_item: Any = tuples.tuple_setitem  # ``with_item(values, index, value)`` is the tuple with one item replaced.
LANES = 128  # Columns that the dense kernel handles side by side.
DENSE_FROM = 0.3  # From this observed share on, vector instructions on all entries beat visiting only the observed.


def _khatri_rao(left: Array, right: Array) -> Array:
    """The Khatri-Rao product of rank x I and rank x J factors: each component's outer product, as rank x (I J)."""
    return (left[:, :, None] * right[:, None]).reshape(len(left), -1)


@kernel()
def _khatri_rao_gradients(gradient: Array, left: Array, right: Array, d_left: Array, d_right: Array) -> None:
    """The chain rule: add a gradient in a Khatri-Rao product to the gradients in its two arguments."""
    for r in range(len(left)):
        for i in range(left.shape[1]):
            total = 0.0
            weight = left[r, i]
            row = gradient[r, i * right.shape[1] :]
            for j in range(right.shape[1]):
                total += row[j] * right[r, j]
                d_right[r, j] += row[j] * weight
            d_left[r, i] += total


@kernel()
def _sparse_sums(
    starts: Array,
    columns: Array,
    values: Array,
    short: Array,
    long: Array,
    d_short: Array,
    d_long: Array,
    zeros: tuple[float, ...],
) -> float:
    """Half the squared error of ``short.T @ long.T`` on a sparse matrix; its gradients go into the ``d_`` arrays.

    ``short`` is rank x rows and ``long`` columns x rank, and ``d_long`` must start at zero. Row i has the ``columns``
    and ``values`` from ``starts[i]`` to ``starts[i + 1]``. ``zeros``, a tuple as long as the rank, lets loops unroll.
    """
    rank = len(zeros)
    loss = 0.0
    for i in range(short.shape[1]):
        row = gradient = zeros
        for r in range(rank):
            row = with_item(row, r, short[r, i])
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            error = -values[entry]
            for r in range(rank):
                error += row[r] * long[j, r]
            loss += error * error
            for r in range(rank):
                gradient = with_item(gradient, r, gradient[r] + error * long[j, r])
                d_long[j, r] += error * row[r]
        for r in range(rank):
            d_short[r, i] = gradient[r]
    return 0.5 * loss


def _sparse_loss(
    starts: Array, columns: Array, values: Array, short: Array, long: Array, zeros: tuple[float, ...]
) -> tuple[float, Array, Array]:
    """Half the squared error of ``short.T @ long`` on a sparse matrix, and its gradients in ``short`` and ``long``.

    Both are rank x size. Row i of the matrix has the ``columns`` and ``values`` from ``starts[i]`` to
    ``starts[i + 1]``. ``zeros`` is a tuple as long as the rank.
    """
    d_short = np.empty(short.shape)
    d_long = np.zeros(long.T.shape)
    loss = _sparse_sums(starts, columns, values, short, long.T.copy(), d_short, d_long, zeros)
    return loss, d_short, d_long.T.copy()


@kernel()
def _dense_loss(blocks: Array, short: Array, long: Array, zeros: tuple[float, ...]) -> tuple[float, Array, Array]:
    """Half the squared error of ``short.T @ long`` on a matrix with NaN where missing, and its gradients in both.

    Both are rank x size. The matrix is cut into ``blocks`` of LANES columns: blocks x rows x LANES. Each lane (column
    of a block) keeps its own sums until the end, so no sum is reordered. ``zeros``, a tuple as long as the rank, lets
    loops unroll.
    """
    rank = len(zeros)
    d_short = np.zeros((short.shape[1], rank, LANES))
    d_long = np.zeros(long.shape)
    losses = np.zeros(LANES)
    long_block = np.zeros((rank, LANES))
    d_long_block = np.zeros((rank, LANES))
    errors = np.zeros(LANES)
    for block in range(len(blocks)):
        start = block * LANES
        width = min(LANES, long.shape[1] - start)
        for r in range(rank):
            source = long[r, start:]
            for lane in range(width):
                long_block[r, lane] = source[lane]
        d_long_block.fill(0.0)
        for i in range(short.shape[1]):
            row = zeros
            for r in range(rank):
                row = with_item(row, r, short[r, i])
            for lane in range(LANES):
                error = -blocks[block, i, lane]
                for r in range(rank):
                    error += row[r] * long_block[r, lane]
                errors[lane] = 0.0 if np.isnan(blocks[block, i, lane]) else error
            for lane in range(LANES):
                losses[lane] += errors[lane] * errors[lane]
            for r in range(rank):
                weight = short[r, i]
                for lane in range(LANES):
                    d_long_block[r, lane] += errors[lane] * weight
                    d_short[i, r, lane] += errors[lane] * long_block[r, lane]
        for r in range(rank):
            target = d_long[r, start:]
            for lane in range(width):
                target[lane] = d_long_block[r, lane]
    loss = 0.0
    d_short_total = np.zeros(short.shape)
    for lane in range(LANES):
        loss += losses[lane]
    for i in range(short.shape[1]):
        for r in range(rank):
            for lane in range(LANES):
                d_short_total[r, i] += d_short[i, r, lane]
    return 0.5 * loss, d_short_total, d_long


def _cumulative_products(factors: list[Array]) -> list[Array]:
    """The Khatri-Rao products of the first factor, the first two, and so on."""
    products = factors[:1]
    for factor in factors[1:]:
        products.append(_khatri_rao(products[-1], factor))
    return products


def _factor_gradients(gradient: Array, factors: list[Array], products: list[Array]) -> list[Array]:
    """The loss's gradient in each factor, by the chain rule from its ``gradient`` in their Khatri-Rao product.

    ``products`` are the Khatri-Rao products of the first factor, the first two, and so on.
    """
    later_gradients: list[Array] = []
    # Back from the last factor to the second, each with the product of those before it.
    for product, factor in zip(products[-2::-1], factors[:0:-1], strict=True):
        d_product = np.zeros(product.shape)
        d_factor = np.zeros(factor.shape)
        _khatri_rao_gradients(gradient, product, factor, d_product, d_factor)  # Adds to the last two.
        gradient = d_product
        later_gradients.insert(0, d_factor)
    return [gradient, *later_gradients]


class WeightedLoss:
    """Half the squared error on the observed entries, and its gradient, as a function of all factors in one vector.

    The tensor is viewed as the squarest matrix that its leading and trailing modes form, whatever its order.
    """

    def __init__(self, observed: Observed, rank: int) -> None:
        """Store the tensor as the squarest matrix, its shorter side as rows; sparse if few entries are observed."""
        shape = observed.shape
        self.split = min(range(1, len(shape)), key=lambda mode: np.prod(shape[:mode]) + np.prod(shape[mode:]))
        self.bounds = [0, *(rank * np.cumsum(shape)).tolist()]  # Of the factors within the stacked vector.
        self.zeros = (0.0,) * rank
        height = int(np.prod(shape[: self.split]))
        width = int(np.prod(shape[self.split :]))
        rows, columns = np.divmod(observed.positions, width)
        self.transposed = height > width
        if self.transposed:
            rows, columns = columns, rows
            height, width = width, height
        self.kernel: Any
        self.data: tuple[Array, ...]
        if len(rows) >= DENSE_FROM * height * width:
            blocks = np.full((math.ceil(width / LANES), height, LANES), np.nan)
            blocks[columns // LANES, rows, columns % LANES] = observed.values
            self.kernel = _dense_loss
            self.data = (blocks,)
        else:
            order = np.argsort(rows, kind="stable")
            starts = np.searchsorted(rows[order], np.arange(height + 1)).astype(np.uint64)
            self.kernel = _sparse_loss
            self.data = (starts, columns[order].astype(np.uint64), observed.values[order])

    @staticmethod
    def stack(factors: list[Array]) -> Array:
        """Size x rank factors as one vector."""
        return np.concatenate([factor.T.ravel() for factor in factors])

    def factors(self, stacked: Array) -> list[Array]:
        """The size x rank CP factors, as views of the vector that ``stack`` made."""
        return [stacked[start:end].reshape(len(self.zeros), -1).T for start, end in pairwise(self.bounds)]

    def __call__(self, stacked: Array) -> tuple[float, Array]:
        """Half the CP model's squared error on the observed entries, and its gradient, laid out like ``stacked``."""
        factors = [factor.T for factor in self.factors(stacked)]
        leading = factors[: self.split]
        trailing = factors[self.split :]
        left = _cumulative_products(leading)
        right = _cumulative_products(trailing)
        if self.transposed:
            loss, d_right, d_left = self.kernel(*self.data, right[-1], left[-1], self.zeros)
        else:
            loss, d_left, d_right = self.kernel(*self.data, left[-1], right[-1], self.zeros)
        gradients = _factor_gradients(d_left, leading, left) + _factor_gradients(d_right, trailing, right)
        return loss, np.concatenate(gradients, axis=None)
