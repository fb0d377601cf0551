"""Second-order statistics of a recording, gathered piece by piece so that memory does not grow with its length."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from emgtensor.core.arrays import Array

PIECE_SECONDS, WINDOW_SECONDS = 4, 0.05
EDGES = (20, 100, 200, 320, 450)  # Hz. A last band runs from there to half the rate.
SLOW = (2, 15)
MAINS, HARMONICS = (50, 60), 5
MASKING, MASKED_HERTZ = 0.3, 3  # Hum with this share of the power in a tenth of the channels would hide their likeness.


def with_surrogates(data: Array) -> Array:
    """A copy in which each gap holds its prediction from the other channels at that moment."""
    data = np.ascontiguousarray(data)
    missing = np.isnan(data)
    filled = np.where(missing, 0, data)
    means = filled.sum(axis=0) / (len(data) - missing.sum(axis=0)).clip(1)
    filled -= means
    filled[missing] = 0
    spread = np.sqrt(np.einsum("tc,tc->c", filled, filled)).clip(1e-300)
    filled /= spread
    gaps = {channel: np.flatnonzero(missing[:, channel]) for channel in np.flatnonzero(missing.any(axis=0))}
    for _ in range(4):
        precision = np.linalg.inv(filled.T @ filled + 1e-3 * np.eye(data.shape[1]))
        for channel, rows in gaps.items():
            filled[rows, channel] -= filled[rows] @ precision[channel] / precision[channel, channel]
    filled *= spread
    filled += means
    return filled


@dataclass
class Spectra:
    """Powers are in the recording's squared units, up to one common factor."""

    bands: Array
    """Cross-spectra summed over each band, without strong mains lines: bands x channels x channels, complex."""
    counts: Array
    """The number of Fourier coefficients in each band."""
    slow: Array
    line: Array
    """Power above the local floor at the harmonics of 50 Hz or of 60 Hz, whichever is more."""
    beside_line: Array
    """The rest of the power above 20 Hz."""
    windows: Array
    """Power of the first difference in windows of 50 ms: windows x channels."""

    @property
    def covariance(self) -> Array:
        """Above 20 Hz, where offsets and drift play no part."""
        return self.bands.real.sum(axis=0)


def _line_power(power: Array, hertz: Array, fundamental: float) -> Array:
    total, width = np.zeros(len(power)), max(1.0, 2 * hertz[1])
    for centre in fundamental * np.arange(1, HARMONICS + 1):
        far, near, past, beyond = np.searchsorted(hertz, centre + width * np.array([-5, -1, 1, 5]))
        if far < near < past < beyond:
            floor = (power[:, far:near].sum(axis=1) + power[:, past:beyond].sum(axis=1)) / (near - far + beyond - past)
            total += (power[:, near:past].sum(axis=1) - floor * (past - near)).clip(0)
    return total


def gather(data: Array, rate: float, scale: float) -> Spectra:
    """``scale`` is about the size of the signal; dividing by it makes single precision safe in any unit."""
    channels, edges = data.shape[1], [edge for edge in EDGES if edge < 0.475 * rate] + [np.inf]
    bands, counts = np.zeros((len(edges) - 1, channels, channels), complex), np.zeros(len(edges) - 1)
    slow, mains, windows = np.zeros(channels), np.zeros((len(MAINS), channels)), [np.empty((0, channels))]
    whole = np.zeros(channels)
    window = max(round(WINDOW_SECONDS * rate), 2)
    for piece in np.array_split(data, max(1, round(len(data) / rate / PIECE_SECONDS))):
        if np.isnan(piece).any():
            piece = with_surrogates(piece[~np.isnan(piece).all(axis=1)])
        if len(piece) <= window:
            continue
        piece = piece - piece.mean(axis=0)
        rows = np.multiply(piece.T, 1 / scale, dtype=np.float32, order="C", casting="same_kind")
        steps = np.diff(rows)[:, : (len(piece) - 1) // window * window].reshape(channels, -1, window)
        windows.append(np.einsum("cwt,cwt->wc", steps, steps))
        ramp = np.hanning(2 * (len(piece) // 20) + 2)[1 : len(piece) // 20 + 1].astype(np.float32)
        rows[:, : len(ramp)] *= ramp
        rows[:, len(piece) - len(ramp) :] *= ramp[::-1]
        length = fft.next_fast_len(len(piece), real=True)
        spectrum, hertz = fft.rfft(rows, length), fft.rfftfreq(length, 1 / rate)
        power = spectrum.real**2 + spectrum.imag**2
        lines = np.array([_line_power(power, hertz, fundamental) for fundamental in MAINS])
        in_band = power[:, np.searchsorted(hertz, edges[0]) :].sum(axis=1)
        slow += power[:, slice(*np.searchsorted(hertz, SLOW))].sum(axis=1)
        mains += lines
        whole += in_band
        for fundamental, line in zip(MAINS, lines, strict=True):
            if np.mean(line > MASKING * in_band) > 0.1:
                harmonics = fundamental * np.arange(1, HARMONICS + 1)
                spectrum[:, np.abs(hertz[:, None] - harmonics).min(axis=1) < MASKED_HERTZ] = 0
        for band, (low, high) in enumerate(pairwise(np.searchsorted(hertz, edges))):
            part = spectrum[:, low:high].astype(complex)
            bands[band] += part.conj() @ part.T
            counts[band] += high - low
    line = mains.max(axis=0)
    return Spectra(bands, counts, slow, line, whole - line, np.concatenate(windows))
