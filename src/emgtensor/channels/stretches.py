"""Finding the stretches in which a channel carries something other than EMG.

Loudness alone is no fault, for a muscle may fire by itself. A loud stretch must also be unlike EMG: slow, or white, or
unrelated to the channel's peers, which are the channels that otherwise pick up its muscle.

Time is counted in the windows of ``Levels``, except in a ``Stretch``.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from emgtensor.channels.comparisons import SILENT_DB, decibels
from emgtensor.channels.levels import Levels, high_passed, measure_levels, most_correlated
from emgtensor.core.arrays import Array, true_spans

PEAK_DB = 9  # Above the usual level, at a stretch's peak,
EDGE_DB = 4  # and at its ends.
BRIDGED_WINDOWS = 4  # Stretches with no more than this between them are one.
LEVEL_WINDOWS = 3  # For smoothing a level.
SLOW_WINDOWS = 7  # For smoothing the power of a slow signal.

BASELINE_WINDOWS = 81  # The baseline is the moving median over this many.
WANDER_WINDOWS = 9  # What a mean over this many follows, below about 2 Hz, is wander that any filter takes out.
LEAKAGE = 8  # The mean of n samples holds up to 1/n of the EMG's power, and at times this multiple of it.
MOTION_DB = 12  # Above the channel's usual slow power.

FULL_BAND_RATE = 500  # Hz. Sampled more slowly, EMG itself is nearly white.
# Whiteness is the power of the first difference over that of the signal: 2 in white noise.
WHITE = 1.6  # The least whiteness of a burst of noise.
COLOURED = 1.0  # The most of EMG that can be told from one.

MOST_PEERS = 8
PEER_CORRELATION = 0.3  # The least.
GRID_PEERS = 5  # With so many peers,
GRID_CORRELATION = 0.5  # that correlate so well, no muscle can fire under one electrode alone.
BEYOND_CONTRACTIONS = 3  # Elsewhere, a burst must have this many times the power of the channel's loud moments.
PREDICTABLE = 0.5  # The least correlation of a channel with its prediction as a rule. A burst more than halves it.
FEWEST_SAMPLES = 30  # For such a correlation.
PREDICTION_RIDGE = 0.1  # Added to the diagonal of the peers' correlations.

NOISY_RATIO = 4  # Times the usual power of the difference between a channel and its rebuilt self.
MOSTLY_NOISY = 2 / 3  # A channel that is noisy for more of the time is faulty throughout.

Spans: TypeAlias = list[tuple[int, int]]
"""Runs of windows: the first of each, and the one after its last."""


class Stretch(NamedTuple):
    """The samples from ``start`` up to ``end`` of one channel: a "burst", "motion artefact" or "dropout"."""

    channel: int
    start: int
    end: int
    kind: str


def _power_ratio(level_db: float) -> float:
    return 10 ** (level_db / 10)


def _smooth(power: Array, width: int) -> Array:
    """A moving mean along time that passes over NaN, and keeps it."""
    observed = ~np.isnan(power)
    zero_filled_mean = uniform_filter1d(np.where(observed, power, 0), width, axis=0)
    observed_share = uniform_filter1d(observed + 1e-12, width, axis=0)
    return np.where(observed, zero_filled_mean.clip(0) / observed_share, np.nan)


def _rise_above_median(power: Array) -> Array:
    """Windows x channels: dB above each channel's median; 0 where unknown."""
    level = np.ma.masked_invalid(decibels(_smooth(power, LEVEL_WINDOWS)))
    return (level - np.ma.median(level, axis=0)).filled(0)


def _hysteresis(peaks: Array, edges: Array) -> Spans:
    """The runs of windows that pass a low threshold (``edges``) and somewhere pass a high one (``peaks``).

    Both are masks over the windows. A run is (first, one past the last); runs up to ``BRIDGED_WINDOWS`` apart are one.
    """
    return [(start, end) for start, end in true_spans(edges | peaks, BRIDGED_WINDOWS) if peaks[start:end].any()]


def _motion_artefacts(levels: Levels, channel: int) -> Spans:
    """The runs of 25 ms windows, as (first, one past the last), in which a channel has a motion artefact.

    There its slow power, that of the windows' means (below about 15 Hz), is above the EMG's, both at that moment and
    overall, and 12 dB above its own median.
    """
    mean = levels.mean[:, channel]
    observed = np.flatnonzero(~np.isnan(mean))
    slow_signal = np.interp(np.arange(len(mean)), observed, mean[observed])
    # The baseline is the offset over about 2 s. Wander is drift below about 2 Hz, which alone is no artefact.
    baseline = median_filter(slow_signal, min(BASELINE_WINDOWS, len(mean)), mode="reflect")
    wander = uniform_filter1d(slow_signal, WANDER_WINDOWS, mode="nearest")
    slow_power = _smooth((slow_signal - baseline) ** 2, SLOW_WINDOWS)
    power_without_wander = _smooth((slow_signal - wander) ** 2, SLOW_WINDOWS)
    usual_slow_power = np.median(slow_power)

    emg_power = _smooth(levels.power[:, channel], SLOW_WINDOWS)
    # A window's mean holds a little of the EMG itself.
    leakage_margin = 1 + LEAKAGE / levels.window_length
    above_emg = power_without_wander > np.maximum(leakage_margin * emg_power, np.nanmean(levels.power[:, channel]))
    peaks = above_emg & (slow_power > usual_slow_power * _power_ratio(MOTION_DB))
    edges = (slow_power > emg_power / 3) & (slow_power > usual_slow_power * _power_ratio(EDGE_DB))
    return _hysteresis(peaks, edges)


def _white_bursts(levels: Levels, channel: int, rise: Array) -> Spans:
    """The runs of 25 ms windows, as (first, one past the last), in which a channel is loud and spectrally white.

    ``rise`` is its level in each window, in dB above its median. There are none if its EMG is itself too white to be
    told from noise.
    """
    power = _smooth(levels.power[:, channel], LEVEL_WINDOWS)
    # 2 in white noise, and less in EMG, whose successive samples are alike.
    whiteness = _smooth(levels.difference_power[:, channel], LEVEL_WINDOWS) / power.clip(1e-300)
    is_white = whiteness > WHITE
    peaks = is_white & (rise > PEAK_DB) & (power > np.nanmean(power))
    is_emg = ~np.isnan(power) & ~(is_white & (rise > EDGE_DB))
    if not peaks.any() or not is_emg.any():
        return []
    emg_is_white = np.sum(levels.difference_power[is_emg, channel]) > COLOURED * np.sum(levels.power[is_emg, channel])
    if emg_is_white:
        return []
    edges = (whiteness > (WHITE + COLOURED) / 2) & (rise > EDGE_DB)
    return [(start, end) for start, end in _hysteresis(peaks, edges) if np.mean(is_white[start:end]) > 0.5]


def _is_unrelated(block: Array, rate: float, correlation: Array, peer_amplitudes: Array) -> bool:
    """Whether a channel, the first column of ``block``, has stopped following its peers, the other columns.

    Peers are the channels most correlated with it. It has stopped if its correlation with their linear prediction of it
    is under half the usual. False if that cannot be told: the block is too short, or the usual prediction poor.
    ``correlation`` is that of the columns over the whole recording, and ``peer_amplitudes`` the peers' usual RMS.
    """
    if len(block) < FEWEST_SAMPLES:
        return False
    among_peers = correlation[1:, 1:] + PREDICTION_RIDGE * np.eye(len(correlation) - 1)
    with_channel = correlation[1:, 0]
    weights = np.linalg.solve(among_peers, with_channel)
    usual_correlation = np.sqrt(max(weights @ with_channel, 0))

    emg = high_passed(block, rate)
    recorded = emg[:, 0]
    prediction = emg[:, 1:] @ (weights / peer_amplitudes)
    block_correlation = recorded @ prediction / (np.linalg.norm(recorded) * np.linalg.norm(prediction) + 1e-300)
    return bool(usual_correlation >= PREDICTABLE and block_correlation < usual_correlation / 2)


def _compare_with_peers(
    data: Array, rate: float, levels: Levels, correlation: Array, rises: Array, amplitudes: Array, channel: int
) -> tuple[Spans, Spans]:
    """The bursts and the dropouts of a channel that its peers, the channels most correlated with it, do not share.

    Each is a run of 25 ms windows: (first, one past the last). Without peers none can be found, and dropouts need as
    many close peers as a grid gives. ``rises`` is windows x channels, in dB above each channel's median, and
    ``amplitudes`` each channel's usual RMS.
    """
    candidates = most_correlated(correlation, channel, MOST_PEERS)
    peers = [other for other in candidates if abs(correlation[channel, other]) >= PEER_CORRELATION]
    if not peers:
        return [], []
    on_grid = np.count_nonzero(np.abs(correlation[channel, peers]) >= GRID_CORRELATION) >= GRID_PEERS
    power = levels.power[:, channel]
    rise = rises[:, channel]
    above_peers = rise - np.median(rises[:, peers], axis=1)
    above_peers = above_peers - np.median(above_peers)

    peaks = (above_peers > PEAK_DB) & (rise > PEAK_DB) & (power > np.nanmean(power))
    ordinary_power = _smooth(power, LEVEL_WINDOWS)[above_peers <= PEAK_DB]
    # The channel's loud moments among those that its peers share. The 0 serves where there are none.
    contraction_power = np.nanpercentile(np.r_[0, ordinary_power], 95)
    columns = [channel, *peers]
    bursts = []
    for start, end in _hysteresis(peaks, above_peers > EDGE_DB):
        block = data[start * levels.window_length : end * levels.window_length, columns]
        stands_out = on_grid or np.nanmean(power[start:end]) > BEYOND_CONTRACTIONS * contraction_power
        if stands_out and _is_unrelated(block, rate, correlation[np.ix_(columns, columns)], amplitudes[peers]):
            bursts.append((start, end))

    if not on_grid:
        return bursts, []
    fall = -np.maximum(above_peers, rise)
    return bursts, _hysteresis(fall > SILENT_DB, fall > SILENT_DB / 2)


def _to_stretch(channel: int, start: int, end: int, kind: str, levels: Levels, samples: int) -> Stretch:
    """The windows from ``start`` up to ``end`` as a ``Stretch``, in samples, cut at the recording's length."""
    return Stretch(channel, start * levels.window_length, min(end * levels.window_length, samples), kind)


def _merge_spans(spans_by_kind: dict[str, Spans], levels: Levels, channel: int, samples: int) -> list[Stretch]:
    """One channel's faults in samples, from runs of windows: each widened by a window at both ends, overlaps joined.

    A dropout takes precedence. A burst that is also a motion artefact stays a burst only if its fast power, that of the
    first difference, is 9 dB above the channel's median.
    """
    masks = {kind: np.zeros(len(levels.mean), bool) for kind in spans_by_kind}
    for kind, spans in spans_by_kind.items():
        for start, end in spans:
            masks[kind][max(start - 1, 0) : end + 1] = True
    stretches = []
    for start, end in true_spans(np.any(list(masks.values()), axis=0)):
        kinds = [kind for kind in ("dropout", "burst", "motion artefact") if masks[kind][start:end].any()]
        kind = kinds[0]
        if kind == "burst" and "motion artefact" in kinds:
            fast_power = levels.difference_power[:, channel]
            is_loud = np.nanmedian(fast_power[start:end]) > np.nanmedian(fast_power) * _power_ratio(PEAK_DB)
            kind = "burst" if is_loud else "motion artefact"
        stretches.append(_to_stretch(channel, start, end, kind, levels, samples))
    return stretches


def find_stretches(data: Array, rate: float, levels: Levels, correlation: Array, channels: Array) -> list[Stretch]:
    """The bursts, motion artefacts and silent stretches of ``channels``, with a window to spare at each end.

    A stretch is a range of samples in one channel. ``levels`` holds the power of ``data`` (samples x channels) in 25 ms
    windows, and ``correlation`` is channels x channels. A channel with too few windows of signal is passed over.
    """
    rises = _rise_above_median(levels.power)
    median_power = np.ma.median(np.ma.masked_invalid(levels.power), axis=0).filled(0)
    amplitudes = np.sqrt(median_power) + 1e-300
    stretches = []
    for channel in channels.tolist():
        if np.count_nonzero(levels.power[:, channel] > 0) < 2 * SLOW_WINDOWS:
            continue
        bursts, dropouts = _compare_with_peers(data, rate, levels, correlation, rises, amplitudes, channel)
        if rate >= FULL_BAND_RATE:
            bursts += _white_bursts(levels, channel, rises[:, channel])
        spans_by_kind = {"motion artefact": _motion_artefacts(levels, channel), "burst": bursts, "dropout": dropouts}
        stretches += _merge_spans(spans_by_kind, levels, channel, len(data))
    return stretches


def noisy_stretches(recorded: Array, rebuilt: Array, rate: float, channel: int) -> list[Stretch]:
    """The ranges of samples in which a channel that was flagged as noisy is so, if it is sound for a third of the time.

    ``recorded`` is its samples, and ``rebuilt`` their estimate from the other channels. It is noisy where their
    difference has 4 times its usual (lower quartile) power. An empty list does not clear the channel: it means that the
    noise cannot be confined to a part of the time.
    """
    signals = np.column_stack([recorded - rebuilt, rebuilt])
    levels = measure_levels(signals, np.zeros(signals.shape, bool), rate)
    residual_power, signal_power = _smooth(levels.power, SLOW_WINDOWS).T
    share = residual_power / signal_power.clip(1e-300)
    if np.isnan(share).all():
        return []
    # Noise that is always there shows as a large share whenever the EMG rests, so its power must rise too.
    noisiness = np.minimum(share / np.nanpercentile(share, 25), residual_power / np.nanpercentile(residual_power, 25))
    spans = _hysteresis(noisiness > NOISY_RATIO, noisiness > NOISY_RATIO / 2)
    if sum(end - start for start, end in spans) > MOSTLY_NOISY * len(share):
        return []
    return [_to_stretch(channel, start, end, "burst", levels, len(signals)) for start, end in spans]
