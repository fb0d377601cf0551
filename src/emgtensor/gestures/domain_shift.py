"""A model of how the features of gestures move between sittings, and its fit to unlabelled windows.

A window of gesture k has the features mean_k + shift + own_k + noise. The shift is common to all gestures, as other
gains and skin would make it, and own_k is that gesture's alone, as effort or posture would. All three are normal.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.special import softmax

from emgtensor.core.arrays import Array

SHRINKAGE = 0.4  # Of the noise's covariance towards its diagonal. One sitting shows too little of what varies.
# Each term's size: a share of the noise's variance; the SD of a channel's log gain; and that of all channels' together.
OWN, COMMON = (0.5, 0.12, 0.3), (0.3, 0.2, 0.5)
INDEPENDENT = 8  # Neighbouring windows are alike, so in judging a placement all count as this many.
ROUNDS, SHIFT_ONLY = 6, 2  # Of EM; and of its first ones, in which the gestures move together.
UNSEEN = 0.3  # The weight that a gesture keeps however few windows it gets, against a fair share.


class Fitted(NamedTuple):
    """In the features' own units."""

    chances: Array
    """Windows x gestures."""
    shift: Array
    own: Array


def _distances(points: Array, centres: Array) -> Array:
    return ((points**2).sum(axis=1)[:, None] - 2 * points @ centres.T + (centres**2).sum(axis=1)).clip(1e-12)


class Shift:
    """It works on axes along which the noise has variance 1, and the gestures' own terms are independent."""

    def __init__(self, residuals: Array, gains: Array) -> None:
        noise = residuals.T @ residuals / len(residuals)
        noise = (1 - SHRINKAGE) * noise + SHRINKAGE * np.diag(noise.diagonal() + 1e-6)
        together = gains.sum(axis=1)

        def covariance(share: float, each: float, every: float) -> Array:
            return share * noise + each**2 * gains @ gains.T + every**2 * np.outer(together, together)

        self.own, self.axes = eigh(covariance(*OWN), noise)
        self.back = self.axes.T @ noise
        common = self.axes.T @ covariance(*COMMON) @ self.axes
        self.precision = np.linalg.inv(common)
        self.unknown = np.linalg.cholesky(np.linalg.inv(np.diag(1 + self.own) + common))  # While no term is known.
        self.posterior = np.linalg.inv(self.precision + np.diag(INDEPENDENT / (1 + self.own)))

    def misfit(self, windows: Array, means: Array) -> float:
        """The mean log distance of the windows from their nearest gestures, once the shift is allowed for."""
        windows, means, scale = windows @ self.axes, means @ self.axes, 1 / np.sqrt(1 + self.own)
        distances = _distances(windows @ self.unknown, means @ self.unknown)
        for _ in range(SHIFT_ONLY):
            apart = windows.mean(axis=0) - softmax(-distances / 2, axis=1).mean(axis=0) @ means
            shift = self.posterior @ (INDEPENDENT * apart * scale**2)
            distances = _distances(windows * scale, (means + shift) * scale)
        return float(np.log(distances.min(axis=1) + shift @ self.precision @ shift / INDEPENDENT).mean())

    def fit(self, windows: Array, means: Array) -> Fitted:
        """By EM. A gesture may have any share of the windows, or none."""
        windows, means = windows @ self.axes, means @ self.axes
        logs = -_distances(windows @ self.unknown, means @ self.unknown) / 2
        for number in range(ROUNDS):
            chances = softmax(logs, axis=1)
            counts = chances.sum(axis=0)[:, None] + 1e-9
            apart, doubt = chances.T @ windows / counts - means, self.own + 1 / counts
            shift = np.linalg.solve(self.precision + np.diag((1 / doubt).sum(axis=0)), (apart / doubt).sum(axis=0))
            learned = self.own / doubt * (number >= SHIFT_ONLY)
            own, variances = learned * (apart - shift), 1 + self.own * (1 - learned)
            centres = means + shift + own
            distances = windows**2 @ (1 / variances).T - 2 * windows @ (centres / variances).T
            distances += (centres**2 / variances + np.log(variances)).sum(axis=1)
            logs = np.log(counts[:, 0] + UNSEEN * len(windows) / len(means)) - distances / 2
        return Fitted(chances, shift @ self.back, own @ self.back)
