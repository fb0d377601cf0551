"""The conventional time-domain and frequency-domain features of EMG windows."""

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.gestures.windows import WindowTransformer, safe_log

MIN_FFT_LENGTH = 256  # Samples. Shorter segments are padded with zeros.


class TimeFeatures(WindowTransformer):
    """The logarithms of RMS, mean absolute value, variance and the number of zero crossings, for each channel.

    These are the time-domain features of Xue et al. (2022), doi:10.1016/j.patrec.2022.11.021. It takes no arguments.
    The columns hold all channels' RMS, then all channels' mean absolute value, and so on.

    Attributes:
        window_shape_: Channels x samples of the training windows.
        n_features_in_: The number of channels.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> square_wave = np.tile([2.0, -2.0], 100).reshape(1, 1, 200)
        >>> np.exp(et.gestures.TimeFeatures().fit_transform(square_wave)).round(1).tolist()
        [[2.0, 2.0, 4.0, 199.0]]
    """

    def _features(self, windows: Array) -> Array:
        rms = np.sqrt(np.mean(windows**2, axis=2))
        mean_absolute_value = np.abs(windows).mean(axis=2)
        variance = windows.var(axis=2, ddof=1)
        zero_crossings = (windows[..., 1:] * windows[..., :-1] < 0).sum(axis=2)
        return safe_log(np.hstack([rms, mean_absolute_value, variance, zero_crossings]))


class FrequencyFeatures(WindowTransformer):
    """The logarithms of median, peak and mean frequency and of mean power, for each channel.

    These are the frequency-domain features of Xue et al. (2022), doi:10.1016/j.patrec.2022.11.021, from Welch's
    estimate of the power spectral density. The columns hold all channels' median frequency, then their peak frequency,
    and so on.

    Args:
        rate: Sampling rate in Hz.
        segment: Samples in each Hann segment of Welch's estimate; at most the window.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> tone = np.sin(2 * np.pi * 125 * np.arange(400) / 1000).reshape(1, 1, 400)
        >>> features = et.gestures.FrequencyFeatures(1000).fit_transform(tone)
        >>> np.exp(features[0, :3]).round().tolist()
        [125.0, 125.0, 125.0]
    """

    def __init__(self, rate: float, segment: int = 128) -> None:
        self.rate = rate
        self.segment = segment

    def _features(self, windows: Array) -> Array:
        from scipy.signal import welch  # Slow to import, and the time features do not need it.

        rate = check_rate(self.rate)
        segment = min(self.segment, windows.shape[2])
        frequencies, density = welch(windows, rate, "hann", segment, nfft=max(MIN_FFT_LENGTH, segment))
        cumulative = density.cumsum(axis=2)
        total = cumulative[..., -1]
        median_frequency = frequencies[np.argmax(cumulative >= total[..., None] / 2, axis=2)]
        peak_frequency = frequencies[density.argmax(axis=2)]
        mean_frequency = density @ frequencies / total.clip(1e-300)
        bin_width = frequencies[1]
        mean_power = total * bin_width / (rate / 2)
        return safe_log(np.hstack([median_frequency, peak_frequency, mean_frequency, mean_power]))
