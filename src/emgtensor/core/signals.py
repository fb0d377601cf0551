"""Band-pass filtering of raw EMG, and telling raw EMG from its envelope."""

import numpy as np
from scipy import signal

from emgtensor.core.arrays import Array

RAW_RATE = 150  # Hz. The slowest armbands sample raw EMG at about 200, and envelopes are mostly stored at 100.
MAX_UNDERSHOOT = 0.25  # Of its peak: how far filter ringing, or a subtracted baseline, takes an envelope below zero.
OFFSET_SHARE = 0.8  # A signal that never falls below this share of its peak is a ripple on an offset.
ENVELOPE_BELOW_HZ = 15
EMG_FROM_HZ = 20
POWER_RATIO = 20  # An envelope's power lies almost wholly below the band of EMG.
PIECE_SECONDS = 2  # The power spectrum is summed over pieces of this length.
MAX_PIECES = 8


def band_pass(data: Array, rate: float, low: float = 20, high: float = 500, order: int = 3) -> Array:
    """Zero-phase Butterworth filter from ``low`` to ``high`` Hz, along the first axis.

    It is a high-pass where ``high`` is not below half the rate.
    """
    if high < rate / 2:
        sections = signal.butter(order, [low, high], "bandpass", fs=rate, output="sos")
    else:
        sections = signal.butter(order, low, "highpass", fs=rate, output="sos")
    # SciPy's usual padding at the ends, cut down for a signal that is shorter than it.
    return signal.sosfiltfilt(sections, data, axis=0, padlen=min(len(data) - 1, 6 * len(sections) + 3))


def _interpolate_gaps(piece: Array) -> Array:
    """Draw straight lines across the gaps (NaN) of samples x channels, in place. An empty channel becomes zero."""
    for values in piece.T:
        missing = np.isnan(values)
        if missing.all():
            values[:] = 0
        elif missing.any():
            values[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing])
    return piece


def _power_spectra(data: Array, rate: float, channels: Array) -> tuple[Array, Array]:
    """Frequencies in Hz, and frequencies x flagged ``channels`` of power, summed over Hann-windowed pieces."""
    length = min(len(data), round(PIECE_SECONDS * rate))
    pieces = min(MAX_PIECES, 2 * len(data) // length)
    starts = np.unique(np.linspace(0, len(data) - length, pieces).astype(int))
    power = np.zeros((length // 2 + 1, channels.sum()))
    for start in starts:
        piece = _interpolate_gaps(data[start : start + length, channels])
        windowed = (piece - piece.mean(axis=0)) * np.hanning(length)[:, None]
        power += np.abs(np.fft.rfft(windowed, axis=0)) ** 2
    return np.fft.rfftfreq(length, 1 / rate), power


def looks_like_envelope(data: Array, rate: float) -> bool:
    """Whether samples x channels are envelopes and not raw EMG.

    They are if the sampling rate is too low for raw EMG, or if most channels are smooth, one-sided, and more than a
    ripple on an offset.
    """
    if rate < RAW_RATE:
        return True
    lowest = np.fmin.reduce(data, axis=0)
    highest = np.fmax.reduce(data, axis=0)
    one_sided = (lowest >= -MAX_UNDERSHOOT * highest) & (lowest < OFFSET_SHARE * highest)
    half_of_varying = np.count_nonzero(highest > lowest) / 2
    if one_sided.sum() <= half_of_varying:
        return False
    hertz, power = _power_spectra(data, rate, one_sided)
    smooth = power[hertz < ENVELOPE_BELOW_HZ].sum(axis=0) > POWER_RATIO * power[hertz >= EMG_FROM_HZ].sum(axis=0)
    return bool(smooth.sum() > half_of_varying)
