"""Which columns of a file are EMG, and why."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.units import in_volts, standard_unit
from emgtensor.io import names, plausible
from emgtensor.io.columns import Column

Wanted = str | Iterable[int | str]
SLOWEST = 20  # Hz. Not even an envelope can be followed below this.
SAME_RATE = 1e-4
ASKED, STATED, NAMED, VOLTAGE, UNOPPOSED = (
    "asked for",
    "the file says so",
    "named as EMG",
    "a voltage",
    "nothing speaks against it",
)
GRID_STEP = 4  # Arrays and armbands have a multiple of this many channels.


def _named(columns: list[Column], wanted: Wanted) -> list[int]:
    """Integers are indexes from 0. Text is names, numbers from 1 or ranges such as ``1-8``, with commas between."""
    folded, found = [column.name.casefold() for column in columns], []
    whole = isinstance(wanted, str) and wanted.casefold() in folded
    for item in [wanted] if whole else wanted.split(",") if isinstance(wanted, str) else wanted:
        text = str(item).strip().casefold()
        if not isinstance(item, str):
            found.append(int(text))
        elif text in folded:
            found.append(folded.index(text))
        elif span := re.fullmatch(r"(\d{1,6})(?:\s*-\s*(\d{1,6}))?", text):
            found += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            raise InputError(f"has no channel {item!r}. {suggest(item, [column.name for column in columns])}")
    if not found or min(found) < 0 or max(found) >= len(columns):
        raise InputError(
            f"has {len(columns)} channels, and not all of those asked for. `emgtensor inspect` lists them."
        )
    return list(dict.fromkeys(found))


def abbreviated_list(names: list[str]) -> str:
    return ", ".join(
        name if len(name) < 40 else f"{name[:36]}..." for name in names[:6]
    ) + f" and {len(names) - 6} more" * (len(names) > 6)


def _is_sure(column: Column) -> bool:
    return column.reason in (ASKED, STATED, NAMED)


def _by_name(column: Column) -> Column:
    if column.signal is not None:
        return column._replace(reason=column.reason or (STATED if column.signal else "the file says that it is none"))
    if objection := names.objection(column):
        return column._replace(signal=False, reason=objection)
    reason = NAMED if names.is_named_emg(column) else VOLTAGE if in_volts(column.unit) else UNOPPOSED
    return column._replace(signal=True, reason=reason)


def _beside_emg(columns: list[Column], mixed: bool) -> tuple[list[Column], list[str]]:
    """Where some columns are named as EMG, the others need more than a voltage to count."""
    units = {
        standard_unit(column.unit)
        for column in columns
        if column.signal and _is_sure(column) and (column.rate or SLOWEST) >= SLOWEST
    }
    judged, doubtful = [], []
    for column in columns:
        if units and column.signal and not _is_sure(column) and not names.is_muscle(column):
            if names.OTHER_BIOPOTENTIAL.search(column.name):
                column = column._replace(signal=False, reason="it is named as another biopotential")
            elif mixed or standard_unit(column.unit) not in units:
                column = column._replace(signal=False, reason="others are named as EMG, and it is not")
                doubtful.append(column.name)
        judged.append(column)
    told = (
        f"Left out, as others are named as EMG and they are not: {abbreviated_list(doubtful)}. --channels takes them."
    )
    return judged, [told] * bool(doubtful)


def _at_one_rate(columns: list[Column], asked: bool) -> tuple[list[Column], list[str]]:
    """The fastest of those that are surely EMG sets the rate; else the fastest of all."""
    taken = [column for column in columns if column.signal]
    sure = [column for column in taken if _is_sure(column) and (column.rate or 0) >= SLOWEST]
    rate = max(column.rate or 0 for column in sure or taken)
    unlike = [column for column in taken if column.rate and abs(column.rate / rate - 1) > SAME_RATE]
    if not unlike:
        return columns, []
    told = abbreviated_list([f"{column.name} ({column.rate:g} Hz)" for column in unlike])
    if asked:
        raise InputError(f"has mixed rates, and nothing is resampled: {told} beside {rate:g} Hz. Choose one rate's.")
    left = {column.name for column in unlike}
    judged = [c._replace(signal=False, reason="it has another rate") if c.name in left else c for c in columns]
    return judged, [f"Mixed rates: read the channels at {rate:g} Hz, and left out {told}. --channels picks others."]


def by_header(columns: list[Column], wanted: Wanted | None, mixed: bool) -> tuple[list[Column], list[int], list[str]]:
    """All columns with their reasons, the places of those taken, all at one rate, and notes."""
    if wanted is not None:
        places = _named(columns, wanted)
        columns = [
            c._replace(signal=k in places, reason=ASKED if k in places else "not asked for")
            for k, c in enumerate(columns)
        ]
        return _at_one_rate(columns, asked=True)[0], places, []
    columns, notes = _beside_emg([_by_name(column) for column in columns], mixed)
    if not any(column.signal for column in columns):
        raise InputError(
            f"has no channel that looks like EMG ({abbreviated_list([c.name for c in columns])}). Pass --channels."
        )
    columns, mixed_rates = _at_one_rate(columns, asked=False)
    return columns, [k for k, column in enumerate(columns) if column.signal], notes + mixed_rates


def _is_dead_channel(columns: list[Column], place: int, objections: list[str | None], known: list[bool]) -> bool:
    """Whether a constant column that has no telling name is likely an electrode, and not a setting or label."""
    if in_volts(columns[place].unit):
        return True
    if not columns[place].named:
        at_edge = all(objections[place:]) or all(objections[: place + 1])
        return not at_edge or sum(each in (None, plausible.CONSTANT) for each in objections) % GRID_STEP == 0
    return not any(known)


def by_samples(columns: list[Column], sample: Array) -> tuple[list[Column], list[str]]:
    """Check the columns that were taken against a ``sample`` of their rows."""
    families = Counter(names.family(column.name) for column in columns if column.named)
    known = [_is_sure(c) or (c.named and (names.is_muscle(c) or families[names.family(c.name)] > 1)) for c in columns]
    objections = [plausible.objection(values) for values in sample.T]
    judged, notes = list(columns), []
    for place, (column, objection) in enumerate(zip(columns, objections, strict=True)):
        if objection is None or column.reason in (ASKED, STATED):
            continue
        if objection == plausible.CONSTANT and (known[place] or _is_dead_channel(columns, place, objections, known)):
            if not known[place] and not in_volts(column.unit):
                notes.append(f"{column.name} is constant, and is taken as a dead channel. --channels leaves it out.")
        elif _is_sure(column) or (known[place] and objection == plausible.LABELS and names.is_muscle(column)):
            notes.append(f"{column.name} is named as EMG, but {objection}. --channels leaves it out.")
        else:
            judged[place] = column._replace(signal=False, reason=objection)
            notes.append(f"{column.name} is left out: {objection}. --channels takes it.")
    taken = np.flatnonzero([bool(column.signal) for column in judged])
    if not len(taken):
        if all(objection == plausible.CONSTANT for objection in objections):
            return columns, []
        raise InputError(f"has no channel that looks like EMG. {notes[0]}")
    slow = [judged[k].name for k in taken[plausible.far_smoother(sample[:, taken])] if not _is_sure(judged[k])]
    if slow:
        notes.append(
            f"Far smoother than the rest, so perhaps no EMG: {abbreviated_list(slow)}. --channels leaves them out."
        )
    return judged, notes
