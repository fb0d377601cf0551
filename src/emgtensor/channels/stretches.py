"""Finding the stretches in which a channel carries something other than EMG.

Loudness alone is no fault, for a muscle may fire by itself. A loud stretch must also be unlike EMG: slow, or white, or
unrelated to the channels that otherwise pick up this one's muscle.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from emgtensor.channels.comparisons import SILENT, decibels
from emgtensor.channels.levels import Levels, high_passed, measure_levels, most_correlated
from emgtensor.core.arrays import Array, true_spans

COMPANY, ALIKE = 8, 0.3  # The channels that a channel is compared with, and their least correlation.
GRID_COMPANY, GRID_ALIKE = 5, 0.5  # With so many as alike as this, no muscle can fire under one electrode alone.
BEYOND_CONTRACTIONS = 3  # Elsewhere, a burst must have this many times the power of the channel's loud moments.
FULL_BAND = 500  # Hz. Sampled more slowly, EMG itself is nearly white.
LOUD, EDGE = 9, 4  # dB above the usual level, at a stretch's peak and at its ends.
PREDICTABLE = (
    0.5  # The correlation with its prediction that a channel usually has. In a burst it is under half of that.
)
FEWEST_SAMPLES = 30  # For such a correlation.
WHITE, COLOURED = 1.6, 1.0  # The power of steps over that of the signal: 2 in white noise.
BASELINE_WINDOWS, SLOW_WINDOWS = 81, 7
WANDER_WINDOWS = 9  # What a mean over this many follows, below about 2 Hz, is wander that any filter takes out.
LEAK = 8  # The mean of n samples holds up to 1/n of the EMG's power, and at times this multiple of it.
NOISY = 4  # Times the usual difference between a channel and its rebuilt self.
SLOW_ABOVE = 12  # dB above the channel's usual slow power.
BRIDGE = 4  # Windows.


class Stretch(NamedTuple):
    channel: int
    start: int
    end: int
    kind: str


def _smooth(values: Array, width: int) -> Array:
    """A moving mean along time that passes over NaN, and keeps it."""
    seen = ~np.isnan(values)
    total = uniform_filter1d(np.where(seen, values, 0), width, axis=0)
    return np.where(seen, total.clip(0) / uniform_filter1d(seen + 1e-12, width, axis=0), np.nan)


def _rise(power: Array) -> Array:
    """dB above each channel's median; 0 where unknown."""
    level = np.ma.masked_invalid(decibels(_smooth(power, 3)))
    return (level - np.ma.median(level, axis=0)).filled(0)


def _grown(peaks: Array, edges: Array) -> list[tuple[int, int]]:
    """The runs of ``edges`` that hold a peak."""
    return [(start, end) for start, end in true_spans(edges | peaks, BRIDGE) if peaks[start:end].any()]


def _motion(levels: Levels, channel: int) -> list[tuple[int, int]]:
    """Where slow power is above the EMG's, both at that moment and overall, and far above its own usual level."""
    mean, power = levels.mean[:, channel], levels.power[:, channel]
    seen = np.flatnonzero(~np.isnan(mean))
    mean = np.interp(np.arange(len(mean)), seen, mean[seen])
    slow = _smooth((mean - median_filter(mean, min(BASELINE_WINDOWS, len(mean)), mode="reflect")) ** 2, SLOW_WINDOWS)
    fast, usual = _smooth(power, SLOW_WINDOWS), np.median(slow)
    brisk = _smooth((mean - uniform_filter1d(mean, WANDER_WINDOWS, mode="nearest")) ** 2, SLOW_WINDOWS)
    by_chance = 1 + LEAK / levels.length
    peaks = (brisk > np.maximum(by_chance * fast, np.nanmean(power))) & (slow > usual * 10 ** (SLOW_ABOVE / 10))
    return _grown(peaks, (slow > fast / 3) & (slow > usual * 10 ** (EDGE / 10)))


def _white(levels: Levels, channel: int, rise: Array) -> list[tuple[int, int]]:
    """Where the channel is loud and white, if its EMG is not."""
    power = _smooth(levels.power[:, channel], 3)
    whiteness = _smooth(levels.steps[:, channel], 3) / power.clip(1e-300)
    white = whiteness > WHITE
    peaks = white & (rise > LOUD) & (power > np.nanmean(power))
    others = ~np.isnan(power) & ~(white & (rise > EDGE))
    if not peaks.any() or not others.any():
        return []
    if np.sum(levels.steps[others, channel]) > COLOURED * np.sum(levels.power[others, channel]):
        return []
    found = _grown(peaks, (whiteness > (WHITE + COLOURED) / 2) & (rise > EDGE))
    return [(start, end) for start, end in found if np.mean(whiteness[start:end] > WHITE) > 0.5]


def _is_unrelated(block: Array, rate: float, among: Array, gains: Array) -> bool:
    """Whether the first column of ``block`` has stopped following the others, whose correlations are ``among``."""
    if len(block) < FEWEST_SAMPLES:
        return False
    weights = np.linalg.solve(among[1:, 1:] + 0.1 * np.eye(len(among) - 1), among[1:, 0])
    usual = np.sqrt(max(weights @ among[1:, 0], 0))
    fast = high_passed(block, rate)
    prediction = fast[:, 1:] @ (weights / gains)
    found = fast[:, 0] @ prediction / (np.linalg.norm(fast[:, 0]) * np.linalg.norm(prediction) + 1e-300)
    return bool(usual >= PREDICTABLE and found < usual / 2)


def find_stretches(data: Array, rate: float, levels: Levels, alike: Array, channels: Array) -> list[Stretch]:
    """The bursts, motion artefacts and silent stretches of ``channels``, with a window to spare at each end."""
    rises, length, found = _rise(levels.power), levels.length, []
    gains = np.sqrt(np.ma.median(np.ma.masked_invalid(levels.power), axis=0).filled(0)) + 1e-300
    for channel in channels.tolist():
        power, rise = levels.power[:, channel], rises[:, channel]
        if np.count_nonzero(power > 0) < 2 * SLOW_WINDOWS:
            continue
        white = _white(levels, channel, rise) if rate >= FULL_BAND else []
        kinds = {"motion artefact": _motion(levels, channel), "burst": white, "dropout": []}
        company = [other for other in most_correlated(alike, channel, COMPANY) if abs(alike[channel, other]) >= ALIKE]
        if company:
            together = np.median(rises[:, company], axis=1)
            apart = rise - together - np.median(rise - together)
            both = [channel, *company]
            peaks = (apart > LOUD) & (rise > LOUD) & (power > np.nanmean(power))
            on_grid = np.count_nonzero(np.abs(alike[channel, company]) >= GRID_ALIKE) >= GRID_COMPANY
            loudest = np.nanpercentile(np.r_[0, _smooth(power, 3)[apart <= LOUD]], 95)
            for start, end in _grown(peaks, apart > EDGE):
                block = data[start * length : end * length, both]
                stands_out = on_grid or np.nanmean(power[start:end]) > BEYOND_CONTRACTIONS * loudest
                if stands_out and _is_unrelated(block, rate, alike[np.ix_(both, both)], gains[company]):
                    kinds["burst"].append((start, end))
            if on_grid:
                fall = -np.maximum(apart, rise)
                kinds["dropout"] = _grown(fall > SILENT, fall > SILENT / 2)
        found += _merged(kinds, levels, channel, len(data))
    return found


def _merged(kinds: dict[str, list[tuple[int, int]]], levels: Levels, channel: int, samples: int) -> list[Stretch]:
    """Stretches that overlap become one. It is a motion artefact if it has slow power, and no loud fast power."""
    marked = {kind: np.zeros(len(levels.mean), bool) for kind in kinds}
    for kind, found in kinds.items():
        for start, end in found:
            marked[kind][max(start - 1, 0) : end + 1] = True
    merged = []
    for start, end in true_spans(np.any(list(marked.values()), axis=0)):
        present = [kind for kind in ("dropout", "burst", "motion artefact") if marked[kind][start:end].any()]
        kind = present[0]
        if kind == "burst" and "motion artefact" in present:
            steps = levels.steps[:, channel]
            loud = np.nanmedian(steps[start:end]) > np.nanmedian(steps) * 10 ** (LOUD / 10)
            kind = "burst" if loud else "motion artefact"
        merged.append(Stretch(channel, start * levels.length, min(end * levels.length, samples), kind))
    return merged


def noisy_stretches(recorded: Array, rebuilt: Array, rate: float, channel: int) -> list[Stretch]:
    """Where a flagged channel is noisy, if for a third of the time it agrees with its rebuilt self."""
    both = np.column_stack([recorded - rebuilt, rebuilt])
    measured = measure_levels(both, np.zeros(both.shape, bool), rate)
    difference, signal = _smooth(measured.power, SLOW_WINDOWS).T
    share = difference / signal.clip(1e-300)
    if np.isnan(share).all():
        return []
    usual = np.nanpercentile(share, 25)
    floor = np.nanpercentile(
        difference, 25
    )  # Noise that is always there shows as a large share whenever the EMG rests.
    noisy = np.minimum(share / usual, difference / floor)
    found = _grown(noisy > NOISY, noisy > NOISY / 2)
    if sum(end - start for start, end in found) > 2 / 3 * len(share):
        return []
    return [
        Stretch(channel, start * measured.length, min(end * measured.length, len(both)), "burst")
        for start, end in found
    ]
