"""What is predictable across any gap: each channel's offset and drift, and mains hum."""

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.ndimage import uniform_filter1d

from emgtensor.completion.amplitude import common_amplitude
from emgtensor.completion.baselines import interpolate
from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array

MAINS, HARMONICS, PROMINENCE = (50, 60), 8, 12
DRIFT_SECONDS = 0.1


def _lines(centred: Array, rate: float) -> list[float]:
    """Frequencies near harmonics of 50 or 60 Hz that stand far above the spectrum around them."""
    length, found = next_fast_len(2 * len(centred)), []
    if len(centred) < rate / 2 or rate <= 125:
        return []
    spectrum, hertz = rfft(centred.T.astype(np.float32, order="C"), length), np.fft.rfftfreq(length, 1 / rate)
    for nominal in sorted({mains * k for mains in MAINS for k in range(1, HARMONICS + 1) if mains * k < rate / 2 - 5}):
        around = np.flatnonzero(np.abs(hertz - nominal) < 10)
        power = np.abs(spectrum[:, around]) ** 2
        above = power / (np.median(power, axis=1, keepdims=True) + 1e-30)
        near = above * (np.abs(hertz[around] - nominal) <= max(nominal / 100, rate / length))
        if max(near.mean(axis=0).max(), near.max() / 3) > PROMINENCE:
            fine = hertz[around[near.sum(axis=0).argmax()]] + np.linspace(-0.6, 0.6, 7) * rate / length
            waves = np.exp(-2j * np.pi * np.outer(fine, np.arange(len(centred))) / rate)
            peak = np.polyfit(
                fine - fine[3], np.sum((waves.real @ centred) ** 2 + (waves.imag @ centred) ** 2, axis=1), 2
            )
            found.append(fine[3] + np.clip(-peak[1] / (2 * peak[0]), *(fine[[0, -1]] - fine[3])))
    return found


def drift(data: Array, rate: float) -> Array:
    """The slow wander of an unfiltered recording, with straight lines across long gaps."""
    seen, width = ~np.isnan(data), max(round(DRIFT_SECONDS * rate), 1)
    total, count = (uniform_filter1d(each, width, axis=0) for each in (np.where(seen, data, 0), seen * 1.0))
    return interpolate(np.where(count > 0.25, total / count.clip(0.25), np.nan), hold_ends=True)


def background(data: Array, rate: float) -> Array:
    """Offset and hum at every sample. Quiet moments weigh most, so that bursts do not leak into the fit."""
    seen, means = ~np.isnan(data), channel_means(data)
    centred = np.where(seen, data - means, 0)
    spread = np.sqrt((centred**2).mean(axis=0)) + 1e-100
    phases = 2 * np.pi * np.outer(np.arange(len(data)) / rate, _lines(centred / spread, rate))
    basis = np.column_stack([np.ones(len(data)), np.cos(phases), np.sin(phases)])
    products, fitted = (basis[:, :, None] * basis[:, None]).reshape(len(data), -1), np.zeros_like(centred)
    if (
        basis.shape[1] == 1
        and np.sum(centred[1:] * centred[:-1] / spread**2) > 0.9 * np.sum(seen[1:] & seen[:-1]) / seen.mean()
    ):
        return fitted + means  # A smooth signal, such as an envelope, has no quiet level to find.
    weights = seen.astype(float)
    for again in True, False:
        grams = (weights.T @ products).reshape(-1, *basis.shape[1:] * 2) + weights.mean() * np.eye(basis.shape[1])
        fitted = basis @ np.linalg.solve(grams, ((weights * centred).T @ basis)[..., None])[..., 0].T
        if again:
            power = common_amplitude(seen * (centred - fitted) / spread, seen, rate) ** 2
            weights = seen / (power / power.mean() + 0.01)
    return fitted + means
