"""The principal subspace of one movement's activity, and the synergies at the edges of that activity."""

import copy
from typing import Self

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.dimensionality import plausible_counts
from emgtensor.synergies.similarity import unit_columns

SPLITS = 100  # Random divisions of the repetitions into halves.
SPLIT_HALF_PERCENTILE = 95
TIME_BINS = 100  # Each repetition is averaged down to this many samples, for successive projection.

PEAK_PERCENTILE = 99  # A channel's usual peak.
SPIKE_THRESHOLD = 1.5  # Times the usual peak.
PEAK_RANGE = 20  # No channel's peak is taken to lie further than this factor below the largest.

ACTIVE_PERCENTILE = 90
ACTIVE_SHARE = 0.25  # Of that percentile of the total activity. Weaker samples are mostly noise.
EXTREME_PERCENTILE = 98  # A synergy is the mean of the samples beyond it.


def leading_eigenvectors(moments: Array, count: int) -> Array:
    """Channels x ``count``, the largest eigenvalue first, of one symmetric matrix or of a stack of them."""
    return np.linalg.eigh(moments).eigenvectors[..., : -count - 1 : -1]


def angle_to_subspace(basis: Array, direction: Array) -> Array:
    """Degrees between a unit vector and the span of an orthonormal basis, or of a stack of them."""
    coordinates = np.einsum("...ck,...c->...k", basis, direction)
    cosine = np.minimum(np.linalg.norm(coordinates, axis=-1), 1)
    return np.degrees(np.arccos(cosine))


def _attenuate_spikes(repetitions: Array) -> Array:
    """Scale down samples far above a channel's usual peak, the more the further, and keep their direction.

    The input and the result are repetitions x time x channels.
    """
    peaks = np.percentile(repetitions, PEAK_PERCENTILE, axis=(0, 1))
    thresholds = SPIKE_THRESHOLD * peaks.clip(peaks.max() / PEAK_RANGE) + 1e-300
    excess = (repetitions / thresholds).max(axis=2, keepdims=True)
    return repetitions / np.maximum(excess, 1) ** 2 if peaks.max() > 0 else repetitions


def _active_patterns(samples: Array) -> Array:
    """The columns of channels x samples that hold substantial activity, each scaled to an absolute sum of 1."""
    activity = np.abs(samples).sum(axis=0)
    threshold = 0.0
    if activity.any():
        threshold = ACTIVE_SHARE * np.percentile(activity[activity > 0], ACTIVE_PERCENTILE)
    is_active = activity >= threshold
    return samples[:, is_active] / np.maximum(activity[is_active], 1e-300)


class MovementSubspace:
    """One movement's repetitions (time x channel x repetition), reduced to what the test of sharing needs.

    Attributes:
        moments: Repetitions x channels x channels: second moments, scaled so that none outweighs the median one.
        binned: Repetitions x time bins x channels: the mean envelopes.
        plausible_counts: The numbers of synergies that cross-validation supports.
        count: The dimension of the subspace.
    """

    def __init__(self, data: Array, generator: np.random.Generator) -> None:
        """Keep the second moments, the binned envelopes, and the eigenvectors of random halves of the repetitions."""
        repetitions = _attenuate_spikes(np.moveaxis(data, 2, 0))
        moments = repetitions.swapaxes(1, 2) @ repetitions
        energies = np.trace(moments, axis1=1, axis2=2)
        self.moments = moments / np.maximum(energies, np.median(energies[energies > 0]))[:, None, None]

        alternating = np.arange(len(repetitions)) % 2
        in_first_half = generator.permuted(np.tile(alternating, (SPLITS, 1)), axis=1)
        self._half_eigenvectors = [
            leading_eigenvectors(np.tensordot(in_half, self.moments, 1), data.shape[1])
            for in_half in (in_first_half, 1 - in_first_half)
        ]

        time_bins = np.array_split(repetitions, min(TIME_BINS, len(data)), axis=1)
        self.binned = np.stack([time_bin.mean(axis=1) for time_bin in time_bins], axis=1)
        self.plausible_counts = plausible_counts(self.moments)
        self.count = self.plausible_counts[0]

    @property
    def basis(self) -> Array:
        """The movement's leading principal components (not centred), as orthonormal columns: channels x count."""
        return leading_eigenvectors(self.moments.sum(axis=0), self.count)

    def resampled_basis(self, repetitions: Array | slice) -> Array:
        """The leading principal components, channels x count, of these repetitions alone. An index may recur."""
        return leading_eigenvectors(self.moments[repetitions].sum(axis=0), self.count)

    def with_extra_components(self, extra: int) -> Self:
        """A copy with up to that many more components than the preferred count, as far as they are plausible.

        The preferred count is the first of the numbers of synergies that cross-validation supports.
        """
        enlarged = copy.copy(self)
        enlarged.count = min(self.plausible_counts[0] + extra, self.plausible_counts[-1])
        return enlarged

    def split_half_angle(self, direction: Array) -> float:
        """The sampling variability of the subspace near a direction, in degrees.

        The direction is projected on the subspace of half of the repetitions, and its angle to that of the other half
        is measured. Returns the 95th percentile over the random splits.
        """
        first, second = (eigenvectors[..., : self.count] for eigenvectors in self._half_eigenvectors)
        # The subscripts: s is a split, c a channel and k a component.
        projections = np.einsum("sck,sk->cs", first, direction @ first)
        angles = angle_to_subspace(second, unit_columns(projections).T)
        return float(np.percentile(angles, SPLIT_HALF_PERCENTILE))

    def remaining_synergies(self, known: Array, repetitions: Array | slice = slice(None)) -> Array:
        """Channels x (count - n): the synergies that complete the ``known`` ones, channels x n.

        This is the successive projections algorithm (Araujo et al. 2001, doi:10.1016/S0169-7439(01)00119-8). The next
        synergy is the pattern of activity that lies furthest from the span of those so far. To reduce noise it is
        averaged over the most extreme 2 % of the active samples.
        """
        basis = self.resampled_basis(repetitions)
        samples = self.binned[repetitions].reshape(-1, len(basis)).T
        patterns = _active_patterns(basis @ (basis.T @ samples))
        synergies = basis @ (basis.T @ known)
        for _ in range(self.count - known.shape[1]):
            residuals = patterns
            if synergies.size:
                residuals = patterns - synergies @ np.linalg.lstsq(synergies, patterns)[0]
            largest_residual = residuals[:, np.linalg.norm(residuals, axis=0).argmax()]
            projections = largest_residual @ residuals
            is_extreme = projections >= np.percentile(projections, EXTREME_PERCENTILE)
            synergies = np.column_stack([synergies, patterns[:, is_extreme].mean(axis=1)])
        return unit_columns(np.maximum(synergies[:, known.shape[1] :], 0))
