"""Second-order statistics of a recording, summed over segments so that memory does not grow with its length."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from emgtensor.core.arrays import Array

SEGMENT_SECONDS = 4
WINDOW_SECONDS = 0.05  # For the power over time.
TAPER_DIVISOR = 20  # A twentieth of a segment is tapered at each end.
BAND_EDGES = (20, 100, 200, 320, 450)  # Hz. A last band runs from there to half the sampling rate.
HIGHEST_EDGE = 0.475  # Of the sampling rate. An edge above it would leave too narrow a band.
MOTION_BAND = (2, 15)  # Hz.

MAINS_HERTZ = (50, 60)
HARMONICS = 5
# Hum with this share of the power, in this share of the channels, would hide how the channels' EMG is correlated.
STRONG_HUM_SHARE = 0.3
STRONG_HUM_CHANNELS = 0.1
NOTCH_HERTZ = 3  # So much to each side of its harmonics is then left out of the cross-spectra.

IMPUTATION_ROUNDS = 4
IMPUTATION_RIDGE = 1e-3  # Added to the diagonal of the correlation matrix.


@dataclass
class Spectra:
    """A recording's power by frequency and over time, in its squared units up to one common factor."""

    cross_spectra: Array
    """Summed over each band, without strong mains lines: bands x channels x channels, complex."""
    bin_counts: Array
    """The number of Fourier coefficients in each band."""
    motion_power: Array
    """Each channel's power in the band of motion artefacts."""
    mains_power: Array
    """Each channel's power above the local floor at the harmonics of 50 Hz or of 60 Hz, whichever is more."""
    other_power: Array
    """The rest of each channel's power above 20 Hz."""
    window_power: Array
    """Power of the first difference in windows of 50 ms: windows x channels."""

    @property
    def covariance(self) -> Array:
        """Channels x channels, above 20 Hz, where offsets and drift play no part."""
        return self.cross_spectra.real.sum(axis=0)

    @property
    def band_power(self) -> Array:
        """Bands x channels."""
        return self.cross_spectra.diagonal(axis1=1, axis2=2).real


def impute_from_other_channels(data: Array) -> Array:
    """A copy of samples x channels in which each NaN is its linear prediction from the other channels at that moment.

    Gaps start at the channel's mean. The regression and the predictions are then updated in turn.
    """
    data = np.ascontiguousarray(data)
    missing = np.isnan(data)
    filled = np.where(missing, 0, data)
    means = filled.sum(axis=0) / (len(data) - missing.sum(axis=0)).clip(1)
    filled -= means
    filled[missing] = 0
    norms = np.sqrt(np.einsum("tc,tc->c", filled, filled)).clip(1e-300)
    filled /= norms

    gaps = {channel: np.flatnonzero(missing[:, channel]) for channel in np.flatnonzero(missing.any(axis=0))}
    for _ in range(IMPUTATION_ROUNDS):
        precision = np.linalg.inv(filled.T @ filled + IMPUTATION_RIDGE * np.eye(data.shape[1]))
        for channel, rows in gaps.items():
            # By the inverse correlation matrix, this is the channel less its regression on all the others.
            residual = filled[rows] @ precision[channel] / precision[channel, channel]
            filled[rows, channel] -= residual
    filled *= norms
    filled += means
    return filled


def _window_power(signals: Array, window: int) -> Array:
    """The power of the first difference of channels x samples, in whole windows: windows x channels."""
    differences = np.diff(signals)
    usable = differences.shape[1] // window * window
    windows = differences[:, :usable].reshape(len(signals), -1, window)
    return np.einsum("cwt,cwt->wc", windows, windows)


def _taper_ends(signals: Array) -> None:
    """Apply half a Hann window to each end of channels x samples, in place."""
    samples = signals.shape[1]
    length = samples // TAPER_DIVISOR
    ramp = np.hanning(2 * length + 2)[1 : length + 1].astype(np.float32)
    signals[:, :length] *= ramp
    signals[:, samples - length :] *= ramp[::-1]


def _harmonic_power(power: Array, hertz: Array, fundamental: float) -> Array:
    """Each channel's power at the harmonics of ``fundamental``, above the mean of the bins on both sides of each.

    ``power`` is channels x frequencies, at ``hertz``. A harmonic without bins on both sides is left out.
    """
    total = np.zeros(len(power))
    half_width = max(1.0, 2 * hertz[1])
    for centre in fundamental * np.arange(1, HARMONICS + 1):
        # The line lies within one half width (Hz) of the centre, and the sides from there to five.
        start, line_start, line_end, end = np.searchsorted(hertz, centre + half_width * np.array([-5, -1, 1, 5]))
        if start < line_start < line_end < end:
            side_power = power[:, start:line_start].sum(axis=1) + power[:, line_end:end].sum(axis=1)
            floor = side_power / (line_start - start + end - line_end)
            line_power = power[:, line_start:line_end].sum(axis=1)
            total += (line_power - floor * (line_end - line_start)).clip(0)
    return total


def _notch_strong_hum(spectrum: Array, hertz: Array, mains_power: Array, emg_band_power: Array) -> None:
    """Zero the bins of ``spectrum`` (channels x frequencies) around the mains harmonics, in place, if hum is strong.

    Strong is over 30 % of ``emg_band_power`` in over a tenth of the channels. ``mains_power`` is 2 x channels, with a
    row for 50 and for 60 Hz.
    """
    for fundamental, line_power in zip(MAINS_HERTZ, mains_power, strict=True):
        if np.mean(line_power > STRONG_HUM_SHARE * emg_band_power) > STRONG_HUM_CHANNELS:
            harmonics = fundamental * np.arange(1, HARMONICS + 1)
            from_nearest_harmonic = np.abs(hertz[:, None] - harmonics).min(axis=1)
            spectrum[:, from_nearest_harmonic < NOTCH_HERTZ] = 0


def measure_spectra(data: Array, rate: float, scale: float) -> Spectra:
    """A recording's cross-spectra by band, its powers of hum, motion and the rest, and its power over time.

    ``data`` is samples x channels. Gaps (NaN) are filled from the other channels, and rows that all miss are dropped.
    ``scale`` is about the size of the signal; dividing by it makes single precision safe in any unit.
    """
    channels = data.shape[1]
    edges = [edge for edge in BAND_EDGES if edge < HIGHEST_EDGE * rate] + [np.inf]
    window = max(round(WINDOW_SECONDS * rate), 2)
    segment_count = max(1, round(len(data) / rate / SEGMENT_SECONDS))

    cross_spectra = np.zeros((len(edges) - 1, channels, channels), complex)
    bin_counts = np.zeros(len(edges) - 1)
    motion_power = np.zeros(channels)
    mains_power = np.zeros((len(MAINS_HERTZ), channels))
    emg_band_power = np.zeros(channels)
    window_powers = [np.empty((0, channels))]
    for segment in np.array_split(data, segment_count):
        if np.isnan(segment).any():
            segment = impute_from_other_channels(segment[~np.isnan(segment).all(axis=1)])
        if len(segment) <= window:
            continue
        segment = segment - segment.mean(axis=0)
        signals = np.multiply(segment.T, 1 / scale, dtype=np.float32, order="C", casting="same_kind")
        window_powers.append(_window_power(signals, window))

        _taper_ends(signals)
        fft_length = fft.next_fast_len(len(segment), real=True)
        spectrum = fft.rfft(signals, fft_length)
        hertz = fft.rfftfreq(fft_length, 1 / rate)
        power = spectrum.real**2 + spectrum.imag**2
        segment_mains = np.array([_harmonic_power(power, hertz, fundamental) for fundamental in MAINS_HERTZ])
        segment_emg_band = power[:, np.searchsorted(hertz, edges[0]) :].sum(axis=1)
        motion_power += power[:, slice(*np.searchsorted(hertz, MOTION_BAND))].sum(axis=1)
        mains_power += segment_mains
        emg_band_power += segment_emg_band

        _notch_strong_hum(spectrum, hertz, segment_mains, segment_emg_band)
        for band, (low, high) in enumerate(pairwise(np.searchsorted(hertz, edges))):
            coefficients = spectrum[:, low:high].astype(complex)
            cross_spectra[band] += coefficients.conj() @ coefficients.T
            bin_counts[band] += high - low

    stronger_mains = mains_power.max(axis=0)
    other_power = emg_band_power - stronger_mains
    return Spectra(cross_spectra, bin_counts, motion_power, stronger_mains, other_power, np.concatenate(window_powers))
