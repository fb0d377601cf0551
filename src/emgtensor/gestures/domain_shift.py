"""A Gaussian mixture model of how gesture features shift between sessions, fitted to unlabelled windows by EM.

A window of gesture k has the features

    x = mean_k + common_shift + class_shift_k + noise.

The common shift moves all gestures, as a change of gain or skin contact would. A class shift moves one gesture, as a
change of effort or posture would. Both shifts and the noise have zero-mean normal distributions.

Expectation-maximisation (EM): Dempster, Laird and Rubin (1977), doi:10.1111/j.2517-6161.1977.tb01600.x.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.special import softmax

from emgtensor.core.arrays import Array

SHRINKAGE = 0.4  # Of the noise covariance towards its diagonal. One session shows too little of what varies.
EFFECTIVE_SAMPLE_SIZE = 8  # Neighbouring windows are correlated, so in scoring a placement all count as this many.
EM_ITERATIONS = 6
COMMON_SHIFT_ITERATIONS = 2  # The first iterations, in which all gestures move together.
MIXING_PSEUDOCOUNT = 0.3  # Of an equal share of the windows: the weight that even an absent gesture keeps.


class ShiftPrior(NamedTuple):
    """The size of a shift's prior distribution."""

    noise_share: float
    """The part that varies like the noise, as a share of its variance."""
    channel_gain_sd: float
    """The SD of one channel's log gain."""
    overall_gain_sd: float
    """The SD of the log gain that all channels have in common."""

    def covariance(self, noise_covariance: Array, gain_directions: Array) -> Array:
        """The prior covariance of a shift in the features between sessions, as features x features.

        ``gain_directions`` is features x channels: how the features move with the log of each channel's gain.
        """
        overall_direction = gain_directions.sum(axis=1)
        channel_gains = self.channel_gain_sd**2 * gain_directions @ gain_directions.T
        overall_gain = self.overall_gain_sd**2 * np.outer(overall_direction, overall_direction)
        return self.noise_share * noise_covariance + channel_gains + overall_gain


CLASS_PRIOR = ShiftPrior(noise_share=0.5, channel_gain_sd=0.12, overall_gain_sd=0.3)
COMMON_PRIOR = ShiftPrior(noise_share=0.3, channel_gain_sd=0.2, overall_gain_sd=0.5)


class ShiftEstimate(NamedTuple):
    """The result of EM. Shifts are posterior means, in the units of the features."""

    responsibilities: Array
    """Windows x gestures: the posterior probability that a window is of a gesture."""
    common_shift: Array
    """One value a feature."""
    class_shifts: Array
    """Gestures x features."""


def _squared_distances(points: Array, centres: Array) -> Array:
    """Squared Euclidean distances between rows, as points x centres. They stay above zero, to have logarithms."""
    return ((points**2).sum(axis=1)[:, None] - 2 * points @ centres.T + (centres**2).sum(axis=1)).clip(1e-12)


def _negative_log_likelihoods(windows: Array, centres: Array, variances: Array) -> Array:
    """Windows x gestures, up to a constant, for normal distributions with diagonal covariances.

    ``windows`` is windows x features; ``centres`` and ``variances`` are gestures x features.
    """
    deviances = windows**2 @ (1 / variances).T - 2 * windows @ (centres / variances).T
    deviances += (centres**2 / variances + np.log(variances)).sum(axis=1)
    return deviances / 2


class ShiftModel:
    """The mixture model, in whitened coordinates: the noise has variance 1, and class shifts a diagonal covariance.

    Args:
        residuals: Training windows x features, less the means of their gestures.
        gain_directions: Features x channels: how the features move with the log of each channel's gain.
    """

    def __init__(self, residuals: Array, gain_directions: Array) -> None:
        noise = residuals.T @ residuals / len(residuals)
        noise = (1 - SHRINKAGE) * noise + SHRINKAGE * np.diag(noise.diagonal() + 1e-6)
        # Generalised eigenvectors make the noise white, and the class shifts' covariance diagonal, at once.
        self.class_variance, self.whitening = eigh(CLASS_PRIOR.covariance(noise, gain_directions), noise)
        self.unwhitening = self.whitening.T @ noise
        common_covariance = self.whitening.T @ COMMON_PRIOR.covariance(noise, gain_directions) @ self.whitening
        self.common_precision = np.linalg.inv(common_covariance)
        # That of a window about its gesture's training mean, while neither shift is known.
        marginal_covariance = np.diag(1 + self.class_variance) + common_covariance
        self.marginal_whitening = np.linalg.cholesky(np.linalg.inv(marginal_covariance))
        data_precision = np.diag(EFFECTIVE_SAMPLE_SIZE / (1 + self.class_variance))
        self.common_posterior_covariance = np.linalg.inv(self.common_precision + data_precision)

    def _marginal_distances(self, windows: Array, means: Array) -> Array:
        """Windows x gestures: squared Mahalanobis distances before any shift is estimated. The input is whitened."""
        return _squared_distances(windows @ self.marginal_whitening, means @ self.marginal_whitening)

    def misfit(self, windows: Array, means: Array) -> float:
        """How badly new windows fit the gestures: the mean log squared distance from each to its nearest gesture mean.

        The means first move by a shift common to all gestures, which is estimated here and penalised by its prior. The
        input is the new windows x features, and the training means as gestures x features.
        """
        windows = windows @ self.whitening
        means = means @ self.whitening
        inverse_sd = 1 / np.sqrt(1 + self.class_variance)
        distances = self._marginal_distances(windows, means)
        for _ in range(COMMON_SHIFT_ITERATIONS):
            responsibilities = softmax(-distances / 2, axis=1)
            mean_offset = windows.mean(axis=0) - responsibilities.mean(axis=0) @ means
            common_shift = self.common_posterior_covariance @ (EFFECTIVE_SAMPLE_SIZE * mean_offset * inverse_sd**2)
            distances = _squared_distances(windows * inverse_sd, (means + common_shift) * inverse_sd)
        penalty = common_shift @ self.common_precision @ common_shift / EFFECTIVE_SAMPLE_SIZE
        return float(np.log(distances.min(axis=1) + penalty).mean())

    def fit(self, windows: Array, means: Array) -> ShiftEstimate:
        """Estimate how the gestures' features have shifted since training, all together and each alone.

        It fits a Gaussian mixture by expectation-maximisation (EM), from unlabelled windows x features and the training
        means, gestures x features. The mixing weights are estimated too, so a gesture may have any share of the
        windows, or none.
        """
        windows = windows @ self.whitening
        means = means @ self.whitening
        log_joint = -self._marginal_distances(windows, means) / 2
        for iteration in range(EM_ITERATIONS):
            # E-step.
            responsibilities = softmax(log_joint, axis=1)
            counts = responsibilities.sum(axis=0)[:, None] + 1e-9

            # M-step. The common shift is a precision-weighted mean of the offsets, shrunk by its prior.
            class_offsets = responsibilities.T @ windows / counts - means
            offset_variance = self.class_variance + 1 / counts
            posterior_precision = self.common_precision + np.diag((1 / offset_variance).sum(axis=0))
            common_shift = np.linalg.solve(posterior_precision, (class_offsets / offset_variance).sum(axis=0))

            # Each class shift takes a share of its remaining offset: the more windows, the larger.
            reliability = self.class_variance / offset_variance
            if iteration < COMMON_SHIFT_ITERATIONS:
                reliability[:] = 0
            class_shifts = reliability * (class_offsets - common_shift)

            centres = means + common_shift + class_shifts
            variances = 1 + self.class_variance * (1 - reliability)
            mixing_weights = counts[:, 0] + MIXING_PSEUDOCOUNT * len(windows) / len(means)
            log_joint = np.log(mixing_weights) - _negative_log_likelihoods(windows, centres, variances)
        return ShiftEstimate(responsibilities, common_shift @ self.unwhitening, class_shifts @ self.unwhitening)
