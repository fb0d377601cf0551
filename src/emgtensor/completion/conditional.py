"""The mean of missing samples, and a draw of them, given the observed ones and a stationary autoregressive model.

With Q the model's precision (inverse covariance), the missing samples m have the mean ``-Q_mm^-1 Q_mo x_o`` and the
covariance ``Q_mm^-1``. Q is block Toeplitz, so with the missing samples in time order ``Q_mm`` is banded.
"""

import math

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel

BAND_ENTRIES = 4_000_000  # A longer system is solved a stretch at a time, which bounds the memory.
SPARSE_SHARE = 0.1  # Below this share of the cells, a product is worked out only at those that are needed.


def precision_blocks(whitener: Array) -> Array:
    """The precision (inverse covariance) of a multichannel autoregressive model, as lags x channels x channels.

    Entry ``[k, i, j]`` couples channel i with channel j, k samples later. ``whitener[k]`` is the matrix by which the
    sample k steps back enters the unit-variance innovation (prediction error).
    """
    lags, channels, _ = whitener.shape
    flat = whitener.reshape(-1, channels)
    return np.array([flat[k * channels :].T @ flat[: (lags - k) * channels] for k in range(lags)])


def fill_conditionally(
    precision: Array, values: Array, missing: Array, generator: np.random.Generator | None = None
) -> Array:
    """``values`` with the ``missing`` ones at their mean given the rest or, with a ``generator``, drawn at random.

    Both are samples x channels. ``precision`` is an autoregressive model's inverse covariance, from
    ``precision_blocks``. To bound the memory, the unknowns are solved a stretch (a run of samples) at a time.
    """
    lags = len(precision)
    lookahead = 4 * lags + 16  # Samples after a stretch that are solved with it, and then discarded.
    padding = ((lags, lags), (0, 0))
    result = np.pad(np.where(missing, 0, values), padding)
    # Beyond the ends lie more unknowns, not zeros.
    unknown = np.pad(missing, padding)
    unknown[:lags] = missing[:lags].any()
    unknown[-lags:] = missing[-lags:].any()
    cumulative_unknowns = np.cumsum(unknown.sum(axis=1))
    # The most unknowns in any ``lags`` successive samples, which is the most that one is coupled to from then on.
    bandwidth = int(np.max(cumulative_unknowns - np.pad(cumulative_unknowns, (lags, 0))[:-lags]))
    unknowns_per_stretch = BAND_ENTRIES // max(bandwidth, 1)

    start = 0
    while start < len(result):
        solved = cumulative_unknowns[start - 1] if start else 0
        end = max(int(np.searchsorted(cumulative_unknowns, solved + unknowns_per_stretch)), start + 4 * lookahead)
        # Earlier stretches count as known, which is exact for both the mean and a draw.
        times, channels = np.nonzero(unknown[start : end + lookahead])
        if len(times):
            context_start = max(start - lags, 0)
            context = result[context_start : end + lookahead + lags]
            solution = _solve_unknowns(precision, context, times + start - context_start, channels.copy(), generator)
            in_stretch = times < end - start
            result[times[in_stretch] + start, channels[in_stretch]] = solution[in_stretch]
        start = end
    return result[lags:-lags]


def _solve_unknowns(
    precision: Array, values: Array, times: Array, channels: Array, generator: np.random.Generator | None
) -> Array:
    """The conditional mean, or a draw, of the cells ``values[times, channels]``, which hold zero.

    ``precision`` is an autoregressive model's inverse covariance, lags x channels x channels. ``times`` must be sorted.
    """
    solution = -_precision_product(precision, values, times, channels)
    # An unknown's row of the upper triangle spans itself and the later unknowns within the model's lags.
    row_lengths = np.searchsorted(times, times + len(precision)) - np.arange(len(times))
    row_starts = np.append(0, row_lengths.cumsum())
    noise = np.zeros(len(times)) if generator is None else generator.standard_normal(len(times))
    if not _cholesky_solve(precision, times, channels, row_starts, solution, noise):
        raise np.linalg.LinAlgError("the model's inverse covariance is not positive definite")
    return solution


@kernel(nogil=True, fastmath=True, error_model="numpy")
def _cholesky_solve(
    precision: Array, times: Array, channels: Array, starts: Array, values: Array, noise: Array
) -> bool:
    """Solve ``Q x = values`` in place, for the ``precision`` Q among the missing cells ``[times, channels]``.

    Returns False if Q is not positive definite. Standard normal ``noise``, added before the back substitution, turns
    the solution into a draw with the covariance ``Q^-1``. Row ``a`` of Q's upper triangle is packed from ``starts[a]``,
    and ends where its entries do. LAPACK's banded routines would give every row the length of the longest, which with
    uneven gaps is several times the work.
    """
    rows = np.zeros(starts[-1])
    for a in range(len(times)):
        row = rows[starts[a] : starts[a + 1]]
        for k in range(len(row)):
            row[k] = precision[times[a + k] - times[a], channels[a], channels[a + k]]
    for a in range(len(times)):  # Factorisation and forward substitution.
        row = rows[starts[a] : starts[a + 1]]
        if row[0] <= 0:
            return False
        inverse = 1 / math.sqrt(row[0])
        values[a] *= inverse
        for k in range(len(row)):
            row[k] *= inverse
        for k in range(1, len(row)):
            later_row = rows[starts[a + k] :]
            tail = row[k:]
            weight = row[k]
            values[a + k] -= weight * values[a]
            for m in range(len(tail)):
                later_row[m] -= weight * tail[m]
    for a in range(len(times) - 1, -1, -1):  # Back substitution.
        row = rows[starts[a] + 1 : starts[a + 1]]
        later_values = values[a + 1 :]
        total = values[a] + noise[a]
        for k in range(len(row)):
            total -= row[k] * later_values[k]
        values[a] = total / rows[starts[a]]
    return True


def _precision_product(precision: Array, values: Array, times: Array, channels: Array) -> Array:
    """An autoregressive model's inverse covariance times ``values``, at the cells ``[times, channels]``.

    ``values`` is samples x channels. ``precision[k, i, j]`` couples channel i with channel j, k samples later.
    """
    if len(times) < SPARSE_SHARE * values.size:
        product = np.empty(len(times))
        transposed = np.ascontiguousarray(precision.swapaxes(1, 2))
        _sparse_precision_product(precision, transposed, np.ascontiguousarray(values), times, channels, product)
        return product
    product = values @ precision[0]
    for k in range(1, min(len(precision), len(values))):
        product[:-k] += values[k:] @ precision[k].T
        product[k:] += values[:-k] @ precision[k]
    return product[times, channels]


@kernel(nogil=True, fastmath=True)
def _sparse_precision_product(
    precision: Array, transposed: Array, values: Array, times: Array, channels: Array, product: Array
) -> None:
    """Write the inverse covariance times ``values`` (samples x channels), at ``[times, channels]``, into ``product``.

    ``precision[k]`` couples a cell with the sample k later, and ``transposed[k]`` with the sample k earlier.
    """
    for a in range(len(times)):
        total = 0.0
        for k in range(len(precision)):
            if times[a] + k < len(values):
                for j in range(values.shape[1]):
                    total += precision[k, channels[a], j] * values[times[a] + k, j]
            if 0 < k <= times[a]:
                for j in range(values.shape[1]):
                    total += transposed[k, channels[a], j] * values[times[a] - k, j]
        product[a] = total
