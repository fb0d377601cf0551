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
    """``layout``, once it is known to be a Layout with one electrode for each column of ``signal``."""
    if not isinstance(layout, Layout):
        raise InputError("This needs a Layout. Get one from read_layout, with a grid code or a CSV file.")
    if len(layout) != signal.shape[1]:
        raise InputError(
            f"The layout has {len(layout)} channels and the recording {signal.shape[1]}. "
            "Give samples x channels, with just the grid's channels."
        )
    return layout


def _check_bad(bad: Iterable[int], channel_count: int) -> list[int]:
    """The indexes of the bad channels in the order given, without repeats. ``bad`` may also be a boolean mask."""
    indexes = np.asarray(list(bad))
    if indexes.dtype == bool and len(indexes) == channel_count:
        indexes = np.flatnonzero(indexes)
    if indexes.size and (indexes.dtype.kind not in "iu" or indexes.min() < 0 or indexes.max() >= channel_count):
        raise InputError(f"Bad channels must be indexes from 0 to {channel_count - 1}, not {indexes.tolist()}.")
    if len(set(indexes.tolist())) == channel_count:
        raise InputError("Every channel is marked bad, so there is nothing to rebuild them from.")
    return list(dict.fromkeys(indexes.tolist()))


def find_bad_channels(
    data: ArrayLike, rate: float, layout: Layout | None = None, method: str = "auto", *, mains: float = 50
) -> BadChannels:
    """Find faulty channels in raw EMG, and name each fault.

    Every check gives a score, ``measure / threshold``, and a channel is flagged if any score reaches 1. ``"auto"``
    checks for a flat channel, dropouts, clipping (saturation), bridged electrodes, low gain, mains (power-line)
    interference, motion artefact and noise. Its thresholds are ratios, so the unit of the data does not matter.

    The other methods are those of Farago and Chan (2023), doi:10.3390/s23104759. ``"interpolation"`` thresholds the
    least percent root-mean-square difference from an adjacent channel, ``100 |x - y| / |y|``. ``"rms"`` thresholds
    low-frequency power, mains power and RMS, and ``"nmi"`` the normalised mutual information with other channels.

    Args:
        data: Samples x channels, in any unit, with NaN where missing.
        rate: Sampling rate in Hz.
        layout: The electrode grid. Without one, ``auto`` runs the checks that need none; ``.notes`` lists the rest.
        method: ``"auto"``, ``"interpolation"``, ``"rms"`` or ``"nmi"``. The last three need a layout and no gaps, and
            do not judge the grid's border.
        mains: Mains frequency in Hz for ``"rms"``. ``auto`` checks both 50 and 60 Hz.

    Returns:
        The flagged channels, with the reason for each and a score for every channel.

    Raises:
        InputError: If the layout does not fit the data, or the method cannot be used on them.

    Warns:
        UserWarning: If a check was skipped, or too many channels are faulty to judge the rest.
        RuntimeWarning: If the layout does not seem to match the wiring.

    Examples:
        >>> import numpy as np
        >>> from scipy.ndimage import gaussian_filter
        >>> import emgtensor as et
        >>> layout = et.Layout(np.arange(32).reshape(8, 4))
        >>> random = np.random.default_rng(0)
        >>> data = gaussian_filter(random.normal(size=(2000, 8, 4)), 1.5, mode="wrap").reshape(2000, 32)
        >>> data += random.normal(0, 0.002, data.shape)
        >>> data[:, 9] += random.normal(0, 0.1, 2000)
        >>> data[:, 20] = 0
        >>> et.find_bad_channels(data, 1000, layout).reasons
        {9: 'noise', 20: 'flat'}
    """
    check_choice("method", method, DETECTORS)
    signal = as_signal(data)
    rate = check_rate(rate)
    if len(signal) < 2:
        raise InputError("One sample says nothing about a channel. Give samples x channels, 0.5 s or more.")

    if method == "auto":
        if layout is not None:
            _check_layout(layout, signal)
        result = fault_detector.detect(signal, rate, layout)
        for note in result.notes:
            warnings.warn(note, RuntimeWarning if note == MISWIRED else UserWarning, stacklevel=2)
        return result

    layout = _check_layout(layout, signal)
    if np.isnan(signal).any() or interior(layout).sum() < 3:
        raise InputError(f"The {method} detector needs no gaps, and 3 channels or more inside the border. Use 'auto'.")
    measure = resolve(DETECTORS[method]["measure"])
    decide = resolve(DETECTORS[method]["decide"])
    options = {"mains": mains} if method == "rms" else {}
    return decide(measure(signal, rate, **options), layout)


def rebuild_channels(
    data: ArrayLike, layout: Layout, bad: Iterable[int], method: str = "auto", *, neighbours: int = 24
) -> Array:
    """Estimate the bad channels of a grid from the others, by spatial interpolation. Their samples are not read.

    Every method is a weighted sum of good channels, ``x_bad(t) = sum_i w_i x_i(t)``. ``"auto"`` is kriging (Matheron
    1963, doi:10.2113/gsecongeo.58.8.1246): ``w = inverse(K) k``, for a spatial covariance that is learned from the good
    channels in each of five frequency bands. The methods of Farago and Chan (2023), doi:10.3390/s23104759, take their
    weights from the electrodes' positions alone.

    Args:
        data: Samples x channels.
        layout: The electrode grid.
        bad: Channel indexes, from 0.
        method: ``"auto"``; the paper's ``"spline"``, ``"cubic"``, ``"linear"`` or ``"nearest"``; or ``"thin_plate"``,
            which is the spline with an affine term.
        neighbours: How many surrounding electrodes are used: 4, 8, 12 or 24. ``auto`` uses all good channels.

    Returns:
        A copy of ``data`` with the bad channels replaced.

    Raises:
        InputError: If the layout does not fit the data, an index is out of range, or every channel is bad.

    Examples:
        >>> import numpy as np
        >>> from scipy.ndimage import gaussian_filter
        >>> import emgtensor as et
        >>> layout = et.Layout(np.arange(32).reshape(8, 4))
        >>> truth = gaussian_filter(np.random.default_rng(0).normal(size=(2000, 8, 4)), 1.5).reshape(2000, 32)
        >>> data = truth.copy()
        >>> data[:, 9] = 0
        >>> rebuilt = et.rebuild_channels(data, layout, [9])
        >>> print(np.corrcoef(rebuilt[:, 9], truth[:, 9])[0, 1] > 0.99)
        True
    """
    if method == "linear":
        method = "planar"
    check_choice("method", method, REBUILDERS)
    check_choice("number of neighbours", neighbours, [4, 8, 12, 24])
    rebuilt = as_signal(data).copy()
    layout = _check_layout(layout, rebuilt)
    targets = _check_bad(bad, rebuilt.shape[1])
    if targets:
        rebuild = resolve(REBUILDERS[method])
        options = {} if method == "auto" else {"neighbours": neighbours}
        rebuilt[:, targets] = rebuild(rebuilt, layout, targets, **options)
    return rebuilt


def rebuild_error(data: ArrayLike, layout: Layout, bad: Iterable[int]) -> Array:
    """Estimate the error that ``rebuild_channels`` makes with its default method.

    Each good channel nearby is predicted from the rest (leave-one-out cross-validation). Its squared error is then
    scaled by the kriging variance at the bad channel over that at the good one (Matheron 1963,
    doi:10.2113/gsecongeo.58.8.1246).

    Args:
        data: Samples x channels. The samples of the bad channels are not read.
        layout: The electrode grid.
        bad: Channel indexes, from 0.

    Returns:
        For each of ``bad``, the RMS error to expect as a share of the true channel's RMS. 0 is perfect, and 1 is no
        better than a flat line.

    Raises:
        InputError: If the layout does not fit the data, an index is out of range, or every channel is bad.

    Examples:
        A corner is harder to rebuild than a channel with neighbours all round.

        >>> import numpy as np
        >>> from scipy.ndimage import gaussian_filter
        >>> import emgtensor as et
        >>> layout = et.Layout(np.arange(32).reshape(8, 4))
        >>> data = gaussian_filter(np.random.default_rng(0).normal(size=(2000, 8, 4)), 1).reshape(2000, 32)
        >>> corner, inside = et.rebuild_error(data, layout, [0, 18])
        >>> print(inside < corner < 1)
        True
    """
    signal = as_signal(data)
    layout = _check_layout(layout, signal)
    targets = _check_bad(bad, signal.shape[1])
    if not targets:
        return np.empty(0)
    return kriging.learn(signal, layout, targets).errors
