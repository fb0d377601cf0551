"""Sample sheets: which file, or part of one, is which repetition of which movement."""

import math
import re
import unicodedata
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from emgtensor.core.errors import InputError, suggest
from emgtensor.io.numbers import parse_number
from emgtensor.io.rows import read_records

REQUIRED_COLUMNS = ["file", "subject", "movement", "repetition"]
OPTIONAL_COLUMNS = ["start", "end", "environment", "rate"]
NORMAL_ENVIRONMENTS = ("", "air", "dry")  # Other words for "normal".
OVERLAP_TOLERANCE = 0.01  # Seconds, by which rounded times may cross.
LONGEST_SLUG = 40  # Characters, before any hash.


class Entry(NamedTuple):
    """A row of a sample sheet: one repetition of one movement.

    Attributes:
        file: The absolute path of the recording.
        subject: The person.
        movement: The movement or gesture.
        repetition: Its number.
        start: Seconds from the file's first sample; None for the start of the file.
        end: Seconds from the file's first sample; None for the end of the file.
        environment: The condition of recording, in lower case; ``normal`` unless the sheet says.
        rate: The sampling rate in Hz, if the sheet gives one.
    """

    file: str
    subject: str
    movement: str
    repetition: int
    start: float | None
    end: float | None
    environment: str
    rate: float | None


def slug(name: str) -> str:
    """A name that is safe in paths and commands. One that had to change gets a short hash, so that none collide.

    >>> slug("P01"), slug("../Zoë $(x)")[:-6]
    ('P01', 'Zoe-x-')
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    safe = "-".join(re.findall(r"[A-Za-z0-9_]+", letters))[:LONGEST_SLUG]
    if safe == name:
        return name
    short_hash = sha256(name.encode()).hexdigest()[:6]
    return f"{safe}-{short_hash}".lstrip("-")


def _folded(text: str) -> str:
    """The text without differences of letter case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _number_in(record: dict[str, str], column: str) -> float | None:
    """The number in a column of the record, which may not be negative; None where the cell is empty."""
    cell = record[column]
    has_thousands_mark = column == "rate" and re.fullmatch(r"\d{1,2}[.,]\d{3}", cell)  # No EMG is sampled at 1.259 Hz.
    digits = re.sub("[.,]", "", cell) if has_thousands_mark else cell
    value = parse_number(digits, decimal_comma="," in cell)
    if value is None or value < 0 or math.isinf(value) or (column == "repetition" and not value.is_integer()):
        expected = {"repetition": "a whole number", "rate": "a number of Hz"}.get(column, "a number of seconds")
        raise InputError(f"the {column} is {cell[:30]!r}. Give {expected}, not below zero.")
    return None if math.isnan(value) else value


def _find_file(name: str, folder: Path) -> Path:
    """The absolute path of a file named from the sheet's folder. Windows allows backslashes, and any letter case."""
    if (folder / name).is_file():
        return (folder / name).absolute()
    path = folder / name.replace("\\", "/")
    siblings = [file for file in path.parent.iterdir() if file.is_file()] if path.parent.is_dir() else []
    matches = [file for file in siblings if _folded(file.name) == _folded(path.name)]
    if len(matches) == 1:
        return matches[0].absolute()
    suggestion = suggest(path.name, [file.name for file in siblings]) if siblings else ""
    hint = suggestion if suggestion.startswith("Did") else ""  # A close match helps; a list of the folder does not.
    raise InputError(f"{path} does not exist. Paths start at the sheet's folder. {hint}")


def _check_no_overlap(line_numbers: dict[Entry, int], path: Path) -> None:
    """Refuse samples that are in two repetitions: they would be tested on after they had been trained on.

    ``line_numbers`` has each row's line in the sample sheet at ``path``.
    """
    latest_in_file: dict[tuple[int, int], Entry] = {}
    for entry in sorted(line_numbers, key=lambda entry: entry.start or 0):
        status = Path(entry.file).stat()
        file_identity = status.st_dev, status.st_ino  # The same under any name or link.
        previous = latest_in_file.get(file_identity)
        if previous and (previous.end is None or previous.end > (entry.start or 0) + OVERLAP_TOLERANCE):
            first, second = sorted((line_numbers[previous], line_numbers[entry]))
            raise InputError(
                f"{path}, lines {first} and {second}: both hold the same samples of {Path(entry.file).name}. "
                "Give each repetition a file of its own, or a start and an end that do not overlap."
            )
        latest_in_file[file_identity] = entry


def read_sheet(path: Path) -> list[Entry]:
    """The rows of a sample sheet. Names that differ only in letter case are one name, spelt as it first appears."""
    line_numbers: dict[Entry, int] = {}
    subject_spellings: dict[str, str] = {}
    movement_spellings: dict[str, str] = {}
    trials = set()
    for line, record in read_records(path, REQUIRED_COLUMNS, OPTIONAL_COLUMNS):
        subject = subject_spellings.setdefault(_folded(record["subject"]), record["subject"])
        movement = movement_spellings.setdefault(_folded(record["movement"]), record["movement"])
        environment = _folded(record["environment"])
        if environment in NORMAL_ENVIRONMENTS:
            environment = "normal"
        try:
            repetition = _number_in(record, "repetition")
            start = _number_in(record, "start")
            end = _number_in(record, "end")
            rate = _number_in(record, "rate")
            if end is not None and end <= (start or 0):
                raise InputError(f"the end, {end:g} s, is not after the start. Give both in seconds.")
            trial = subject, movement, repetition, environment
            if trial in trials:
                raise InputError(
                    f"repetition {repetition:g} of {movement!r} by {subject!r} is listed twice. Renumber it."
                )
            trials.add(trial)
            file = str(_find_file(record["file"], path.parent))
        except (InputError, OSError) as error:
            raise InputError(f"{path}, line {line}: {error}".strip()) from None
        entry = Entry(file, subject, movement, int(repetition or 0), start, end, environment, rate)
        line_numbers[entry] = line
    if not line_numbers:
        raise InputError(f"{path}: has a header and no rows. Add a line for each repetition.")
    _check_no_overlap(line_numbers, path)
    return list(line_numbers)
