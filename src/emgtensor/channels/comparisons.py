"""Faults that show when a channel is set beside the others. Each check scores every channel; 1 is its limit.

``sound`` marks the channels that may serve as a reference. ``closeness`` ranks, for each channel, all others.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from emgtensor.channels.spectra import Spectra
from emgtensor.core.arrays import Array

TINY = 1e-30
PREDICTORS, NEAR, SURROUNDING = 12, 8, 20
WEAK_ON_GRID, WEAK_ELSEWHERE, SILENT = 12, 30, 20  # dB below the reference.
# dB above the surrounding channels: at the top of EMG's band, beyond it, over all bands, and for a loud noise floor.
NOISE_TOP, NOISE_BEYOND, NOISE_OVERALL, NOISE_FLOOR = 11, 14, 12, 6
LOUD_FLOOR = 0.2  # Of the channel's power.
BRIDGED, BRIDGED_LIMITS = 0.1, (1e-5, 3e-3)  # Of the usual difference of a close pair; and bounds, as shares of power.
INTERFERING, INTERFERING_ABOVE = 0.25, 7  # Of the channel's other power; and dB above the references.
FLAT, FLATTER, LOUDER = 4, 5, 10  # dB: the most that a white spectrum falls; and its margins over the other channels.
STRONG_HUM, HUM_ABOVE = 0.5, 10  # Its power over the rest; and dB above the channels that have the least.
ADJACENT, COHERENT, STEP = 1.5, 0.5, 10  # Spacings, a correlation, and the dB that no muscle puts between such a pair.
UNRELATED, RELATED = 0.7, 0.4  # Shares of a channel's power that the others cannot predict.


def decibels(power: Array) -> Array:
    return 10 * np.log10(np.maximum(power, TINY))


def nearest(closeness: Array, sound: Array, count: int) -> Array:
    """Each channel's ``count`` closest sound channels other than itself, or as many as all channels can have."""
    ranked = np.where(sound, closeness, -np.inf)
    np.fill_diagonal(ranked, -np.inf)
    return np.argsort(-ranked, axis=1, kind="stable")[:, : min(count, max(sound.sum() - 1, 1))]


def excess(values: Array, references: Array) -> Array:
    """How far each channel's value (last axis) lies above the median of its references."""
    ordered, count = np.sort(values[..., references], axis=-1), references.shape[1]
    return values - (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def bridging(covariance: Array, sound: Array) -> Array:
    """Two channels whose difference is a tenth of what each channel's most similar other usually leaves, and tiny."""
    total = covariance.diagonal()[:, None] + covariance.diagonal()
    apart = np.where(sound & sound[:, None], 1 - 2 * covariance / total.clip(TINY), 2.0)
    np.fill_diagonal(apart, 2)
    closest = apart.min(axis=1).clip(1e-9)
    return np.clip(BRIDGED * np.median(closest[sound]), *BRIDGED_LIMITS) / closest


def interference(power: Array, rest: Array, references: Array) -> Array:
    """``power`` is over a quarter of the ``rest``, and 7 dB above the references both in itself and as a share."""
    share = power / rest.clip(TINY)
    if len(power) == 1:
        return share
    floored = decibels(power + 0.01 * rest)  # Where there is none, its estimate is erratic.
    above = np.minimum(excess(floored, references), excess(floored - decibels(rest), references))
    return np.minimum(share / INTERFERING, above / INTERFERING_ABOVE)


def widespread_hum(spectra: Spectra, sound: Array) -> Array:
    """Strong hum against the fifth of the channels that have the least, which serves even where most have it."""
    share = spectra.line / spectra.beside_line.clip(TINY)
    if sound.sum() < NEAR:
        return np.zeros(len(share))
    floored = decibels(spectra.line + 0.01 * spectra.beside_line)
    above = [each - np.percentile(each[sound], 20) for each in (floored, decibels(share + 0.01))]
    return np.minimum(share / STRONG_HUM, np.minimum(*above) / HUM_ABOVE)


def stepped_gain(power: Array, alike: Array, apart: Array, sound: Array) -> Array:
    """How weak each channel is by the steps in level between adjacent, coherent electrodes, added up over the grid.

    A whole weak region shows in this way, although its inner channels are like their neighbours.
    """
    level = decibels(power)
    linked = (apart > 0) & (apart < ADJACENT) & (alike > COHERENT) & sound & sound[:, None]
    steps = level[:, None] - level
    steps = np.where(linked & (np.abs(steps) > STEP), steps, 0)
    if not steps.any():
        return np.zeros(len(power))
    laplacian = np.diag(linked.sum(axis=1) + 1e-6) - linked
    gains = np.linalg.solve(laplacian, steps.sum(axis=1))
    regions = connected_components(linked)[1]
    usual = np.array([np.percentile(gains[regions == region], 75) for region in regions])
    return (usual - gains) / WEAK_ON_GRID


def silence(windows: Array, references: Array) -> Array:
    """A fall, for 100 ms, of a channel's power against both its own usual level and its neighbours' at that time."""
    if len(windows) < 6:
        return np.zeros(len(references))
    level = decibels(windows[1:] + windows[:-1])
    level -= np.median(level, axis=0)
    apart = excess(level, references)
    neighbours_go_on = level - apart > -SILENT / 2
    return -np.where(neighbours_go_on, np.maximum(level, apart), 0).min(axis=0) / SILENT


def unpredicted(spectra: Spectra, alike: Array, sound: Array) -> Array:
    """The power in each band (rows) that a channel's most alike others cannot predict, at any delay."""
    predictors = nearest(alike, sound, min(PREDICTORS, int(spectra.counts.min()) // 4))
    power = spectra.bands.diagonal(axis1=1, axis2=2).real.clip(TINY)
    coherence = spectra.bands / np.sqrt(power[:, :, None] * power[:, None])
    among = coherence[:, predictors[:, :, None], predictors[:, None]] + 1e-7 * np.eye(predictors.shape[1])
    towards = coherence[:, predictors, np.arange(len(predictors))[:, None]]
    explained = (towards.conj() * np.linalg.solve(among, towards[..., None])[..., 0]).sum(axis=-1).real
    return power * (1 - explained).clip(1e-7)


def noise(spectra: Spectra, unique: Array, references: Array) -> Array:
    """Unpredictable power that stands out from the surrounding channels both in itself and as a share.

    An active muscle raises only the first, and a quiet one only the second. EMG fades with frequency and noise does
    not, so the two highest bands show the faintest noise.
    """
    power = spectra.bands.diagonal(axis1=1, axis2=2).real.clip(TINY)
    unique, power = np.vstack([unique, unique.sum(axis=0)]), np.vstack([power, power.sum(axis=0)])
    share = (unique / power).clip(max=0.97)
    above = np.minimum(excess(decibels(unique), references), excess(decibels(share / (1 - share)), references))
    top = min(3, len(spectra.counts) - 1)
    floor = unique[top] * spectra.counts.sum() / spectra.counts[top] / power[-1]  # If the top band's noise is white.
    above_floor = np.minimum(above[top], excess(decibels(floor), references))
    usual_share = (share[-1] - excess(share[-1], references)).clip(1e-6)
    scores = [above[top] / NOISE_TOP, above[-2] / NOISE_BEYOND, above[-1] / NOISE_OVERALL]
    scores.append(np.minimum(floor / LOUD_FLOOR, above_floor / NOISE_FLOOR))
    scores.append(np.minimum(share[-1] / UNRELATED, RELATED / usual_share))
    return np.max(scores, axis=0)


def white_noise(spectra: Spectra, sound: Array) -> Array:
    """For channels that cannot predict one another: a spectrum without EMG's fall, whose top is louder than theirs."""
    density = decibels(spectra.bands.diagonal(axis1=1, axis2=2).real / spectra.counts[:, None].clip(1))[:4]
    fall = density.max(axis=0) - density[-1]
    flatter = np.median(fall[sound]) - fall
    louder = density[-1] - np.median(density[-1, sound])
    return np.min([FLAT / fall.clip(0.1), flatter / FLATTER, louder / LOUDER], axis=0)
