"""The public function, and the checks on what it is given."""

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
from emgtensor.tools.repair.result import LEFT, Fault, Repair, State, Work
from emgtensor.tools.repair.steps import run_steps

Channels = Iterable[int | str]


def _indexes(listed: Channels, names: list[str], what: str) -> list[int]:
    found = []
    for item in [listed] if isinstance(listed, str | int) else listed:
        if isinstance(item, str):
            if item not in names:
                raise InputError(f"There is no channel {item!r} to take as {what}. {suggest(item, names)}")
            found.append(names.index(item))
        elif isinstance(item, int | np.integer) and not isinstance(item, bool) and 0 <= item < len(names):
            found.append(int(item))
        else:
            raise InputError(f"Give {what} as names, or as indexes from 0 to {len(names) - 1}, not {item!r}.")
    return sorted(set(found))


def repair_in_place(
    recording: Recording, layout: Layout | None, bad: Channels, keep: Channels, fill: str, fill_all: bool
) -> Repair:
    """``repair``, on the recording's own samples, which saves a copy of them."""
    check_choice("fill", fill, METHODS)
    data, rate, names = recording.data, check_rate(recording.rate), recording.channels
    layout = recording.layout if layout is None else layout
    if layout is not None and not isinstance(layout, Layout):
        raise InputError("Give the grid as a Layout. Get one from read_layout, with a grid code or a CSV file.")
    for what, count in ("names", len(names)), ("layout", len(names) if layout is None else len(layout)):
        if count != data.shape[1]:
            raise InputError(
                f"The recording has {data.shape[1]} channels, and its {what} {count}. Give samples x channels, with "
                "just the grid's channels if there is a layout."
            )
    bad, keep = _indexes(bad, names, "bad"), _indexes(keep, names, "kept")
    marked = [names.index(name) for name in recording.bad if name in names and names.index(name) not in keep]
    bad = sorted({*bad, *marked})
    if both := set(bad) & set(keep):
        raise InputError(f"Channel {names[min(both)]!r} is to be both bad and kept. Choose one.")
    if len(bad) == len(names):
        raise InputError("Every channel is marked bad, so there is nothing to rebuild them from.")
    if not (np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0)).any():
        raise InputError("The recording holds no signal: every channel is missing or constant.")

    rows, states = unpadded_rows(data), np.zeros(data.shape, np.uint8)
    free = ~np.isin(np.arange(len(names)), [*bad, *keep])
    work = Work(data[rows], states[rows], rate, layout, looks_like_envelope(data[rows], rate), free, fill == "drawn")
    lasting, gaps = run_steps(work, names, bad, keep, fill, fill_all)

    def placed(fault: Fault) -> Fault:
        return fault._replace(start=fault.start + rows.start, end=fault.end + rows.start)

    faults = [placed(fault) for fault in (*work.faults, *lasting.values())]
    for start, end in (0, rows.start), (rows.stop, len(data)):
        if end > start:
            states[start:end][np.isnan(data[start:end])] = State.MISSING
            faults.append(Fault(None, start, end, "padding", LEFT))
            work.notes.append(f"Samples {start + 1} to {end} are padding, zero on all channels. They were not checked.")
    faults.sort(key=lambda fault: (fault.start, -1 if fault.channel is None else fault.channel))
    bad_channels = {channel: placed(fault) for channel, fault in lasting.items()}
    still_bad = tuple(names[channel] for channel, fault in lasting.items() if fault.treatment == LEFT)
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
    """Find a recording's faults, and mend each where that is expected to leave less error. The input is unchanged.

    Args:
        recording: Raw EMG or envelopes, best before any filter.
        layout: The electrode grid, in place of the recording's own. Only rebuilding a whole channel needs one.
        bad: Channels to rebuild whatever the detector says, by name or by index from 0, beside the recording's own.
        keep: Channels whose recorded samples stay as they are. Their gaps are still filled.
        fill: The method for gaps, as in ``fill_gaps``. ``"drawn"`` also keeps the amplitude of estimated stretches.
        fill_all: Put placeholders in the gaps that cannot be recovered, which otherwise stay NaN.
    """
    if not isinstance(recording, Recording):
        raise InputError(
            "This needs a Recording. Get one from read, or make one: Recording(data, rate, channels, units)."
        )
    copy = replace(recording, data=np.array(as_signal(recording.data), order="C"))
    return repair_in_place(copy, layout, bad, keep, fill, fill_all)
