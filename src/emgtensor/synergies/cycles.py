"""From a recording of a cyclic task, and the times of its cycles, to envelopes on a common time and scale."""

from itertools import pairwise

import numpy as np
from scipy import signal

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.signals import band_pass

CYCLE_POINTS = 200  # Shared equally among a cycle's phases.
MIN_CYCLES = 3
RELIABLE_CYCLES = 10  # With fewer, the user is told that the result is rough.
OUTLIER_RATIO = 1.5  # A cycle this many times longer or shorter than the median is a pause, or has a wrong event.
LOW_PASS_ORDER = 4


def linear_envelope(data: Array, rate: float, cutoff: float) -> Array:
    """Samples x channels: band-passed, rectified, and low-passed at ``cutoff`` Hz without delay."""
    if not 0 < cutoff < rate / 2:
        raise InputError(f"The envelope's cut-off, {cutoff:g} Hz, must lie below half the rate of {rate:g} Hz.")
    sections = signal.butter(LOW_PASS_ORDER, cutoff, fs=rate, output="sos")
    rectified = np.abs(band_pass(data, rate))
    return signal.sosfiltfilt(sections, rectified, axis=0).clip(0)


def usable_cycles(times: Array, seconds: float) -> tuple[Array, list[str]]:
    """The cycles that lie within a recording of this many ``seconds``, and have a regular duration.

    Each row of ``times`` has the start of a cycle and of its later phases, in seconds. The next row's start ends it.
    Returns cycles x (phases + 1) edges, and notes on those left out.
    """
    edges = np.column_stack([times[:-1], times[1:, 0]])
    notes = []

    inside = (edges[:, 0] >= 0) & (edges[:, -1] <= seconds)
    if not inside.all():
        notes.append(
            f"{np.sum(~inside)} of {len(edges)} cycles lie outside the recording, and are left out. "
            f"The recording lasts {seconds:g} s, and the cycles run from {times[0, 0]:g} to {times[-1, 0]:g} s."
        )

    durations = edges[:, -1] - edges[:, 0]
    median = np.median(durations[inside]) if inside.any() else 1
    phases_in_order = (np.diff(edges) > 0).all(axis=1)
    regular = phases_in_order & (durations < OUTLIER_RATIO * median) & (durations > median / OUTLIER_RATIO)
    outliers = np.flatnonzero(inside & ~regular)
    if outliers.size:
        notes.append(
            f"{len(outliers)} cycles are far longer or shorter than usual, or lack a phase, and are left out. The "
            f"first is cycle {outliers[0] + 1}."
        )

    edges = edges[inside & regular]
    if len(edges) < MIN_CYCLES:
        problem = " ".join([f"Too few cycles: {len(edges)} can be used, and {MIN_CYCLES} are needed.", *notes])
        raise InputError(f"{problem} Give the times in seconds; the start of the next cycle ends each.")
    if len(edges) < RELIABLE_CYCLES:
        notes.append(f"There are only {len(edges)} cycles, so the synergies and their count are rough.")
    return edges, notes


def normalise_cycles(envelopes: Array, rate: float, edges: Array) -> Array:
    """Cycles x points x channels, normalised in time and amplitude.

    Every phase gets the same number of points, and each channel is divided by the median of its cycles' peaks.

    ``envelopes`` is samples x channels. Each row of ``edges`` has the starts of a cycle's phases, then its end, in
    seconds.
    """
    phase_points = CYCLE_POINTS // (edges.shape[1] - 1)
    point_times = np.array(
        [[np.linspace(*phase, phase_points, endpoint=False) for phase in pairwise(cycle)] for cycle in edges]
    ).reshape(len(edges), -1)
    sample_times = np.arange(len(envelopes)) / rate
    cycles = np.stack([np.interp(point_times, sample_times, channel) for channel in envelopes.T], axis=2)
    peaks = np.median(cycles.max(axis=1), axis=0)
    return np.divide(cycles, peaks, out=np.zeros_like(cycles), where=peaks > 0)
