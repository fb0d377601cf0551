"""Faults that show when a channel is compared with the others. Each check scores every channel; 1 is its threshold.

``good`` is a mask of the channels that may serve as a reference. ``references`` is channels x count: the indexes of the
channels that each one is compared with.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from emgtensor.channels.spectra import Spectra
from emgtensor.core.arrays import Array

TINY = 1e-30  # A power that is safe to divide by.

NEAR_CHANNELS = 8  # The references for level.
SURROUNDING_CHANNELS = 20  # The references for interference and noise.
PREDICTORS = 12  # The channels that a channel is predicted from,
BINS_PER_PREDICTOR = 4  # if each band has this many Fourier coefficients for each.

BRIDGED_SHARE = 0.1  # Of the usual difference between a channel and the one most like it.
BRIDGED_LIMITS = (1e-5, 3e-3)  # Bounds on that threshold, as shares of the pair's power.

WEAK_ON_GRID_DB = 12  # Below the adjacent electrodes.
WEAK_ELSEWHERE_DB = 30  # Below channels that may lie on other muscles.
ADJACENT_SPACINGS = 1.5  # Takes in the diagonal neighbours.
LINKED_CORRELATION = 0.5  # Adjacent electrodes that correlate so well record the same muscle,
GAIN_STEP_DB = 10  # and no muscle puts so large a step in level between them.
SILENT_DB = 20  # The fall in a dropout.
FEWEST_WINDOWS = 6  # To know a channel's usual level.

INTERFERENCE_SHARE = 0.25  # Of the channel's other power.
INTERFERENCE_DB = 7  # Above the references.
INTERFERENCE_FLOOR = 0.01  # Of the other power. Where there is no interference, its estimate is erratic.
STRONG_HUM_SHARE = 0.5  # Of the channel's other power.
STRONG_HUM_DB = 10  # Above the channels that have the least,
CLEANEST_PERCENT = 20  # which are this many.

TOP_EMG_BAND = 3  # The index of 320-450 Hz.
NOISE_TOP_DB = 11  # Residual power above that of the surrounding channels: at the top of EMG's band,
NOISE_BEYOND_DB = 14  # beyond it,
NOISE_OVERALL_DB = 12  # over all bands,
NOISE_FLOOR_DB = 6  # and for a loud noise floor,
LOUD_FLOOR_SHARE = 0.2  # which has this share of the channel's power.
UNRELATED_SHARE = 0.7  # A channel with this share of residual power is unrelated to the others,
RELATED_SHARE = 0.4  # and with no more than this it is related.

WHITE_FALL_DB = 4  # The most that a white spectrum falls from its peak to the top band.
WHITE_FLATTER_DB = 5  # It falls this much less than the other channels' spectra,
WHITE_LOUDER_DB = 10  # and its top band is this much louder.


def decibels(power: Array) -> Array:
    return 10 * np.log10(np.maximum(power, TINY))


def closest_channels(closeness: Array, good: Array, count: int) -> Array:
    """Each channel's ``count`` closest good channels other than itself, or as many as all channels can have.

    ``closeness`` is channels x channels, and larger for a closer pair. Each row of the result has the closest first.
    """
    candidates = np.where(good, closeness, -np.inf)
    np.fill_diagonal(candidates, -np.inf)
    available = max(good.sum() - 1, 1)
    return np.argsort(-candidates, axis=1, kind="stable")[:, : min(count, available)]


def above_references(values: Array, references: Array) -> Array:
    """How far each channel's value (last axis) lies above the median of its references.

    ``references`` is channels x count: the indexes of the channels that each one is compared with.
    """
    ordered = np.sort(values[..., references], axis=-1)
    count = references.shape[1]
    median = (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2
    return values - median


def bridging_scores(covariance: Array, good: Array) -> Array:
    """Score bridged electrodes: a pair whose difference is tiny, and a tenth of what is usual for the closest pairs.

    The difference of two channels x and y is ``var(x - y) / (var(x) + var(y))``, which is at most 2.

    Returns a score for each channel; 1 or more flags it. Only pairs within the mask ``good`` are compared.
    """
    pair_power = covariance.diagonal()[:, None] + covariance.diagonal()
    difference = np.where(good & good[:, None], 1 - 2 * covariance / pair_power.clip(TINY), 2.0)
    np.fill_diagonal(difference, 2)
    least_difference = difference.min(axis=1).clip(1e-9)
    threshold = np.clip(BRIDGED_SHARE * np.median(least_difference[good]), *BRIDGED_LIMITS)
    return threshold / least_difference


def interference_scores(power: Array, other_power: Array, references: Array) -> Array:
    """Each channel's score for one kind of interference (hum or motion), whose ``power`` is given. 1 or more flags it.

    To reach 1 it must be a quarter of ``other_power``, and 7 dB above the median of the channel's ``references``
    (channels x count, indexes), both in itself and as a share. A lone channel has no references, so its score is that
    share.
    """
    share = power / other_power.clip(TINY)
    if len(power) == 1:
        return share
    level = decibels(power + INTERFERENCE_FLOOR * other_power)
    relative_level = level - decibels(other_power)
    excess = np.minimum(above_references(level, references), above_references(relative_level, references))
    return np.minimum(share / INTERFERENCE_SHARE, excess / INTERFERENCE_DB)


def widespread_hum_scores(spectra: Spectra, good: Array) -> Array:
    """Score strong hum against the fifth of the channels that have the least, which serves even where most have it.

    Returns a score for each channel; 1 or more flags it. All are 0 if the mask ``good`` leaves too few to compare.
    """
    share = spectra.mains_power / spectra.other_power.clip(TINY)
    if good.sum() < NEAR_CHANNELS:
        return np.zeros(len(share))
    level = decibels(spectra.mains_power + INTERFERENCE_FLOOR * spectra.other_power)
    relative_level = decibels(share + INTERFERENCE_FLOOR)
    excess = np.minimum(
        level - np.percentile(level[good], CLEANEST_PERCENT),
        relative_level - np.percentile(relative_level[good], CLEANEST_PERCENT),
    )
    return np.minimum(share / STRONG_HUM_SHARE, excess / STRONG_HUM_DB)


def weak_region_scores(power: Array, correlation: Array, distance: Array, good: Array) -> Array:
    """Score low gain by the steps in level between adjacent, correlated electrodes, added up over the grid.

    The gains in dB are the least-squares fit to those steps. A whole weak region shows in this way, although its inner
    channels are like their neighbours.

    ``distance`` is channels x channels, in electrode spacings. Only the channels of the mask ``good`` count. Returns a
    score for each channel, which is 1 at 12 dB below the normal gain of the electrodes that it is linked to.
    """
    adjacent = (distance > 0) & (distance < ADJACENT_SPACINGS)
    linked = adjacent & (correlation > LINKED_CORRELATION) & good & good[:, None]
    level = decibels(power)
    steps = level[:, None] - level
    steps = np.where(linked & (np.abs(steps) > GAIN_STEP_DB), steps, 0)
    if not steps.any():
        return np.zeros(len(power))
    # The fit's normal equations. Steps fix the gains only up to a constant, which the 1e-6 settles.
    laplacian = np.diag(linked.sum(axis=1) + 1e-6) - linked
    gains = np.linalg.solve(laplacian, steps.sum(axis=1))
    _, regions = connected_components(linked)
    # The upper quartile of each linked region, which stays normal even if half the region is weak.
    normal_gains = np.array([np.percentile(gains[regions == region], 75) for region in regions])
    return (normal_gains - gains) / WEAK_ON_GRID_DB


def silence_scores(window_power: Array, references: Array) -> Array:
    """Each channel's score for a dropout: 1 if it falls 20 dB for 100 ms, both in itself and against its neighbours.

    Levels are relative to each channel's median over time. ``window_power`` is windows (50 ms) x channels, and
    ``references`` channels x count, the neighbours' indexes. All scores are 0 if there are too few windows.
    """
    if len(window_power) < FEWEST_WINDOWS:
        return np.zeros(len(references))
    level = decibels(window_power[1:] + window_power[:-1])
    level -= np.median(level, axis=0)
    above_neighbours = above_references(level, references)
    # The difference is the neighbours' median level. A fall that they share is rest, and no fault.
    neighbours_active = level - above_neighbours > -SILENT_DB / 2
    change = np.where(neighbours_active, np.maximum(level, above_neighbours), 0)
    return -change.min(axis=0) / SILENT_DB


def residual_band_power(spectra: Spectra, correlation: Array, good: Array) -> Array:
    """Bands x channels: the power that a channel's most correlated others cannot predict, at any delay.

    It is ``power (1 - multiple coherence)``. With C the coherency among the predictors and c theirs with the channel,
    the multiple coherence is ``c* inverse(C) c``.
    """
    predictor_count = min(PREDICTORS, int(spectra.bin_counts.min()) // BINS_PER_PREDICTOR)
    predictors = closest_channels(correlation, good, predictor_count)
    power = spectra.band_power.clip(TINY)
    coherency = spectra.cross_spectra / np.sqrt(power[:, :, None] * power[:, None])
    ridge = 1e-7 * np.eye(predictors.shape[1])
    among_predictors = coherency[:, predictors[:, :, None], predictors[:, None]] + ridge
    with_channel = coherency[:, predictors, np.arange(len(predictors))[:, None]]
    coefficients = np.linalg.solve(among_predictors, with_channel[..., None])[..., 0]
    multiple_coherence = (with_channel.conj() * coefficients).sum(axis=-1).real
    return power * (1 - multiple_coherence).clip(1e-7)


def noise_scores(spectra: Spectra, residual: Array, references: Array) -> Array:
    """Score ``residual`` power (bands x channels) that stands out from the references both in itself and as a share.

    An active muscle raises only the first, and a quiet one only the second. EMG fades with frequency and noise does
    not, so the two highest bands show the faintest noise.

    ``residual`` is the power that other channels cannot predict, and ``references`` (channels x count) the indexes of
    those that each is compared with. Returns each channel's highest score in five tests; 1 or more flags it.
    """
    top_emg_band = min(TOP_EMG_BAND, len(spectra.bin_counts) - 1)
    highest_band = len(spectra.bin_counts) - 1
    all_bands = highest_band + 1  # A further row, for the sum over the bands.
    power = spectra.band_power.clip(TINY)
    power = np.vstack([power, power.sum(axis=0)])
    residual = np.vstack([residual, residual.sum(axis=0)])

    # The cap keeps the ratio of noise to signal finite (15 dB at most).
    share = (residual / power).clip(max=0.97)
    noise_to_signal = share / (1 - share)
    excess = np.minimum(
        above_references(decibels(residual), references), above_references(decibels(noise_to_signal), references)
    )
    # The share of all power that the top band's residual would have as white noise.
    floor = residual[top_emg_band] * spectra.bin_counts.sum() / spectra.bin_counts[top_emg_band] / power[all_bands]
    floor_excess = np.minimum(excess[top_emg_band], above_references(decibels(floor), references))
    reference_share = (share[all_bands] - above_references(share[all_bands], references)).clip(1e-6)
    scores = [
        excess[top_emg_band] / NOISE_TOP_DB,
        excess[highest_band] / NOISE_BEYOND_DB,
        excess[all_bands] / NOISE_OVERALL_DB,
        np.minimum(floor / LOUD_FLOOR_SHARE, floor_excess / NOISE_FLOOR_DB),
        np.minimum(share[all_bands] / UNRELATED_SHARE, RELATED_SHARE / reference_share),
    ]
    return np.max(scores, axis=0)


def white_noise_scores(spectra: Spectra, good: Array) -> Array:
    """Score noise where channels cannot predict one another: a flat spectrum, whose top is louder than the others'.

    Returns a score for each channel; 1 or more flags it. The others are the channels of the mask ``good``.
    """
    # Bands x channels, in dB for each Fourier coefficient. The last row is the top band of EMG (320-450 Hz as a rule).
    density = decibels(spectra.band_power / spectra.bin_counts[:, None].clip(1))[: TOP_EMG_BAND + 1]
    fall = density.max(axis=0) - density[-1]
    flatter_by = np.median(fall[good]) - fall
    louder_by = density[-1] - np.median(density[-1, good])
    return np.min([WHITE_FALL_DB / fall.clip(0.1), flatter_by / WHITE_FLATTER_DB, louder_by / WHITE_LOUDER_DB], axis=0)
