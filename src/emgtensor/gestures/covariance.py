"""Our features: how strong each channel is, band by band, and how the channels move together."""

from itertools import pairwise
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.gestures.windows import WindowTransformer

BAND_EDGES = (20, 50, 90, 140, 200, 280, 380, 500)  # Hz.
MOST_CHANNELS = 16
ORDERS = 3  # The window, and its two differences.


def _log_correlation(signals: Array) -> Array:
    """The upper triangle of the matrix logarithm of each window's correlations, which a linear classifier can use."""
    covariance = signals @ signals.swapaxes(1, 2)
    trace = np.trace(covariance, axis1=1, axis2=2)[:, None, None]
    covariance += (1e-4 * trace / signals.shape[1] + 1e-200) * np.eye(signals.shape[1])
    spread = np.sqrt(covariance.diagonal(axis1=1, axis2=2))
    values, vectors = np.linalg.eigh(covariance / spread[:, None] / spread[:, :, None])
    return ((vectors * np.log(values)[:, None]) @ vectors.swapaxes(1, 2))[:, *np.triu_indices(signals.shape[1])]


class CovarianceFeatures(WindowTransformer):
    """Log-correlations, log power and log mean absolute value of a window and its two differences; log band powers.

    With more than 16 channels, correlations are those of the 16 leading spatial components, so that their number stays
    within what a few training trials can support.
    """

    order_: Array | None = None
    """After ``adapt``: for each channel that the model was trained on, the one that now lies in its place."""

    def __init__(self, rate: float) -> None:
        self.rate = rate

    def _learn(self, windows: Array, labels: Any) -> None:
        steps, self.order_ = np.diff(windows), None
        self.scale_ = float(np.sqrt(np.mean(steps**2))) or 1.0
        self.components_ = np.eye(windows.shape[1])
        if windows.shape[1] > MOST_CHANNELS:
            self.components_ = np.linalg.eigh(np.tensordot(steps, steps, ([0, 2], [0, 2])))[1].T[-MOST_CHANNELS:]

    def _features(self, windows: Array) -> Array:
        windows = (windows if self.order_ is None else windows[:, self.order_]) / self.scale_
        centred = windows - windows.mean(axis=2, keepdims=True)
        orders = [centred, np.diff(centred), np.diff(centred, 2)]
        sizes = [np.mean(order**2, axis=2) for order in orders]
        sizes += [np.abs(order).mean(axis=2) for order in (windows, *orders[1:])]  # Uncentred: an envelope's level.
        power = np.abs(np.fft.rfft(centred)) ** 2
        bounds = np.searchsorted(np.fft.rfftfreq(windows.shape[2], 1 / check_rate(self.rate)), BAND_EDGES)
        sizes += [power[..., low:high].mean(axis=2) for low, high in pairwise(bounds) if high > low]
        return np.hstack(
            [*(_log_correlation(self.components_ @ order) for order in orders), np.log(np.hstack(sizes) + 1e-12)]
        )

    def _pairs(self) -> int:
        components = len(self.components_)
        return ORDERS * components * (components + 1) // 2

    def reordering(self, order: Array, features: int) -> Array:
        """The columns that give the features of windows whose channels are taken in this ``order``."""
        channels, (rows, columns) = len(order), np.triu_indices(len(order))
        if channels > MOST_CHANNELS:
            return np.arange(features)
        place = np.zeros((channels, channels), int)
        place[rows, columns] = place[columns, rows] = np.arange(len(rows))
        pairs = place[order[rows], order[columns]] + len(rows) * np.arange(ORDERS)[:, None]
        sizes = np.arange(self._pairs(), features).reshape(-1, channels)[:, order]
        return np.r_[pairs.ravel(), sizes.ravel()]

    def gain_directions(self, features: int) -> Array:
        """Features x channels: how the features move when the log of a channel's gain rises by 1."""
        channels = self.components_.shape[1]
        powers = np.full((features - self._pairs()) // channels, 2.0)
        powers[ORDERS : 2 * ORDERS] = 1  # Mean absolute values.
        return np.vstack([np.zeros((self._pairs(), channels)), np.kron(powers[:, None], np.eye(channels))])
