"""This project's rebuilding: kriging whose smoothness is learned, band by band, from the recording's good channels.

Kriging (Matheron 1963, doi:10.2113/gsecongeo.58.8.1246) estimates a target as ``w' x``, with ``w = inverse(K) k``. K is
the covariance among the good channels x, and k their covariance with the target. Here the covariance at a distance d is
``1 + exp(-(d / length) ** exponent)``, with a nugget at 0, and d may count rows and columns differently.

Each of 60 such models is scored by how well it predicts every good channel from the rest, most of all the channels near
the target. The best models' weights are averaged. Any set of good channels will do, so borders, corners and clusters
need no special case.
"""

from functools import lru_cache
from itertools import pairwise, product
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import fft

from emgtensor.channels.spectra import impute_from_other_channels
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

BAND_EDGES = np.array([1 / 64, 1 / 32, 1 / 16, 1 / 8])  # Of the sampling rate: octaves across the band of EMG.

# The covariance models are all combinations of these.
ANISOTROPIES = (0.25, 0.5, 1, 2, 4)  # How much further a step of one row counts than a step of one column.
LENGTH_SCALES = (2, 6)  # Electrode spacings.
NUGGETS = (1e-3, 0.03, 0.2)  # Variance that a channel shares with no other.
EXPONENTS = (1, 1.8)  # 1 gives a rough field, and 2 a perfectly smooth one.

LOCALITY = 6.0  # Electrode spacings over which good channels count in the choice of a target's models.
TEMPERATURE = 0.02  # A model whose error is 2 % larger gets 1/e of the weight.
SEGMENT_SAMPLES = 4096
MOST_SEGMENTS = 32  # The models for a long recording are chosen from this many evenly spaced segments.
BLOCK_SAMPLES = 16 * SEGMENT_SAMPLES  # Read at once while rebuilding.


class Weights(NamedTuple):
    """What ``learn`` finds for one set of bad channels, the targets."""

    values: Array
    """Bands x good channels x targets. They add up to 1 over the good channels."""
    errors: Array
    """For each target, the RMS error to expect as a share of the true channel's RMS."""


def _band_covariances(data: Array, good: Array) -> Array:
    """The measured covariance of the good channels in each band, up to one factor: bands x good x good.

    ``good`` holds channel indexes. The bands are split at ``BAND_EDGES``; gaps (NaN) are filled from other channels.
    """
    length = min(SEGMENT_SAMPLES, len(data))
    segment_count = min(MOST_SEGMENTS, ceil(len(data) / length))
    inner_edges = np.searchsorted(fft.rfftfreq(length), BAND_EDGES).clip(1)
    edges = [1, *inner_edges, length]  # Bin 0 is the offset.
    covariances = np.zeros((len(BAND_EDGES) + 1, len(good), len(good)))
    for start in np.linspace(0, len(data) - length, segment_count).astype(int):
        segment = data[start : start + length].take(good, axis=1)
        if np.isnan(segment).any():
            segment = impute_from_other_channels(segment)
        spectrum = fft.rfft(segment, axis=0)
        for covariance, (low, high) in zip(covariances, pairwise(edges), strict=True):
            coefficients = np.vstack([spectrum[low:high].real, spectrum[low:high].imag])
            covariance += coefficients.T @ coefficients
    return covariances / (covariances.max() or 1)


@lru_cache(maxsize=1)
def _covariance_models(electrodes: tuple[tuple[int, ...], ...]) -> Array:
    """The candidate spatial covariances, models x channels x channels, for electrodes at these (row, column) positions.

    Each is ``1 + exp(-(d / length) ** exponent)`` at a distance d, plus a nugget: variance that no two channels share.
    """
    positions = np.array(electrodes)
    rows, columns = (positions[:, None] - positions).T
    models = []
    for anisotropy, length, nugget, exponent in product(ANISOTROPIES, LENGTH_SCALES, NUGGETS, EXPONENTS):
        distance = np.sqrt(rows**2 * anisotropy + columns**2 / anisotropy)
        spatial = np.exp(-((distance / length) ** exponent))
        # Scaled to about the fall in covariance over one electrode spacing.
        independent = nugget / length**exponent * np.eye(len(positions))
        models.append(1 + spatial + independent)
    return np.array(models)


def learn(data: Array, layout: Layout, bad: list[int]) -> Weights:
    """The weights that estimate the ``bad`` channels from the rest in each frequency band, and the error to expect.

    Each model of how covariance falls with distance gives kriging weights. These are averaged, favouring the models
    that best predict the good channels near the bad one (the target), each from the rest. ``data`` is samples x
    channels.
    """
    positions = layout.positions
    good = np.setdiff1d(np.arange(len(layout)), bad)
    models = _covariance_models(tuple(map(tuple, positions.tolist())))
    precision = np.linalg.inv(models[:, good[:, None], good])
    with_targets = models[:, good[:, None], bad]
    kriging_weights = precision @ with_targets  # Models x good channels x targets.
    kriging_variance = models[:, bad, bad] - (with_targets * kriging_weights).sum(axis=1)
    precision_diagonal = precision.diagonal(axis1=1, axis2=2)
    leave_one_out = precision / precision_diagonal[..., None]  # Row i: channel i less its prediction from the rest.

    # Two Gaussian kernels, good channels x targets: a wide one to choose the models, a narrow one for the error.
    squared_distance = ((positions[good, None] - positions[bad]) ** 2).sum(axis=2)
    # A unit Gaussian to the power 1 / s^2 has an SD of s electrode spacings: here LOCALITY, and 2.
    unit_kernel = np.exp(-squared_distance / 2) + 1e-300
    wide_kernel = unit_kernel ** (1 / LOCALITY**2)
    narrow_kernel = unit_kernel ** (1 / 4)
    narrow_kernel = narrow_kernel / narrow_kernel.sum(axis=0)

    covariances = _band_covariances(data, good)
    power = covariances.diagonal(axis1=1, axis2=2).sum(axis=0) + 1e-30
    band_weights = []
    squared_error = np.zeros(len(bad))
    for covariance in covariances:
        # Models x good channels: the power of each leave-one-out error. Its log RMS is then averaged near each target.
        residual_power = ((leave_one_out @ covariance) * leave_one_out).sum(axis=2).clip(1e-30)
        log_error = 0.5 * np.log(residual_power) @ wide_kernel / wide_kernel.sum(axis=0)
        model_weights = np.exp((log_error.min(axis=0) - log_error) / TEMPERATURE)
        model_weights /= model_weights.sum(axis=0)
        band_weights.append(np.einsum("mt,mgt->gt", model_weights, kriging_weights))
        # The neighbours' errors, scaled by the kriging variance of the target over theirs.
        standardised_error = np.sqrt(residual_power * precision_diagonal / power) @ narrow_kernel
        squared_error += (model_weights * kriging_variance * standardised_error**2).sum(axis=0)
    weights = np.array(band_weights)
    return Weights(weights / weights.sum(axis=1, keepdims=True), np.sqrt(squared_error))


def _join_bands(estimates: Array) -> Array:
    """One signal that takes each frequency band from the estimate for that band (bands x samples).

    The cosine transform mirrors the ends, so offsets and drift do not ring.
    """
    samples = estimates.shape[1]
    # Coefficient k of the cosine transform lies at k / (2 samples) of the sampling rate.
    edges = [0, *np.ceil(2 * samples * BAND_EDGES).astype(int), samples]
    bands = [fft.dct(estimate)[low:high] for estimate, (low, high) in zip(estimates, pairwise(edges), strict=True)]
    return fft.idct(np.concatenate(bands))


def rebuild(data: Array, layout: Layout, bad: list[int], learned: Weights | None = None) -> Array:
    """Samples x bad channels, by kriging: in each frequency band, a weighted sum of the good channels.

    ``learned`` is from ``learn`` for the same ``bad``, and is computed if not given. The result is NaN at moments when
    every good channel is missing (NaN).
    """
    good = np.setdiff1d(np.arange(len(layout)), bad)
    weights = (learned or learn(data, layout, bad)).values
    band_estimates = np.empty((len(bad), len(weights), len(data)))
    all_missing = np.zeros(len(data), dtype=bool)
    for start in range(0, len(data), BLOCK_SAMPLES):
        rows = slice(start, start + BLOCK_SAMPLES)
        block = data[rows].take(good, axis=1)
        if np.isnan(block).any():
            all_missing[rows] = np.isnan(block).all(axis=1)
            block = impute_from_other_channels(block)
        band_estimates[..., rows] = weights.transpose(2, 0, 1) @ block.T
    rebuilt = np.empty((len(data), len(bad)))
    for target, estimates in enumerate(band_estimates):
        rebuilt[:, target] = np.where(all_missing, np.nan, _join_bands(estimates))
    return rebuilt
