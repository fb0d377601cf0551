"""Estimating stretches of one channel from the others and from its own surroundings.

Every function takes a window of samples x channels whose first column is that channel.
"""

from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.ndimage import binary_dilation, uniform_filter

from emgtensor.completion import by_ar
from emgtensor.core.arrays import Array, true_runs

TRIAL_SECONDS, TRIAL_SHARE, CLEARANCE = 0.3, 0.2, 8  # Hidden in all, at most of the sound samples; samples kept around.
FRAME_SECONDS, DRIFT_SECONDS = 0.1, 1
MOTION_HERTZ = 35  # A frame of that length spreads a motion artefact up to here.
SWING = 4  # How far the EMG's power is taken to vary within one artefact. More is the crack of an electrode.
DOUBT, DOUBT_ABOVE_MOTION = 2, 10  # How many times the estimate's error a difference must be to count as the fault's.


class Estimate(NamedTuple):
    """``values`` fill the channel's gaps. ``errors`` are those made on the sound samples ``tried``."""

    values: Array
    tried: Array
    errors: Array
    relative_error: float


def _trial(sound: Array, wanted: Array, rate: float) -> Array:
    """Sound samples to hide: pieces as long as the wanted ones, and as near to them as can be."""
    starts, ends = true_runs(wanted)
    budget = min(max(TRIAL_SECONDS * rate, np.median(ends - starts)), TRIAL_SHARE * sound.sum())
    length = max(int(min(np.median(ends - starts), budget)), 1)
    step = length + 2 * CLEARANCE
    places = np.arange(CLEARANCE, len(sound) - step, step)
    known = np.r_[0, np.cumsum(sound)]
    clear = ~binary_dilation(wanted, iterations=CLEARANCE)
    places = places[(known[places + length] - known[places] >= length / 2) & clear[places] & clear[places + length]]
    nearest = np.argsort(np.abs(places[:, None] + length / 2 - (starts + ends) / 2).min(axis=1), kind="stable")
    hidden = np.zeros(len(sound), bool)
    for place in places[nearest[: max(1, round(budget / length))]]:
        hidden[place : place + length] = True
    return hidden & sound


def estimate_stretch(window: Array, wanted: Array, rate: float) -> Estimate:
    """``window`` has NaN at the ``wanted`` samples, and wherever else it cannot be trusted."""
    truth, gappy = window[:, 0], window.copy()
    tried = _trial(~np.isnan(truth), wanted, rate)
    gappy[tried, 0] = np.nan
    values = by_ar.fill(gappy, rate)[:, 0]
    errors = (values - truth)[tried]
    plain = np.sum((truth[tried] - np.nanmean(truth)) ** 2)
    return Estimate(values, tried, errors, float(np.sqrt(errors @ errors / plain)) if plain else 1.0)


def relative_activity(window: Array, rows: slice, found: Estimate) -> float:
    """How many times more power the other channels have in ``rows`` than in the trial; 1 at least."""
    steps = np.ma.masked_invalid(np.diff(window[:, 1:], axis=0, prepend=np.nan) ** 2)
    ratios = (steps[rows].mean(axis=0) / steps[found.tried].mean(axis=0)).compressed() if steps.size else []
    return max(float(np.median(ratios)), 1.0) if len(ratios) else 1.0


def without_fault(recorded: Array, estimated: Array, errors: Array, rate: float, slow: bool) -> tuple[Array, float]:
    """Keep of a disturbed stretch the times and frequencies that the fault spares, and take the estimate elsewhere.

    This is a Wiener filter on their difference, for which the trial's ``errors`` show what the estimate alone lacks.
    A ``slow`` fault is known to spare the band of EMG. Also returns the share of the estimate's error that is left.
    """
    frame = max(min(round(FRAME_SECONDS * rate), len(recorded), len(errors)), 4)
    difference = np.nan_to_num(recorded - estimated)
    if not slow and len(difference) > DRIFT_SECONDS * rate:  # No other channel knows this one's drift.
        drift = uniform_filter(difference, round(DRIFT_SECONDS * rate))
        estimated, difference = estimated + drift, difference - drift
    transform = signal.ShortTimeFFT.from_window("hann", rate, frame, frame - max(frame // 4, 1))
    spectrum = transform.stft(np.pad(difference, (0, max(frame - len(difference), 0))), padding="odd")
    power = uniform_filter(np.abs(spectrum) ** 2, (1 if slow else 3, 3))
    lacking = np.abs(transform.stft(np.pad(errors, (0, max(frame - len(errors), 0))), padding="even")) ** 2
    lacking = uniform_filter(lacking.mean(axis=1, keepdims=True), (3, 1)) + 1e-300
    doubt, above = np.full((len(lacking), 1), float(DOUBT)), transform.f > MOTION_HERTZ
    if slow and above.any():  # What is left of the band of EMG shows how active the muscle is.
        active = np.maximum(np.median(power[above] / lacking[above], axis=0) / np.log(2), 1)
        lacking = lacking * np.minimum(active, SWING * np.percentile(active, 25))
        doubt[above] = DOUBT_ABOVE_MOTION
    gain = np.where(power > doubt * lacking, lacking / power.clip(1e-300), 1)
    kept = transform.istft(gain * spectrum, k1=max(len(difference), frame))[: len(difference)]
    lacking = np.broadcast_to(lacking, gain.shape)
    return estimated + kept, float(np.sqrt(np.sum((1 - gain) * lacking) / lacking.sum()))
