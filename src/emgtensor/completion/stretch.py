"""Estimating stretches of one channel from the others and from its own surroundings.

A ``window`` is samples x channels, and its first column is that channel.
"""

from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.ndimage import binary_dilation, uniform_filter

from emgtensor.completion import by_ar
from emgtensor.core.arrays import Array, true_runs

HELD_OUT_SECONDS = 0.3  # In all, unless the stretches are longer.
MAX_HELD_OUT_SHARE = 0.2  # Of the observed samples.
CLEARANCE_SAMPLES = 8  # Left observed on each side of a held-out piece.
FRAME_SECONDS = 0.1  # Of the short-time Fourier transform.
DRIFT_SECONDS = 1
MOTION_HERTZ = 35  # A frame of that length spreads a motion artefact up to here.
MAX_POWER_RATIO = 4  # How far the EMG's power is taken to vary within one artefact. More is an electrode pop.
FAULT_THRESHOLD = 2  # How many times the power of the estimate's error a difference must have to count as the fault's.
EMG_BAND_FAULT_THRESHOLD = 10  # The same above MOTION_HERTZ, for a slow fault.


class Estimate(NamedTuple):
    """A channel with its gaps filled, and how well the same model filled held-out samples.

    Attributes:
        values: The channel over the whole window.
        held_out: True at the observed samples that were hidden from the model.
        errors: The estimate less the truth, at those samples.
        relative_error: Their norm, relative to that of filling with the channel's mean.
    """

    values: Array
    held_out: Array
    errors: Array
    relative_error: float


def estimate_stretch(window: Array, target: Array, rate: float) -> Estimate:
    """Estimate column 0 of ``window`` at the ``target`` samples, by a multichannel autoregressive model.

    ``window`` is samples x channels, with NaN at the target and wherever else it is faulty. Observed samples nearby are
    hidden and filled too, to measure the error. If none can be, ``errors`` is empty and ``relative_error`` is 1.
    """
    truth = window[:, 0]
    held_out = _choose_held_out(~np.isnan(truth), target, rate)
    gappy = window.copy()
    gappy[held_out, 0] = np.nan
    values = by_ar.fill(gappy, rate)[:, 0]
    errors = (values - truth)[held_out]
    baseline_squared_error = np.sum((truth[held_out] - np.nanmean(truth)) ** 2)
    relative_error = float(np.sqrt(errors @ errors / baseline_squared_error)) if baseline_squared_error else 1.0
    return Estimate(values, held_out, errors, relative_error)


def _choose_held_out(observed: Array, target: Array, rate: float) -> Array:
    """A mask of observed samples to hide: pieces as long as the median run of ``target``, and as near as can be.

    Both arguments have one flag a sample, and ``target`` marks those to be estimated. If no piece fits, none is hidden.
    """
    target_starts, target_ends = true_runs(target)
    target_length = np.median(target_ends - target_starts)
    budget = min(max(HELD_OUT_SECONDS * rate, target_length), MAX_HELD_OUT_SHARE * observed.sum())
    length = max(int(min(target_length, budget)), 1)
    step = length + 2 * CLEARANCE_SAMPLES
    starts = np.arange(CLEARANCE_SAMPLES, len(observed) - step, step)

    # Keep the pieces that are at least half observed, and whose ends are clear of the target.
    observed_before = np.r_[0, np.cumsum(observed)]
    half_observed = observed_before[starts + length] - observed_before[starts] >= length / 2
    clear_of_target = ~binary_dilation(target, iterations=CLEARANCE_SAMPLES)
    starts = starts[half_observed & clear_of_target[starts] & clear_of_target[starts + length]]

    target_centres = (target_starts + target_ends) / 2
    distances = np.abs(starts[:, None] + length / 2 - target_centres).min(axis=1)
    pieces = max(1, round(budget / length))
    held_out = np.zeros(len(observed), bool)
    for start in starts[np.argsort(distances, kind="stable")[:pieces]]:
        held_out[start : start + length] = True
    return held_out & observed


def relative_activity(window: Array, rows: slice, estimate: Estimate) -> float:
    """How many times more power the other channels have in ``rows`` than at the held-out samples; 1 at least.

    ``window`` is samples x channels, and column 0, the estimated channel, is left out. Power is that of first
    differences, which ignore offsets, and the median ratio over channels is taken. With nothing to compare, it is 1.
    """
    squared_steps = np.ma.masked_invalid(np.diff(window[:, 1:], axis=0, prepend=np.nan) ** 2)
    if not squared_steps.size:
        return 1.0
    ratios = (squared_steps[rows].mean(axis=0) / squared_steps[estimate.held_out].mean(axis=0)).compressed()
    return max(float(np.median(ratios)), 1.0) if len(ratios) else 1.0


def without_fault(recorded: Array, estimated: Array, errors: Array, rate: float, slow: bool) -> tuple[Array, float]:
    """Keep of one channel's disturbed samples the times and frequencies that the fault spares; elsewhere, the estimate.

    This is a Wiener filter on ``recorded - estimated``, which is the fault plus the EMG that the estimate lacks. The
    estimate's ``errors`` on held-out samples give the spectrum of the latter. A ``slow`` fault (a motion artefact) is
    known to spare the band of EMG.

    Returns the repaired samples, and the share (0 to 1) of the estimate's RMS error that is left in them.
    """
    frame = max(min(round(FRAME_SECONDS * rate), len(recorded), len(errors)), 4)
    difference = np.nan_to_num(recorded - estimated)
    if not slow and len(difference) > DRIFT_SECONDS * rate:  # No other channel knows this one's drift.
        drift = uniform_filter(difference, round(DRIFT_SECONDS * rate))
        estimated = estimated + drift
        difference = difference - drift

    # Spectra are frequencies x frames.
    hop = max(frame // 4, 1)
    transform = signal.ShortTimeFFT.from_window("hann", rate, frame, frame - hop)
    spectrum = transform.stft(_pad_to(difference, frame), padding="odd")
    power = uniform_filter(np.abs(spectrum) ** 2, (1 if slow else 3, 3))
    error_power = np.abs(transform.stft(_pad_to(errors, frame), padding="even")) ** 2
    error_power = uniform_filter(error_power.mean(axis=1, keepdims=True), (3, 1)) + 1e-300

    threshold = np.full((len(error_power), 1), float(FAULT_THRESHOLD))
    emg_band = transform.f > MOTION_HERTZ
    if slow and emg_band.any():  # What is left of the band of EMG shows how active the muscle is.
        # The median of exponentially distributed power is log 2 times its mean.
        activity = np.maximum(np.median(power[emg_band] / error_power[emg_band], axis=0) / np.log(2), 1)
        error_power = error_power * np.minimum(activity, MAX_POWER_RATIO * np.percentile(activity, 25))
        threshold[emg_band] = EMG_BAND_FAULT_THRESHOLD

    # Where the fault dominates, keep only the EMG's share of the difference; elsewhere keep all of it.
    gain = np.where(power > threshold * error_power, error_power / power.clip(1e-300), 1)
    recovered = transform.istft(gain * spectrum, k1=max(len(difference), frame))[: len(difference)]
    error_power = np.broadcast_to(error_power, gain.shape)
    remaining_error = float(np.sqrt(np.sum((1 - gain) * error_power) / error_power.sum()))
    return estimated + recovered, remaining_error


def _pad_to(values: Array, length: int) -> Array:
    """``values``, with zeros appended if it is shorter than ``length``."""
    return np.pad(values, (0, max(length - len(values), 0)))
