"""The public function, and the checks of its arguments."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from emgtensor.channels.packets import unpadded_rows
from emgtensor.completion.api import METHODS
from emgtensor.core.arrays import as_signal, check_rate
from emgtensor.core.errors import InputError, check_choice, suggest
from emgtensor.core.layout import Layout
from emgtensor.core.recording import Recording
from emgtensor.core.signals import looks_like_envelope
from emgtensor.tools.repair.result import UNTREATED, Fault, Repair, State, Workspace
from emgtensor.tools.repair.steps import run_steps

Channels = Iterable[int | str]


def _channel_indexes(channels: Channels, names: list[str], role: str) -> list[int]:
    """Names or indexes as rising indexes without repeats. An error says what ``role`` they were to have."""
    if isinstance(channels, str | int):
        channels = [channels]
    indexes = set()
    for channel in channels:
        if isinstance(channel, str):
            if channel not in names:
                raise InputError(f"There is no channel {channel!r} to take as {role}. {suggest(channel, names)}")
            indexes.add(names.index(channel))
        elif isinstance(channel, int | np.integer) and not isinstance(channel, bool) and 0 <= channel < len(names):
            indexes.add(int(channel))
        else:
            raise InputError(f"Give {role} as names, or as indexes from 0 to {len(names) - 1}, not {channel!r}.")
    return sorted(indexes)


def _check_channel_counts(recording: Recording, layout: Layout | None) -> None:
    """The data, the names and any layout must have the same number of channels."""
    counts = {"names": len(recording.channels)}
    if layout is not None:
        if not isinstance(layout, Layout):
            raise InputError("Give the grid as a Layout. Get one from read_layout, with a grid code or a CSV file.")
        counts["layout"] = len(layout)
    for source, count in counts.items():
        if count != recording.data.shape[1]:
            raise InputError(
                f"The recording has {recording.data.shape[1]} channels, and its {source} {count}. Give samples x "
                "channels, with just the grid's channels if there is a layout."
            )


def _bad_and_keep_indexes(recording: Recording, bad: Channels, keep: Channels) -> tuple[list[int], list[int]]:
    """The channels to rebuild and those to leave alone. ``keep`` overrules the recording's marks, but not ``bad``."""
    names = recording.channels
    bad_indexes = set(_channel_indexes(bad, names, "bad"))
    keep_indexes = set(_channel_indexes(keep, names, "kept"))
    marked_in_recording = {names.index(name) for name in recording.bad if name in names}
    bad_indexes |= marked_in_recording - keep_indexes
    if both := bad_indexes & keep_indexes:
        raise InputError(f"Channel {names[min(both)]!r} is to be both bad and kept. Choose one.")
    if len(bad_indexes) == len(names):
        raise InputError("Every channel is marked bad, so there is nothing to rebuild them from.")
    return sorted(bad_indexes), sorted(keep_indexes)


def _shifted(fault: Fault, samples: int) -> Fault:
    """The fault moved later by ``samples``."""
    return fault._replace(start=fault.start + samples, end=fault.end + samples)


def repair_in_place(
    recording: Recording, layout: Layout | None, bad: Channels, keep: Channels, fill: str, fill_all: bool
) -> Repair:
    """``repair``, but it overwrites the recording's samples, which saves a copy of them."""
    check_choice("fill", fill, METHODS)
    data = recording.data
    names = recording.channels
    rate = check_rate(recording.rate)
    if layout is None:
        layout = recording.layout
    _check_channel_counts(recording, layout)
    bad, keep = _bad_and_keep_indexes(recording, bad, keep)
    if not (np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0)).any():
        raise InputError("The recording holds no signal: every channel is missing or constant.")

    rows = unpadded_rows(data)  # Padding, the rows of zeros at either end, takes no part in the repair.
    states = np.zeros(data.shape, np.uint8)
    work = Workspace(
        data=data[rows],  # Views, so the steps write through to ``data`` and ``states``.
        states=states[rows],
        rate=rate,
        layout=layout,
        is_envelope=looks_like_envelope(data[rows], rate),
        treatable=~np.isin(np.arange(len(names)), [*bad, *keep]),
        draw=fill == "drawn",
    )
    bad_channels, gaps = run_steps(work, names, bad, keep, fill, fill_all)

    # The steps count samples from the end of the padding.
    bad_channels = {channel: _shifted(fault, rows.start) for channel, fault in bad_channels.items()}
    faults = [_shifted(fault, rows.start) for fault in work.faults]
    faults += bad_channels.values()
    for start, end in (0, rows.start), (rows.stop, len(data)):
        if end > start:
            states[start:end][np.isnan(data[start:end])] = State.MISSING
            faults.append(Fault(None, start, end, "padding", UNTREATED))
            work.notes.append(f"Samples {start + 1} to {end} are padding, zero on all channels. They were not checked.")
    faults.sort(key=lambda fault: (fault.start, -1 if fault.channel is None else fault.channel))
    still_bad = tuple(names[channel] for channel, fault in bad_channels.items() if fault.treatment == UNTREATED)
    return Repair(replace(recording, layout=layout, bad=still_bad), states, faults, bad_channels, gaps, work.notes)


def repair(
    recording: Recording,
    layout: Layout | None = None,
    *,
    bad: Channels = (),
    keep: Channels = (),
    fill: str = "auto",
    fill_all: bool = False,
) -> Repair:
    """Find a recording's faults, and treat each where that is expected to leave less error. The input is unchanged.

    Clipped (saturated) samples, dropouts, bursts and motion artefacts are estimated from the channel's surrounding
    samples and the channels most correlated with it, by an autoregressive model. Mains (power-line) hum is fitted by
    least squares and subtracted. Gaps and lost packets are imputed as in ``fill_gaps``. A channel that is still faulty
    throughout is rebuilt by kriging, as in ``rebuild_channels``.

    Args:
        recording: Raw EMG or envelopes, best before any filter.
        layout: The electrode grid, in place of the recording's. Only rebuilding a whole channel needs one.
        bad: Channels to rebuild whatever the detector says, by name or by index from 0, beside ``recording.bad``.
        keep: Channels whose recorded samples stay as they are. Their gaps are still filled.
        fill: The method for gaps, as in ``fill_gaps``. ``"drawn"`` also keeps the amplitude of estimated stretches.
        fill_all: Put placeholders in the gaps that cannot be recovered, which otherwise stay NaN.

    Returns:
        The repaired recording, the ``State`` of every sample, and each fault with its treatment and expected error.

    Raises:
        InputError: If the recording holds no signal, the layout does not fit it, a channel is unknown or both bad and
            kept, or every channel is bad.

    Examples:
        >>> import numpy as np
        >>> from scipy.ndimage import gaussian_filter
        >>> import emgtensor as et
        >>> data = gaussian_filter(np.random.default_rng(0).normal(size=(2000, 4, 4)), 1, mode="wrap").reshape(2000, 16)
        >>> data[:, 5] = 0
        >>> data[:, 10] += np.sin(2 * np.pi * 50 * np.arange(2000) / 1000)
        >>> recording = et.Recording(data, 1000, [f"EMG {number}" for number in range(1, 17)], ["mV"] * 16)
        >>> result = et.repair(recording, et.Layout(np.arange(16).reshape(4, 4)))
        >>> [(fault.channel, fault.kind, fault.treatment) for fault in result.faults]
        [(5, 'flat', 'rebuilt'), (10, 'mains', 'cleaned')]
    """
    if not isinstance(recording, Recording):
        raise InputError(
            "This needs a Recording. Get one from read, or make one: Recording(data, rate, channels, units)."
        )
    copy = replace(recording, data=np.array(as_signal(recording.data), order="C"))
    return repair_in_place(copy, layout, bad, keep, fill, fill_all)
