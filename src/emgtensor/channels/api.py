"""The public functions for bad channels."""

import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.channels import fault_detector, kriging
from emgtensor.channels.neighbours import MISWIRED, interior
from emgtensor.channels.registry import DETECTORS, REBUILDERS
from emgtensor.channels.result import BadChannels
from emgtensor.core.arrays import Array, as_signal, check_rate
from emgtensor.core.errors import InputError, check_choice
from emgtensor.core.layout import Layout
from emgtensor.core.lookup import resolve


def _check_layout(layout: Layout | None, signal: Array) -> Layout:
    if not isinstance(layout, Layout):
        raise InputError("This needs a Layout. Get one from read_layout, with a grid code or a CSV file.")
    if len(layout) != signal.shape[1]:
        raise InputError(
            f"The layout has {len(layout)} channels and the recording {signal.shape[1]}. "
            "Give samples x channels, with just the grid's channels."
        )
    return layout


def _check_bad(bad: Iterable[int], channels: int) -> list[int]:
    listed = np.asarray(list(bad))
    if listed.dtype == bool and len(listed) == channels:
        listed = np.flatnonzero(listed)
    if listed.size and (listed.dtype.kind not in "iu" or listed.min() < 0 or listed.max() >= channels):
        raise InputError(f"Bad channels must be indexes from 0 to {channels - 1}, not {listed.tolist()}.")
    if len(set(listed.tolist())) == channels:
        raise InputError("Every channel is marked bad, so there is nothing to rebuild them from.")
    return list(dict.fromkeys(listed.tolist()))


def find_bad_channels(
    data: ArrayLike, rate: float, layout: Layout | None = None, method: str = "auto", *, mains: float = 50
) -> BadChannels:
    """Find faulty channels in raw EMG, and name each fault.

    Args:
        data: Samples x channels, in any unit, with NaN where missing.
        rate: Sampling rate in Hz.
        layout: The electrode grid. Without one, ``auto`` runs the checks that need none; ``.notes`` lists the rest.
        method: ``"auto"``, or the ``"interpolation"``, ``"rms"`` or ``"nmi"`` detector of Farago and Chan (2023).
            Those three need a layout and no gaps, and do not judge the grid's border.
        mains: Mains frequency in Hz for ``"rms"``. ``auto`` checks both 50 and 60 Hz.

    Warns when a check was skipped, or the layout does not seem to match the wiring.
    """
    check_choice("method", method, DETECTORS)
    signal, rate = as_signal(data), check_rate(rate)
    if len(signal) < 2:
        raise InputError("One sample says nothing about a channel. Give samples x channels, 0.5 s or more.")
    if method == "auto":
        found = fault_detector.detect(signal, rate, None if layout is None else _check_layout(layout, signal))
        for note in found.notes:
            warnings.warn(note, RuntimeWarning if note == MISWIRED else UserWarning, stacklevel=2)
        return found
    layout = _check_layout(layout, signal)
    if np.isnan(signal).any() or interior(layout).sum() < 3:
        raise InputError(f"The {method} detector needs no gaps, and 3 channels or more inside the border. Use 'auto'.")
    measure, decide = resolve(DETECTORS[method]["measure"]), resolve(DETECTORS[method]["decide"])
    return decide(measure(signal, rate, **({"mains": mains} if method == "rms" else {})), layout)


def rebuild_channels(
    data: ArrayLike, layout: Layout, bad: Iterable[int], method: str = "auto", *, neighbours: int = 24
) -> Array:
    """A copy of ``data`` in which the ``bad`` channels are estimated from the others. Their own samples are not read.

    Args:
        data: Samples x channels.
        layout: The electrode grid.
        bad: Channel indexes, from 0.
        method: ``"auto"``, or the paper's ``"spline"``, ``"cubic"``, ``"linear"`` or ``"nearest"``.
        neighbours: 4, 8, 12 or 24, for the paper's methods.
    """
    method = "planar" if method == "linear" else method
    check_choice("method", method, REBUILDERS)
    check_choice("number of neighbours", neighbours, [4, 8, 12, 24])
    repaired = as_signal(data).copy()
    layout, targets = _check_layout(layout, repaired), _check_bad(bad, repaired.shape[1])
    if targets:
        options = {} if method == "auto" else {"neighbours": neighbours}
        repaired[:, targets] = resolve(REBUILDERS[method])(repaired, layout, targets, **options)
    return repaired


def rebuild_error(data: ArrayLike, layout: Layout, bad: Iterable[int]) -> Array:
    """For each of ``bad``, the RMS error to expect from ``rebuild_channels``, as a share of the true channel's RMS.

    It comes from rebuilding the good channels nearby.
    """
    signal = as_signal(data)
    layout, targets = _check_layout(layout, signal), _check_bad(bad, signal.shape[1])
    return kriging.learn(signal, layout, targets).errors if targets else np.empty(0)
