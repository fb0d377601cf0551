"""The mean of missing samples, and a draw of them, given the observed ones and a stationary autoregressive model.

The model's inverse covariance is block Toeplitz, so the missing samples in time order obey a banded system.
"""

import numpy as np
from numba import njit
from scipy.linalg.lapack import dpbtrf, dtbtrs

from emgtensor.arrays import Array

BAND_ENTRIES = 4_000_000  # A longer system is solved a stretch at a time, which bounds the memory.


def precision_blocks(whitener: Array) -> Array:
    """Entry ``[k, i, j]`` couples channel i with channel j, k samples later.

    ``whitener[k]`` is the matrix by which the sample k steps back enters the unit-variance innovation.
    """
    lags, channels, _ = whitener.shape
    flat = whitener.reshape(-1, channels)
    return np.array([flat[k * channels :].T @ flat[: (lags - k) * channels] for k in range(lags)])


@njit(cache=True)
def _band(blocks: Array, times: Array, channels: Array, width: int) -> Array:
    band = np.zeros((len(times), width))
    for a in range(len(times)):
        for b in range(a, min(a + width, len(times))):
            if times[b] - times[a] >= len(blocks):
                break
            band[a, b - a] = blocks[times[b] - times[a], channels[a], channels[b]]
    return band


def _pull(blocks: Array, values: Array) -> Array:
    """The inverse covariance times ``values``."""
    result = values @ blocks[0]
    for k in range(1, min(len(blocks), len(values))):
        result[:-k] += values[k:] @ blocks[k].T
        result[k:] += values[:-k] @ blocks[k]
    return result


def conditional(blocks: Array, values: Array, missing: Array, generator: np.random.Generator | None = None) -> Array:
    """``values`` with the ``missing`` ones at their conditional mean or, given a ``generator``, drawn."""
    lags, lead = len(blocks), 4 * len(blocks) + 16
    # Beyond the ends lie more unknowns, not zeros.
    unknown = np.pad(missing, ((lags, lags), (0, 0)))
    unknown[:lags], unknown[-lags:] = missing[:lags].any(), missing[-lags:].any()
    result = np.pad(np.where(missing, 0, values), ((lags, lags), (0, 0)))
    counts = np.cumsum(unknown.sum(axis=1))
    widest = np.diff(np.pad(counts, (lags, 0))[np.arange(len(counts))[:, None] + [0, lags]]).max()  # type: ignore[index]
    start = 0
    while start < len(result):
        done = counts[start - 1] if start else 0
        end = max(int(np.searchsorted(counts, done + BAND_ENTRIES // max(widest, 1))), start + 4 * lead)
        # Earlier stretches count as known, which is exact for both the mean and a draw.
        times, channels = np.nonzero(unknown[start : end + lead])
        if len(times):
            first = max(start - lags, 0)
            pull = _pull(blocks, result[first : end + lead + lags])[times + start - first, channels]
            width = int((np.searchsorted(times, times + lags) - np.arange(len(times))).max())
            factor, failed = dpbtrf(_band(blocks, times, channels, width).T, lower=1, overwrite_ab=1)
            if failed:
                raise np.linalg.LinAlgError("the model's inverse covariance is not positive definite")
            half = dtbtrs(factor, -pull, uplo="L")[0].ravel()
            if generator is not None:
                half += generator.standard_normal(len(half))
            kept = times < end - start
            result[times[kept] + start, channels[kept]] = dtbtrs(factor, half, uplo="L", trans="T")[0].ravel()[kept]
        start = end
    return result[lags:-lags]
