"""From a recording of a cyclic task, and the times of its cycles, to envelopes on a common time and scale."""

from itertools import pairwise

import numpy as np
from scipy import signal

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.signals import band_pass

POINTS = 200  # In a cycle, shared equally among its phases.
FEWEST, FEW = 3, 10  # Cycles.
ODD = 1.5  # A cycle this many times longer or shorter than the median is a pause, or has lost or gained an event.


def linear_envelope(data: Array, rate: float, cutoff: float) -> Array:
    """Band-passed, rectified, and low-passed without delay."""
    if not 0 < cutoff < rate / 2:
        raise InputError(f"The envelope's cut-off, {cutoff:g} Hz, must lie below half the rate of {rate:g} Hz.")
    sections = signal.butter(4, cutoff, fs=rate, output="sos")
    return signal.sosfiltfilt(sections, np.abs(band_pass(data, rate)), axis=0).clip(0)


def usable_cycles(times: Array, seconds: float) -> tuple[Array, list[str]]:
    """Each row of ``times`` has the start of a cycle, and of its later phases. The next row's start ends it.

    Returns cycles x (phases + 1) edges, and notes on those left out.
    """
    edges = np.column_stack([times[:-1], times[1:, 0]])
    inside = (edges[:, 0] >= 0) & (edges[:, -1] <= seconds)
    notes, span = (
        [],
        f"The recording lasts {seconds:g} s, and the cycles run from {times[0, 0]:g} to {times[-1, 0]:g} s.",
    )
    if not inside.all():
        notes.append(f"{np.sum(~inside)} of {len(edges)} cycles lie outside the recording, and are left out. {span}")
    lengths = edges[:, -1] - edges[:, 0]
    usual = np.median(lengths[inside]) if inside.any() else 1
    regular = (np.diff(edges) > 0).all(axis=1) & (lengths < ODD * usual) & (lengths > usual / ODD)
    if (odd := np.flatnonzero(inside & ~regular)).size:
        notes.append(
            f"{len(odd)} cycles are far longer or shorter than usual, or lack a phase, and are left out. The "
            f"first is cycle {odd[0] + 1}."
        )
    edges = edges[inside & regular]
    if len(edges) < FEWEST:
        told = " ".join([f"Too few cycles: {len(edges)} can be used, and {FEWEST} are needed.", *notes])
        raise InputError(f"{told} Give the times in seconds; the start of the next cycle ends each.")
    if len(edges) < FEW:
        notes.append(f"There are only {len(edges)} cycles, so the synergies and their count are rough.")
    return edges, notes


def in_cycles(envelopes: Array, rate: float, edges: Array) -> Array:
    """Cycles x points x channels. Each channel is divided by the median of its cycles' peaks."""
    points, seconds = POINTS // (edges.shape[1] - 1), np.arange(len(envelopes)) / rate
    at = np.array([[np.linspace(*phase, points, endpoint=False) for phase in pairwise(cycle)] for cycle in edges])
    cycles = np.stack([np.interp(at.reshape(len(edges), -1), seconds, channel) for channel in envelopes.T], axis=2)
    peaks = np.median(cycles.max(axis=1), axis=0)
    return np.divide(cycles, peaks, out=np.zeros_like(cycles), where=peaks > 0)
