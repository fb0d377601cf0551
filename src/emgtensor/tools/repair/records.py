"""The records that go beside a repaired recording."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

import numpy as np

from emgtensor import __version__
from emgtensor.core.arrays import Array
from emgtensor.core.parallel import equal_blocks
from emgtensor.core.units import standard_unit
from emgtensor.io.writing import FormatCapacity
from emgtensor.tools.repair.result import UNTREATED, Fault, Repair, State

FORMAT = 2  # It keeps every field of format 1, and adds the faults, the start, the events and two states.
STATE_NAMES = [state.name.lower() for state in State]
BLOCK_SAMPLES = 65_536  # States are counted a block at a time, to save memory.


class ChannelRow(TypedDict):
    """A row of a BIDS channels.tsv."""

    name: str
    type: str
    units: str
    sampling_frequency: float
    status: str
    status_description: str


class BadChannelRow(TypedDict):
    """A channel that is bad throughout, counted from 1. It has an ``expected_error`` only if it was rebuilt."""

    channel: int
    name: str
    reason: str
    expected_error: float | None


class FaultRow(TypedDict):
    """A fault. ``channel`` counts from 1, and is None for all channels.

    ``first`` and ``last`` are samples from 1, both included. ``start`` and ``end`` are seconds from the first sample.
    """

    channel: int | None
    name: str
    first: int
    last: int
    start: float
    end: float
    kind: str
    treatment: str
    expected_error: float | None


class GapRow(TypedDict):
    """One kind of gap: how many samples it has, and how they were imputed."""

    kind: str
    samples: int
    method: str
    expected_error: float | None
    recoverable: bool


class RepairRecord(TypedDict):
    """The JSON record of a repair. ``emgtensor`` is the version, and ``samples`` the count of each state."""

    format: int
    emgtensor: str
    bad_channels: list[BadChannelRow]
    faults: list[FaultRow]
    gaps: list[GapRow]
    samples: dict[str, int]
    notes: list[str]
    start: str | None
    events: list[dict[str, float | str]]


def write_estimates(repair: Repair, path: Path) -> None:
    """Write a CSV file with a row for each run of one channel's samples in one ``State`` other than ``RECORDED``.

    Channels and samples count from 1, and ``first`` and ``last`` are both included.
    """
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("channel,first,last,state\n")
        for channel in range(repair.states.shape[1]):
            states = np.ascontiguousarray(repair.states[:, channel])
            changes = np.flatnonzero(states[1:] != states[:-1]) + 1
            starts = np.r_[0, changes]
            ends = np.r_[changes, len(states)]
            runs = np.column_stack([starts + 1, ends, states[starts]])
            for first, last, state in runs[states[starts] != State.RECORDED].tolist():
                file.write(f"{channel + 1},{first},{last},{STATE_NAMES[state]}\n")


def describe_faults(faults: list[Fault]) -> str:
    """Faults in a few words.

    >>> describe_faults([Fault(0, 0, 9, "dropout", "estimated"), Fault(0, 20, 29, "dropout", "estimated")])
    'dropout (2 times); estimated'
    """
    counts = Counter((fault.kind, fault.treatment) for fault in faults)
    descriptions = []
    for (kind, treatment), count in counts.items():
        subject = f"{kind} ({count} times)" if count > 1 else kind
        outcome = "rebuilt from the other channels" if treatment == "rebuilt" else treatment
        descriptions.append(f"{subject}; {outcome}")
    return ". ".join(descriptions)


def faults_by_channel(repair: Repair) -> dict[int | None, list[Fault]]:
    """The faults by channel index, in rising order, after those that hit all channels at once (key None).

    In a channel's list, the fault that makes it bad throughout comes first.
    """
    faults: dict[int | None, list[Fault]] = {channel: [fault] for channel, fault in repair.bad.items()}
    for fault in repair.faults:
        if fault not in repair.bad.values():
            faults.setdefault(fault.channel, []).append(fault)
    channels = sorted(faults, key=lambda channel: -1 if channel is None else channel)
    return {channel: faults[channel] for channel in channels}


def _bids_type(name: str, is_emg: bool) -> str:
    """A channel's BIDS type, as far as its name shows it. ``is_emg`` says whether it was read as EMG."""
    if not is_emg and re.search(r"trig|status|sync", name, re.IGNORECASE):
        return "TRIG"
    for channel_type in "EEG", "ECG", "EOG":
        if channel_type in name.upper():
            return channel_type
    return "EMG" if is_emg else "MISC"


def channel_table(repair: Repair, file_contents: FormatCapacity) -> Iterator[ChannelRow]:
    """The rows of a BIDS channels.tsv: every channel of the written file, EMG first, under its name there.

    A rebuilt channel stays bad, because it is not a measurement. One that was repaired in places is good.
    """
    recording = repair.recording
    faults = faults_by_channel(repair)
    signals = [(name, unit, recording.rate) for name, unit in zip(recording.channels, recording.units, strict=True)]
    signals += [(other.name, other.unit, other.rate) for other in file_contents.others]
    for channel, (name_in_file, (name, unit, rate)) in enumerate(zip(file_contents.names, signals, strict=True)):
        is_emg = channel < len(recording.channels)
        status = "n/a"
        if is_emg:
            status = "bad" if channel in repair.bad else "good"
        yield ChannelRow(
            name=name_in_file,
            type=_bids_type(name, is_emg),
            units=standard_unit(unit) or "n/a",
            sampling_frequency=rate,
            status=status,
            status_description=describe_faults(faults.get(channel, [])) or "n/a",
        )


def _fault_row(fault: Fault, repair: Repair) -> FaultRow:
    """A fault for the JSON record, where channels and samples count from 1 and the last sample is included."""
    return FaultRow(
        channel=None if fault.channel is None else fault.channel + 1,
        name="all channels" if fault.channel is None else repair.recording.channels[fault.channel],
        first=fault.start + 1,
        last=fault.end,
        start=fault.start / repair.recording.rate,
        end=fault.end / repair.recording.rate,
        kind=fault.kind,
        treatment=fault.treatment,
        expected_error=fault.expected_error,
    )


def _count_states(states: Array) -> dict[str, int]:
    """The number of samples in each state, by its name."""
    counts = np.zeros(len(State), int)
    for block in equal_blocks(len(states), BLOCK_SAMPLES):
        counts += np.bincount(states[block.core].ravel(), minlength=len(State))
    return dict(zip(STATE_NAMES, counts.tolist(), strict=True))


def summarise_repair(repair: Repair) -> RepairRecord:
    """The account of a repair in plain values, for the JSON record and the page."""
    bad = [
        BadChannelRow(
            channel=channel + 1,
            name=repair.recording.channels[channel],
            reason=fault.kind,
            expected_error=None if fault.treatment == UNTREATED else fault.expected_error,
        )
        for channel, fault in repair.bad.items()
    ]
    gaps = [
        GapRow(
            kind=gap.kind,
            samples=gap.samples,
            method=gap.method,
            expected_error=None if np.isnan(gap.expected_error) else gap.expected_error,
            recoverable=gap.recoverable,
        )
        for gap in repair.gaps
    ]
    return RepairRecord(
        format=FORMAT,
        emgtensor=__version__,
        bad_channels=bad,
        faults=[_fault_row(fault, repair) for fault in repair.faults],
        gaps=gaps,
        samples=_count_states(repair.states),
        notes=repair.notes,
        start=repair.recording.start.isoformat() if repair.recording.start else None,
        events=[event._asdict() for event in repair.recording.events],
    )
