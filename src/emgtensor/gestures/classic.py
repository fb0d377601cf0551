"""The time and frequency features of Xue et al. (2022)."""

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.gestures.windows import WindowTransformer, safe_log


class TimeFeatures(WindowTransformer):
    """Logarithms of RMS, mean absolute value, variance and the number of zero crossings, for each channel."""

    def _features(self, windows: Array) -> Array:
        rms, mav = np.sqrt(np.mean(windows**2, axis=2)), np.abs(windows).mean(axis=2)
        crossings = (windows[..., 1:] * windows[..., :-1] < 0).sum(axis=2)
        return safe_log(np.hstack([rms, mav, windows.var(axis=2, ddof=1), crossings]))


class FrequencyFeatures(WindowTransformer):
    """Logarithms of median, peak and mean frequency and of mean power, for each channel.

    Args:
        rate: Sampling rate in Hz.
        segment: Samples in each Hann segment of Welch's estimate; at most the window.
    """

    def __init__(self, rate: float, segment: int = 128) -> None:
        self.rate = rate
        self.segment = segment

    def _features(self, windows: Array) -> Array:
        from scipy.signal import welch  # Slow to import, and the time features do not need it.

        rate, length = check_rate(self.rate), min(self.segment, windows.shape[2])
        hertz, density = welch(windows, rate, "hann", length, nfft=max(256, length))
        cumulative = density.cumsum(axis=2)
        total = cumulative[..., -1]
        median = hertz[np.argmax(cumulative >= total[..., None] / 2, axis=2)]
        mean = density @ hertz / total.clip(1e-300)
        return safe_log(np.hstack([median, hertz[density.argmax(axis=2)], mean, total * hertz[1] / (rate / 2)]))
