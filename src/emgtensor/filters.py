"""Filters for raw EMG."""

from scipy import signal

from emgtensor.arrays import Array


def band_pass(data: Array, rate: float, low: float = 20, high: float = 500, order: int = 3) -> Array:
    """Zero-phase Butterworth filter along the first axis; a high-pass where ``high`` is not below half the rate."""
    if high < rate / 2:
        sections = signal.butter(order, [low, high], "bandpass", fs=rate, output="sos")
    else:
        sections = signal.butter(order, low, "highpass", fs=rate, output="sos")
    return signal.sosfiltfilt(sections, data, axis=0, padlen=min(len(data) - 1, 6 * len(sections) + 3))
