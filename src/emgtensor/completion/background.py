"""What is predictable across any gap: each channel's offset and drift, and power-line (mains) hum."""

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.ndimage import uniform_filter1d

from emgtensor.completion.amplitude import common_amplitude
from emgtensor.completion.baselines import interpolate
from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array

MAINS_HERTZ = (50, 60)
HARMONICS = 8
MIN_HUM_RATE = 125  # Hz. At or below this sampling rate, hum is not looked for.
NYQUIST_MARGIN_HERTZ = 5
NEIGHBOURHOOD_HERTZ = 10  # The spectrum this far to each side of a harmonic gives its noise floor.
PROMINENCE = 12  # Times the noise floor: the least power of hum, averaged over channels. One alone needs 3 times this.
SMOOTH_AUTOCORRELATION = 0.9  # Between neighbouring samples.
DRIFT_SECONDS = 0.1
MIN_DRIFT_SHARE = 0.25  # Of a window's samples. Where fewer are observed, the drift is interpolated.


def offset_and_hum(data: Array, rate: float) -> Array:
    """Offset plus power-line hum at every sample, by weighted least squares on a constant and sinusoids.

    ``data`` is samples x channels with NaN in its gaps, and the result has that shape and no gaps. Quiet moments weigh
    most, so that bursts do not leak into the fit.
    """
    observed = ~np.isnan(data)
    means = channel_means(data)
    centred = np.where(observed, data - means, 0)
    rms = np.sqrt((centred**2).mean(axis=0)) + 1e-100
    frequencies = _hum_frequencies(centred / rms, rate)
    if not frequencies and _is_smooth(centred, rms, observed):
        return np.zeros_like(centred) + means  # A smooth signal, such as an envelope, has no quiet level to find.

    phases = 2 * np.pi * np.outer(np.arange(len(data)) / rate, frequencies)
    basis = np.column_stack([np.ones(len(data)), np.cos(phases), np.sin(phases)])
    terms = basis.shape[1]
    basis_products = (basis[:, :, None] * basis[:, None]).reshape(len(data), -1)

    def weighted_fit(weights: Array) -> Array:
        """Each channel's fit on the basis, with a slight ridge. ``weights`` is samples x channels."""
        grams = (weights.T @ basis_products).reshape(-1, terms, terms) + weights.mean() * np.eye(terms)
        projections = (weights * centred).T @ basis
        coefficients = np.linalg.solve(grams, projections[..., None])[..., 0]
        return basis @ coefficients.T

    first_fit = weighted_fit(observed.astype(float))
    power = common_amplitude(observed * (centred - first_fit) / rms, observed, rate) ** 2
    return weighted_fit(observed / (power / power.mean() + 0.01)) + means


def drift(data: Array, rate: float) -> Array:
    """The baseline wander of an unfiltered recording: a moving mean, with straight lines across long gaps.

    ``data`` is samples x channels with NaN in its gaps, and the result has that shape.
    """
    observed = ~np.isnan(data)
    width = max(round(DRIFT_SECONDS * rate), 1)
    zero_filled_mean = uniform_filter1d(np.where(observed, data, 0), width, axis=0)
    observed_share = uniform_filter1d(observed.astype(float), width, axis=0)
    moving_mean = zero_filled_mean / observed_share.clip(MIN_DRIFT_SHARE)
    return interpolate(np.where(observed_share > MIN_DRIFT_SHARE, moving_mean, np.nan), hold_ends=True)


def _is_smooth(centred: Array, rms: Array, observed: Array) -> bool:
    """Whether neighbouring samples are highly correlated. ``centred`` is zero in the gaps, and ``rms`` counts those."""
    lagged_products = np.sum(centred[1:] * centred[:-1] / rms**2)
    observed_pairs = np.sum(observed[1:] & observed[:-1])
    return bool(lagged_products > SMOOTH_AUTOCORRELATION * observed_pairs / observed.mean())


def _hum_frequencies(centred: Array, rate: float) -> list[float]:
    """Frequencies in Hz, near harmonics of 50 or 60 Hz, that stand far above the spectrum around them.

    ``centred`` is samples x channels, and zero in its gaps. Under half a second, or at a low rate, none is looked for.
    """
    if len(centred) < rate / 2 or rate <= MIN_HUM_RATE:
        return []
    fft_length = next_fast_len(2 * len(centred))
    spectrum = rfft(centred.T.astype(np.float32, order="C"), fft_length)
    hertz = np.fft.rfftfreq(fft_length, 1 / rate)
    harmonics = {mains * multiple for mains in MAINS_HERTZ for multiple in range(1, HARMONICS + 1)}
    frequencies = []
    for harmonic in sorted(harmonics):
        if harmonic >= rate / 2 - NYQUIST_MARGIN_HERTZ:
            break
        bins = np.flatnonzero(np.abs(hertz - harmonic) < NEIGHBOURHOOD_HERTZ)
        power = np.abs(spectrum[:, bins]) ** 2
        noise_floor = np.median(power, axis=1, keepdims=True) + 1e-30
        tolerance = max(harmonic / 100, rate / fft_length)  # 1 % of the frequency, or one bin.
        prominence = np.where(np.abs(hertz[bins] - harmonic) <= tolerance, power / noise_floor, 0)
        if max(prominence.mean(axis=0).max(), prominence.max() / 3) > PROMINENCE:
            peak_bin = bins[prominence.sum(axis=0).argmax()]
            frequencies.append(_refine_peak(centred, hertz[peak_bin], rate, fft_length))
    return frequencies


def _refine_peak(centred: Array, peak_hertz: float, rate: float, fft_length: int) -> float:
    """The frequency of a spectral peak between bins: the vertex of a parabola through the power around it."""
    # Seven frequencies, to 0.6 of an FFT bin on each side; the middle one is the peak's bin.
    grid = peak_hertz + np.linspace(-0.6, 0.6, 7) * rate / fft_length
    centre = grid[3]
    offsets = grid - centre
    waves = np.exp(-2j * np.pi * np.outer(grid, np.arange(len(centred))) / rate)
    power = np.sum((waves.real @ centred) ** 2 + (waves.imag @ centred) ** 2, axis=1)
    quadratic, linear, _ = np.polyfit(offsets, power, 2)
    return centre + np.clip(-linear / (2 * quadratic), offsets[0], offsets[-1])
