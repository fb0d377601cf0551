"""The records that go beside a repaired recording."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

import numpy as np

from emgtensor import __version__
from emgtensor.core.parallel import equal_blocks
from emgtensor.core.units import standard_unit
from emgtensor.io.writing import FormatHolds
from emgtensor.tools.repair.result import LEFT, Fault, Repair, State

FORMAT = 2  # It keeps every field of format 1, and adds the faults, the start, the events and two states.
STATE_NAMES = [state.name.lower() for state in State]
ROWS = 65_536


class Channel(TypedDict):
    """A row of a BIDS channels.tsv."""

    name: str
    type: str
    units: str
    sampling_frequency: float
    status: str
    status_description: str


class BadChannel(TypedDict):
    channel: int
    name: str
    reason: str
    expected_error: float | None


class Listed(TypedDict):
    """A fault. ``channel`` is None for all, and ``start`` and ``end`` are seconds from the first sample."""

    channel: int | None
    name: str
    first: int
    last: int
    start: float
    end: float
    kind: str
    treatment: str
    expected_error: float | None


class GapKind(TypedDict):
    kind: str
    samples: int
    method: str
    expected_error: float | None
    recoverable: bool


class Summary(TypedDict):
    format: int
    emgtensor: str
    bad_channels: list[BadChannel]
    faults: list[Listed]
    gaps: list[GapKind]
    samples: dict[str, int]
    notes: list[str]
    start: str | None
    events: list[dict[str, float | str]]


def write_estimates(repair: Repair, path: Path) -> None:
    """A row for each run of samples that is not as recorded. Channels and samples count from 1; both ends belong."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("channel,first,last,state\n")
        for channel in range(repair.states.shape[1]):
            states = np.ascontiguousarray(repair.states[:, channel])
            edges = np.r_[0, np.flatnonzero(states[1:] != states[:-1]) + 1, len(states)]
            changed = np.flatnonzero(states[edges[:-1]] != State.RECORDED)
            runs = np.column_stack([edges[changed] + 1, edges[changed + 1], states[edges[changed]]]).tolist()
            file.writelines(f"{channel + 1},{first},{last},{STATE_NAMES[state]}\n" for first, last, state in runs)


def describe_faults(faults: list[Fault]) -> str:
    """Faults in a few words.

    >>> describe_faults([Fault(0, 0, 9, "dropout", "estimated"), Fault(0, 20, 29, "dropout", "estimated")])
    'dropout (2 times); estimated'
    """
    counts = Counter((fault.kind, fault.treatment) for fault in faults)
    words = [(kind + f" ({count} times)" * (count > 1), done) for (kind, done), count in counts.items()]
    return ". ".join(f"{kind}; {done}{' from the other channels' * (done == 'rebuilt')}" for kind, done in words)


def by_channel(repair: Repair) -> dict[int | None, list[Fault]]:
    """A fault that lasts throughout comes first."""
    found: dict[int | None, list[Fault]] = {channel: [fault] for channel, fault in repair.bad.items()}
    for fault in repair.faults:
        if fault not in repair.bad.values():
            found.setdefault(fault.channel, []).append(fault)
    return dict(sorted(found.items(), key=lambda item: -1 if item[0] is None else item[0]))


def _bids_type(name: str, default: str) -> str:
    if re.search(r"trig|status|sync", name, re.IGNORECASE) and default != "EMG":
        return "TRIG"
    return next((kind for kind in ("EEG", "ECG", "EOG") if kind in name.upper()), default)


def channel_table(repair: Repair, held: FormatHolds) -> Iterator[Channel]:
    """Every channel of the written file, under its name there.

    A rebuilt channel stays bad, because it is not a measurement. One that was mended in places is good.
    """
    recording, faults = repair.recording, by_channel(repair)
    described = [(name, unit, recording.rate) for name, unit in zip(recording.channels, recording.units, strict=True)]
    described += [(other.name, other.unit, other.rate) for other in held.others]
    for channel, (label, (name, unit, rate)) in enumerate(zip(held.names, described, strict=True)):
        is_emg = channel < len(recording.channels)
        yield Channel(
            name=label,
            type=_bids_type(name, "EMG" if is_emg else "MISC"),
            units=standard_unit(unit) or "n/a",
            sampling_frequency=rate,
            status="bad" if channel in repair.bad else "good" if is_emg else "n/a",
            status_description=describe_faults(faults.get(channel, [])) or "n/a",
        )


def _listed(fault: Fault, repair: Repair) -> Listed:
    return Listed(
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


def summarise_repair(repair: Repair) -> Summary:
    bad = [
        BadChannel(
            channel=channel + 1,
            name=repair.recording.channels[channel],
            reason=fault.kind,
            expected_error=None if fault.treatment == LEFT else fault.expected_error,
        )
        for channel, fault in repair.bad.items()
    ]
    gaps = [
        GapKind(
            kind=each.kind,
            samples=each.samples,
            method=each.method,
            expected_error=None if np.isnan(each.expected_error) else each.expected_error,
            recoverable=each.recoverable,
        )
        for each in repair.gaps
    ]
    parts = equal_blocks(len(repair.states), ROWS)
    counts = np.sum([np.bincount(repair.states[part.core].ravel(), minlength=len(State)) for part in parts], axis=0)
    return Summary(
        format=FORMAT,
        emgtensor=__version__,
        bad_channels=bad,
        faults=[_listed(fault, repair) for fault in repair.faults],
        gaps=gaps,
        samples=dict(zip(STATE_NAMES, counts.tolist(), strict=True)),
        notes=repair.notes,
        start=repair.recording.start.isoformat() if repair.recording.start else None,
        events=[event._asdict() for event in repair.recording.events],
    )
