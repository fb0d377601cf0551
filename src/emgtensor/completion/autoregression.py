"""Fitting a multichannel autoregressive model to a stationary signal with gaps, by stochastic EM.

The model of order p is ``x[t] = A_1 x[t-1] + ... + A_p x[t-p] + innovation[t]``, where ``x[t]`` holds all channels.
Filling gaps with such a model, for one channel, is due to Janssen, Veldhuis and Vries (1986),
doi:10.1109/TASSP.1986.1164824. A fitted model is held as the ``precision_blocks`` of its inverse covariance.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import toeplitz

from emgtensor.completion.conditional import fill_conditionally, precision_blocks
from emgtensor.core.arrays import Array

MIN_ORDER = 2
MAX_ORDER = 24
MAX_INITIAL_ORDER = 4
SAMPLES_PER_REGRESSOR = 10
MIN_WINDOWS = 200  # With fewer usable windows, or under a fifth of all, the model is fitted to every window.
PRIOR_SAMPLES = 100  # The weight of the prior that all channels follow one scalar model.
JITTER = 1e-7  # Keeps the second moments positive definite.
WINDOWS_PER_CHUNK = 4096  # Copied at a time, which bounds the memory.


def fit_autoregression(values: Array, observed: Array, usable: Array, generator: np.random.Generator) -> Array:
    """Fit a multichannel autoregressive model, and return its inverse covariance as lags x channels x channels.

    ``values`` (samples x channels) have unit variance, and are zero where not ``observed``. Each round of
    expectation-maximisation (EM) draws the gaps from the model and refits it at the times flagged ``usable``, or at all
    times if too few are. Refitting on the best estimate instead would take its smoothness for the signal's.
    """
    samples, channels = values.shape
    max_regressors = 120 if observed.mean() > 0.6 else 60  # With most samples gone, long lags add little but cost.
    regressors = min(max_regressors, samples // SAMPLES_PER_REGRESSOR)
    order = int(np.clip(regressors // channels, MIN_ORDER, MAX_ORDER))
    precision = _separable_model(values, observed, min(order, MAX_INITIAL_ORDER))

    window_starts = np.flatnonzero(sliding_window_view(usable, order + 1).all(axis=1))
    if len(window_starts) < max(MIN_WINDOWS, samples // 5):
        window_starts = np.arange(samples - order)
    # Fewer rounds where each is costly (many channels), or where little is missing.
    rounds = 2 if channels > 16 or observed[window_starts].mean() > 0.8 else 4
    missing = ~observed
    for _ in range(rounds):
        drawn = fill_conditionally(precision, values, missing, generator)
        precision = _model_from_moments(_lagged_moments(drawn, order, window_starts), channels, len(window_starts))
    return precision


def _separable_model(values: Array, observed: Array, order: int) -> Array:
    """A first autoregressive model, as the blocks of its inverse covariance (lags x channels x channels).

    It has one autocorrelation for all channels, and their covariance at lag 0, both from observed pairs alone.
    ``values`` is samples x channels, and zero where not ``observed``.
    """
    samples = len(values)
    mask = observed.astype(float)
    autocovariance = [
        np.vdot(values[lag:], values[: samples - lag]) / (np.vdot(mask[lag:], mask[: samples - lag]) + 1)
        for lag in range(order + 1)
    ]
    temporal = _positive_definite(toeplitz(np.divide(autocovariance, autocovariance[0] + 1e-100)))
    spatial = _positive_definite(values.T @ values / (mask.T @ mask + 1))
    coefficients = np.linalg.solve(temporal[1:, 1:], temporal[1:, 0])  # The Yule-Walker equations.
    innovation_covariance = spatial * (temporal[0, 0] - coefficients @ temporal[1:, 0])
    error_filter = np.r_[1, -coefficients]
    return precision_blocks(error_filter[:, None, None] * np.linalg.inv(np.linalg.cholesky(innovation_covariance)))


def _positive_definite(matrix: Array) -> Array:
    """The symmetric ``matrix``, with its eigenvalues raised to a floor just above the size of the most negative one.

    Covariances from different pairs of samples need not agree, and a negative eigenvalue shows how far they are out.
    """
    eigenvalues, vectors = np.linalg.eigh(matrix)
    floor = max(-eigenvalues[0], 0) + 1e-3
    return (vectors * np.maximum(eigenvalues, floor)) @ vectors.T


def _lagged_moments(values: Array, order: int, window_starts: Array) -> Array:
    """The second moments of the vector ``(x[t], x[t-1], ..., x[t-order])``, over the given windows.

    ``x[t]`` is a row of ``values`` (samples x channels), and ``window_starts`` holds ``t - order`` for each window.
    """
    channels = values.shape[1]
    # A view with one such vector in each row.
    windows = sliding_window_view(values[::-1].ravel(), (order + 1) * channels)[::channels][::-1]

    def sum_of_products(starts: Array) -> Array:
        chunks = (windows[chunk] for chunk in np.array_split(starts, 1 + len(starts) // WINDOWS_PER_CHUNK))
        return np.asarray(sum(chunk.T @ chunk for chunk in chunks))

    excluded = np.delete(np.arange(len(windows)), window_starts)
    # If few windows are left out, it is cheaper to subtract them from the sum over all.
    if len(excluded) < len(window_starts) / 4:
        total = _products_over_all_windows(values, order) - sum_of_products(excluded)
    else:
        total = sum_of_products(window_starts)
    return total / len(window_starts) + JITTER * np.eye(windows.shape[1])


def _products_over_all_windows(values: Array, order: int) -> Array:
    """The sum of the outer products of ``(x[t], ..., x[t-order])`` over every t, for the rows x of ``values``.

    Its channels x channels blocks along a diagonal share all their terms but one at each end, so each follows cheaply
    from the one before.
    """
    samples, channels = values.shape
    products = np.empty((order + 1, channels, order + 1, channels))
    for lag in range(order + 1):
        block = values[order:].T @ values[order - lag : samples - lag]
        for i in range(order + 1 - lag):
            if i:
                block += np.outer(values[order - i], values[order - i - lag])
                block -= np.outer(values[samples - i], values[samples - i - lag])
            products[i, :, i + lag] = block
            products[i + lag, :, i] = block.T
    return products.reshape((order + 1) * channels, -1)


def _model_from_moments(moments: Array, channels: int, samples: int) -> Array:
    """A multichannel autoregressive model, as the blocks of its inverse covariance (lags x channels x channels).

    ``moments`` are the second moments of ``(x[t], ..., x[t-order])`` over ``samples`` windows. The least-squares
    coefficients are shrunk towards one filter that all channels share, the more so the longer the lag.
    """
    lags = len(moments) // channels
    identity = np.eye(channels)
    scalar_filter, innovation_covariance = _scalar_model(moments.reshape(lags, channels, lags, channels))
    penalty = np.kron(np.diag(np.arange(1.0, lags)), innovation_covariance) * PRIOR_SAMPLES / samples
    right_hand_side = moments[channels:, :channels] - penalty @ np.kron(scalar_filter[1:, None], identity)
    coefficients = np.linalg.solve(moments[channels:, channels:] + penalty, right_hand_side)
    error_filter = np.vstack([identity, -coefficients])
    whitener = np.linalg.solve(np.linalg.cholesky(error_filter.T @ moments @ error_filter), error_filter.T)
    precision = precision_blocks(whitener.reshape(channels, lags, channels).swapaxes(0, 1))
    precision[0] += 1e-3 * identity  # Keeps a long extrapolation bounded.
    return precision


def _scalar_model(moments: Array) -> tuple[Array, Array]:
    """The one prediction-error filter that suits all channels best, and the covariance of its innovations.

    ``moments`` is lags x channels x lags x channels. Each result depends on the other, so they are fitted in turn.
    """
    innovation_covariance = np.eye(moments.shape[1])
    for _ in range(2):
        temporal = np.tensordot(moments, np.linalg.inv(innovation_covariance), ([1, 3], [0, 1]))
        error_filter = np.r_[1, -np.linalg.solve(temporal[1:, 1:], temporal[1:, 0])]
        innovation_covariance = np.tensordot(moments, np.outer(error_filter, error_filter), ([0, 2], [0, 1]))
    return error_filter, innovation_covariance
