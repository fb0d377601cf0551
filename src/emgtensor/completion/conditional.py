"""The mean of missing samples, and a draw of them, given the observed ones and a stationary autoregressive model.

The model's inverse covariance is block Toeplitz, so the missing samples in time order obey a banded system.
"""

import math

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel

BAND_ENTRIES = 4_000_000  # A longer system is solved a stretch at a time, which bounds the memory.
FEW = 0.1  # Of the cells.


def precision_blocks(whitener: Array) -> Array:
    """Entry ``[k, i, j]`` couples channel i with channel j, k samples later.

    ``whitener[k]`` is the matrix by which the sample k steps back enters the unit-variance innovation.
    """
    lags, channels, _ = whitener.shape
    flat = whitener.reshape(-1, channels)
    return np.array([flat[k * channels :].T @ flat[: (lags - k) * channels] for k in range(lags)])


@kernel(nogil=True, fastmath=True, error_model="numpy")
def _solve(blocks: Array, times: Array, channels: Array, starts: Array, values: Array, noise: Array) -> bool:
    """Solve the unknowns' system in place by Cholesky's method, with ``noise`` added halfway. False if it fails.

    Row ``a`` of the upper triangle lies from ``starts[a]``, and ends where its entries do. LAPACK's banded routines
    would give every row the length of the longest, which with uneven gaps is several times the work.
    """
    rows = np.zeros(starts[-1])
    for a in range(len(times)):
        row = rows[starts[a] : starts[a + 1]]
        for k in range(len(row)):
            row[k] = blocks[times[a + k] - times[a], channels[a], channels[a + k]]
    for a in range(len(times)):
        row = rows[starts[a] : starts[a + 1]]
        if row[0] <= 0:
            return False
        inverse = 1 / math.sqrt(row[0])
        values[a] *= inverse
        for k in range(len(row)):
            row[k] *= inverse
        for k in range(1, len(row)):
            later, rest, weight = rows[starts[a + k] :], row[k:], row[k]
            values[a + k] -= weight * values[a]
            for m in range(len(rest)):
                later[m] -= weight * rest[m]
    for a in range(len(times) - 1, -1, -1):
        row, after, total = rows[starts[a] + 1 : starts[a + 1]], values[a + 1 :], values[a] + noise[a]
        for k in range(len(row)):
            total -= row[k] * after[k]
        values[a] = total / rows[starts[a]]
    return True


@kernel(nogil=True, fastmath=True)
def _pull_at(later: Array, earlier: Array, values: Array, times: Array, channels: Array, found: Array) -> None:
    for a in range(len(times)):
        total = 0.0
        for k in range(len(later)):
            if times[a] + k < len(values):
                for j in range(values.shape[1]):
                    total += later[k, channels[a], j] * values[times[a] + k, j]
            if 0 < k <= times[a]:
                for j in range(values.shape[1]):
                    total += earlier[k, channels[a], j] * values[times[a] - k, j]
        found[a] = total


def _pull(blocks: Array, values: Array, times: Array, channels: Array) -> Array:
    """The inverse covariance times ``values``, at the given cells. Where they are few, only they are worked out."""
    if len(times) < FEW * values.size:
        found, earlier = np.empty(len(times)), np.ascontiguousarray(blocks.swapaxes(1, 2))
        _pull_at(blocks, earlier, np.ascontiguousarray(values), times, channels, found)
        return found
    result = values @ blocks[0]
    for k in range(1, min(len(blocks), len(values))):
        result[:-k] += values[k:] @ blocks[k].T
        result[k:] += values[:-k] @ blocks[k]
    return result[times, channels]


def conditional(blocks: Array, values: Array, missing: Array, generator: np.random.Generator | None = None) -> Array:
    """``values`` with the ``missing`` ones at their conditional mean or, given a ``generator``, drawn."""
    lags, lead = len(blocks), 4 * len(blocks) + 16
    # Beyond the ends lie more unknowns, not zeros.
    unknown = np.pad(missing, ((lags, lags), (0, 0)))
    unknown[:lags], unknown[-lags:] = missing[:lags].any(), missing[-lags:].any()
    result = np.pad(np.where(missing, 0, values), ((lags, lags), (0, 0)))
    counts = np.cumsum(unknown.sum(axis=1))
    widest = int(np.max(counts - np.pad(counts, (lags, 0))[:-lags]))  # The most unknowns within the model's reach.
    start = 0
    while start < len(result):
        done = counts[start - 1] if start else 0
        end = max(int(np.searchsorted(counts, done + BAND_ENTRIES // max(widest, 1))), start + 4 * lead)
        # Earlier stretches count as known, which is exact for both the mean and a draw.
        times, channels = np.nonzero(unknown[start : end + lead])
        if len(times):
            first = max(start - lags, 0)
            found = -_pull(blocks, result[first : end + lead + lags], times + start - first, channels.copy())
            lengths = np.searchsorted(times, times + lags) - np.arange(len(times))
            noise = np.zeros(len(times)) if generator is None else generator.standard_normal(len(times))
            if not _solve(blocks, times.copy(), channels.copy(), np.append(0, lengths.cumsum()), found, noise):
                raise np.linalg.LinAlgError("the model's inverse covariance is not positive definite")
            kept = times < end - start
            result[times[kept] + start, channels[kept]] = found[kept]
        start = end
    return result[lags:-lags]
