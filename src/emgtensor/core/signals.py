"""Band-pass filtering of raw EMG, and telling raw EMG from its envelope."""

import numpy as np
from scipy import signal

from emgtensor.core.arrays import Array

RAW_RATE = 150  # Hz. The slowest armbands sample raw EMG at about 200, and envelopes are mostly stored at 100.
DIP = 0.25  # Of its peak: how far the ringing of a filter, or a subtracted baseline, takes an envelope below zero.
OFFSET = 0.8  # A signal that never falls below this share of its peak is a ripple on an offset.
SLOW, FAST = 15, 20  # Hz
SLOW_RATIO = 20  # An envelope's power lies almost wholly below the band of EMG.
PIECE_SECONDS, PIECES = 2, 8


def band_pass(data: Array, rate: float, low: float = 20, high: float = 500, order: int = 3) -> Array:
    """Zero-phase Butterworth filter along the first axis; a high-pass where ``high`` is not below half the rate."""
    if high < rate / 2:
        sections = signal.butter(order, [low, high], "bandpass", fs=rate, output="sos")
    else:
        sections = signal.butter(order, low, "highpass", fs=rate, output="sos")
    return signal.sosfiltfilt(sections, data, axis=0, padlen=min(len(data) - 1, 6 * len(sections) + 3))


def _bridged(piece: Array) -> Array:
    """With straight lines across the gaps, in place."""
    for values in piece.T:
        seen = ~np.isnan(values)
        if not seen.all():
            values[~seen] = np.interp(np.flatnonzero(~seen), np.flatnonzero(seen), values[seen]) if seen.any() else 0
    return piece


def looks_like_envelope(data: Array, rate: float) -> bool:
    """Too slowly sampled for raw EMG; or most channels are smooth, one-sided, and no mere ripple on an offset."""
    if rate < RAW_RATE:
        return True
    lowest, highest = np.fmin.reduce(data, axis=0), np.fmax.reduce(data, axis=0)
    one_sided = (lowest >= -DIP * highest) & (lowest < OFFSET * highest)
    most = np.count_nonzero(highest > lowest) / 2
    if one_sided.sum() <= most:
        return False
    length = min(len(data), round(PIECE_SECONDS * rate))
    hertz, power = np.fft.rfftfreq(length, 1 / rate), np.zeros((length // 2 + 1, one_sided.sum()))
    for start in np.unique(np.linspace(0, len(data) - length, min(PIECES, 2 * len(data) // length)).astype(int)):
        piece = _bridged(data[start : start + length, one_sided])
        power += np.abs(np.fft.rfft((piece - piece.mean(axis=0)) * np.hanning(length)[:, None], axis=0)) ** 2
    smooth = power[hertz < SLOW].sum(axis=0) > SLOW_RATIO * power[hertz >= FAST].sum(axis=0)
    return bool(smooth.sum() > most)
