"""Which columns of a file are signal."""

import re
from collections.abc import Iterable

from emgtensor.errors import InputError, suggest
from emgtensor.io.columns import NO_UNIT, VOLTS, Column

Wanted = str | Iterable[int | str]
_BIOPOTENTIAL = re.compile(r"e[mecokx]g", re.IGNORECASE)
_NOT_SIGNAL = re.compile(
    r"(?<![a-z])(?:time\w*|clock|date|sample[ _]?(?:index|number|no|count)|samples?$|index|idx|frames?|sub ?frame"
    r"|n?seq\w*|count(?:er)?|packet\w*|marker\w*|events?|trig(?:ger)?s?|sync|status|labels?|class|(?:re)?stimulus"
    r"|(?:re)?repetition|acc(?:el\w*)?[xyz]?|gyro?(?:scope)?[xyz]?|mag(?:net\w*)?[xyz]?|quat\w*|angle|roll|pitch|yaw"
    r"|gonio\w*|force|torque|moment|cop[xyz]?|[fm][xy]|glove|resp\w*|temp|temperature|eda|battery|other|not used"
    r"|activity|digital|annotations?)(?![a-z])",
    re.IGNORECASE,
)
_FINGER = re.compile(r"index.+(?:flex|ext|finger)|(?:flex|ext).+index|finger", re.IGNORECASE)
_MOTION = re.compile(r"(?<![a-z])(?:acc|gyro?|mag)(?![a-z])", re.IGNORECASE)


def is_signal(column: Column) -> bool:
    """A voltage, or of unknown unit, and not named like a counter, a clock or a motion sensor."""
    if column.signal is not None:
        return column.signal
    if column.unit and not re.fullmatch(f"{VOLTS}|{NO_UNIT}", column.unit, re.IGNORECASE):
        return bool(_BIOPOTENTIAL.search(column.name)) and column.unit.startswith("%")
    if _BIOPOTENTIAL.search(column.name) and not _MOTION.search(column.name):
        return True
    return not _NOT_SIGNAL.search(column.name) or bool(_FINGER.search(column.name))


def _named(columns: list[Column], wanted: Wanted) -> list[int]:
    """Integers are indexes from 0. Text is names, numbers from 1 or ranges such as ``1-8``, with commas between."""
    names, found = [column.name.casefold() for column in columns], []
    whole = isinstance(wanted, str) and wanted.casefold() in names
    for item in [wanted] if whole else wanted.split(",") if isinstance(wanted, str) else wanted:
        text = str(item).strip().casefold()
        if not isinstance(item, str):
            found.append(int(text))
        elif text in names:
            found.append(names.index(text))
        elif span := re.fullmatch(r"(\d{1,6})(?:\s*-\s*(\d{1,6}))?", text):
            found += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            raise InputError(f"has no channel {item!r}. {suggest(item, [column.name for column in columns])}")
    if not found or min(found) < 0 or max(found) >= len(columns):
        raise InputError(
            f"has {len(columns)} channels, and not all of those asked for. `emgtensor inspect` lists them."
        )
    return list(dict.fromkeys(found))


def some(names: list[str]) -> str:
    return ", ".join(
        name if len(name) < 40 else f"{name[:36]}..." for name in names[:6]
    ) + f" and {len(names) - 6} more" * (len(names) > 6)


def choose(columns: list[Column], wanted: Wanted | None) -> tuple[list[Column], list[str]]:
    """The chosen columns, all at one rate, and notes on those left out."""
    places = [k for k, each in enumerate(columns) if is_signal(each)] if wanted is None else _named(columns, wanted)
    if not places:
        raise InputError(f"has no channel that looks like EMG ({some([c.name for c in columns])}). Pass --channels.")
    notes, fastest = [], max(columns[k].rate or 0 for k in places)
    slower = [k for k in places if (columns[k].rate or fastest) < fastest * (1 - 1e-4)]
    told = some([f"{columns[k].name} ({columns[k].rate:g} Hz)" for k in slower])
    if slower and wanted is not None:
        raise InputError(f"has mixed rates, and nothing is resampled: {told} beside {fastest:g} Hz. Choose one rate's.")
    if slower:
        notes.append(f"Mixed rates: read the channels at {fastest:g} Hz, and left out {told}. --channels picks others.")
    if wanted is None and (others := [each.name for k, each in enumerate(columns) if k not in places]):
        notes.append(f"Not taken as signal: {some(others)}.")
    return [columns[k] for k in places if k not in slower], notes
