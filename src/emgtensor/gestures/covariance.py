"""The recommended classifier's features: correlations between channels, and each channel's amplitude and spectrum."""

from itertools import pairwise
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.gestures.windows import WindowTransformer

BAND_EDGES = (20, 50, 90, 140, 200, 280, 380, 500)  # Hz.
MAX_CHANNELS = 16  # More are reduced to this many principal components, for the correlations.
DIFFERENCE_ORDERS = 3  # The window itself, and its first and second differences.
RIDGE = 1e-4  # Of the mean variance. It keeps a covariance positive definite where a channel is dead.


def _log_correlation(signals: Array) -> Array:
    """The upper triangle of the matrix logarithm of each window's correlations, which a linear classifier can use.

    ``signals`` is windows x channels x samples, taken to have zero mean. The result is windows x pairs of channels,
    with the diagonal included.
    """
    channels = signals.shape[1]
    covariance = signals @ signals.swapaxes(1, 2)
    trace = np.trace(covariance, axis1=1, axis2=2)[:, None, None]
    covariance += (RIDGE * trace / channels + 1e-200) * np.eye(channels)
    sd = np.sqrt(covariance.diagonal(axis1=1, axis2=2))
    correlation = covariance / sd[:, None] / sd[:, :, None]
    eigenvalues, eigenvectors = np.linalg.eigh(correlation)
    logarithm = (eigenvectors * np.log(eigenvalues)[:, None]) @ eigenvectors.swapaxes(1, 2)
    return logarithm[:, *np.triu_indices(channels)]


def _band_powers(centred: Array, rate: float) -> list[Array]:
    """The mean periodogram, windows x channels, in each frequency band that holds a bin of the FFT."""
    periodogram = np.abs(np.fft.rfft(centred)) ** 2
    edge_bins = np.searchsorted(np.fft.rfftfreq(centred.shape[2], 1 / rate), BAND_EDGES)
    return [periodogram[..., low:high].mean(axis=2) for low, high in pairwise(edge_bins) if high > low]


class CovarianceFeatures(WindowTransformer):
    """Log-correlations, log power and log mean absolute value of a window and its two differences; log band powers.

    The columns come in that order. With more than 16 channels, correlations are those of the 16 leading spatial
    principal components, so that their number stays within what a few training trials can support.

    Args:
        rate: Sampling rate in Hz.
    """

    order_: Array | None = None
    """After ``adapt``: for each channel that the model was trained on, the one that lies in its place."""

    def __init__(self, rate: float) -> None:
        self.rate = rate

    def _learn(self, windows: Array, labels: Any) -> None:
        """Find the scale and spatial components from first differences, which an offset does not affect."""
        self.order_ = None
        differences = np.diff(windows)
        self.scale_ = float(np.sqrt(np.mean(differences**2))) or 1.0
        self.components_ = np.eye(windows.shape[1])
        if windows.shape[1] > MAX_CHANNELS:
            scatter = np.tensordot(differences, differences, ([0, 2], [0, 2]))
            self.components_ = np.linalg.eigh(scatter).eigenvectors.T[-MAX_CHANNELS:]

    def _features(self, windows: Array) -> Array:
        """Windows x features: log-correlations, then log powers, mean absolute values and band powers by channel."""
        if self.order_ is not None:
            windows = windows[:, self.order_]
        windows = windows / self.scale_
        centred = windows - windows.mean(axis=2, keepdims=True)
        differences = [np.diff(centred), np.diff(centred, 2)]
        correlations = [_log_correlation(self.components_ @ signals) for signals in (centred, *differences)]
        powers = [np.mean(signals**2, axis=2) for signals in (centred, *differences)]
        # The window is not centred here, so that an envelope keeps its level.
        mean_absolute_values = [np.abs(signals).mean(axis=2) for signals in (windows, *differences)]
        amplitudes = np.hstack([*powers, *mean_absolute_values, *_band_powers(centred, check_rate(self.rate))])
        return np.hstack([*correlations, np.log(amplitudes + 1e-12)])

    def _correlation_count(self) -> int:
        """How many of the features, from the first, are correlations."""
        components = len(self.components_)
        return DIFFERENCE_ORDERS * components * (components + 1) // 2

    def reordering(self, order: Array, features: int) -> Array:
        """The permutation of the feature columns that equals taking the windows' channels in this ``order``.

        ``features`` is the number of columns. With more than ``MAX_CHANNELS``, correlations are those of principal
        components, which no permutation can reorder, so the columns stay as they are.
        """
        channels = len(order)
        if channels > MAX_CHANNELS:
            return np.arange(features)
        rows, columns = np.triu_indices(channels)
        pair_index = np.zeros((channels, channels), int)
        pair_index[rows, columns] = pair_index[columns, rows] = np.arange(len(rows))
        block_starts = len(rows) * np.arange(DIFFERENCE_ORDERS)[:, None]
        correlation_columns = pair_index[order[rows], order[columns]] + block_starts
        amplitude_columns = np.arange(self._correlation_count(), features).reshape(-1, channels)[:, order]
        return np.r_[correlation_columns.ravel(), amplitude_columns.ravel()]

    def gain_directions(self, features: int) -> Array:
        """Features x channels: how the features move when the log of a channel's gain rises by 1.

        Correlations stay, log powers rise by 2, and log mean absolute values by 1.
        """
        channels = self.components_.shape[1]
        correlations = self._correlation_count()
        # One for each set of per-channel columns: three of powers, three of mean absolute values, then the bands.
        exponents = np.full((features - correlations) // channels, 2.0)
        exponents[DIFFERENCE_ORDERS : 2 * DIFFERENCE_ORDERS] = 1
        return np.vstack([np.zeros((correlations, channels)), np.kron(exponents[:, None], np.eye(channels))])
