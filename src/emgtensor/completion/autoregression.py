"""Fitting a multichannel autoregressive model to a stationary signal with gaps, by stochastic EM."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import toeplitz

from emgtensor.completion.conditional import conditional, precision_blocks
from emgtensor.core.arrays import Array

PRIOR, JITTER = 100, 1e-7  # The prior's weight in samples.


def _definite(matrix: Array) -> Array:
    """Covariances from different pairs of samples need not agree. The most negative eigenvalue sets the floor."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(values, max(-values[0], 0) + 1e-3)) @ vectors.T


def _separable(values: Array, seen: Array, order: int) -> Array:
    """A first model from the observed pairs alone: one time course for all channels, and their correlations."""
    ones = seen.astype(float)
    lagged = [
        np.vdot(values[k:], values[: len(values) - k]) / (np.vdot(ones[k:], ones[: len(values) - k]) + 1)
        for k in range(order + 1)
    ]
    temporal = _definite(toeplitz(np.divide(lagged, lagged[0] + 1e-100)))
    spatial = _definite(values.T @ values / (ones.T @ ones + 1))
    weights = np.linalg.solve(temporal[1:, 1:], temporal[1:, 0])
    innovation = spatial * (temporal[0, 0] - weights @ temporal[1:, 0])
    return precision_blocks(np.r_[1, -weights][:, None, None] * np.linalg.inv(np.linalg.cholesky(innovation)))


def _products_of_all(values: Array, order: int) -> Array:
    """Over every window. Blocks along a diagonal share all their terms but one at each end."""
    samples, channels = values.shape
    products = np.empty((order + 1, channels, order + 1, channels))
    for lag in range(order + 1):
        block = values[order:].T @ values[order - lag : samples - lag]
        for i in range(order + 1 - lag):
            if i:
                block += np.outer(values[order - i], values[order - i - lag])
                block -= np.outer(values[samples - i], values[samples - i - lag])
            products[i, :, i + lag], products[i + lag, :, i] = block, block.T
    return products.reshape((order + 1) * channels, -1)


def _moments(values: Array, order: int, rows: Array) -> Array:
    """Mean products of each sample and the ``order`` before it, over the windows that start at ``rows``."""
    windows = sliding_window_view(values[::-1].ravel(), (order + 1) * values.shape[1])[:: values.shape[1]][::-1]

    def products(chosen: Array) -> Array:
        pieces = (windows[part] for part in np.array_split(chosen, 1 + len(chosen) // 4096))
        return np.asarray(sum(piece.T @ piece for piece in pieces))

    others = np.delete(np.arange(len(windows)), rows)
    total = _products_of_all(values, order) - products(others) if len(others) < len(rows) / 4 else products(rows)
    return total / len(rows) + JITTER * np.eye(windows.shape[1])


def _refit(moments: Array, channels: int, samples: int) -> Array:
    """Least squares, shrunk towards one scalar model for all channels, the more so the longer the lag."""
    lags = len(moments) // channels
    blocks, spatial = moments.reshape(lags, channels, lags, channels), np.eye(channels)
    for _ in range(2):
        temporal = np.tensordot(blocks, np.linalg.inv(spatial), ([1, 3], [0, 1]))
        scalar = np.r_[1, -np.linalg.solve(temporal[1:, 1:], temporal[1:, 0])]
        spatial = np.tensordot(blocks, np.outer(scalar, scalar), ([0, 2], [0, 1]))
    penalty = np.kron(np.diag(np.arange(1.0, lags)), spatial) * PRIOR / samples
    target = moments[channels:, :channels] - penalty @ np.kron(scalar[1:, None], np.eye(channels))
    residual = np.vstack([np.eye(channels), -np.linalg.solve(moments[channels:, channels:] + penalty, target)])
    whitener = np.linalg.solve(np.linalg.cholesky(residual.T @ moments @ residual), residual.T)
    found = precision_blocks(whitener.reshape(channels, lags, channels).swapaxes(0, 1))
    found[0] += 1e-3 * np.eye(channels)  # Keeps a long extrapolation bounded.
    return found


def fit(values: Array, seen: Array, usable: Array, generator: np.random.Generator) -> Array:
    """The blocks of the model's inverse covariance. ``values`` have unit variance, and are zero where not ``seen``.

    Each round draws the gaps from the model and refits it on the ``usable`` samples. Refitting on the best estimate
    instead would take its smoothness for the signal's.
    """
    samples, channels = values.shape
    reach = 120 if seen.mean() > 0.6 else 60  # With most samples gone, long lags add little but cost.
    order = int(np.clip(min(reach, samples // 10) // channels, 2, 24))
    blocks = _separable(values, seen, min(order, 4))
    rows = np.flatnonzero(sliding_window_view(usable, order + 1).all(axis=1))
    if len(rows) < max(200, samples // 5):
        rows = np.arange(samples - order)
    unknown, rounds = ~seen, 2 if channels > 16 or seen[rows].mean() > 0.8 else 4
    for _ in range(rounds):
        blocks = _refit(_moments(conditional(blocks, values, unknown, generator), order, rows), channels, len(rows))
    return blocks
