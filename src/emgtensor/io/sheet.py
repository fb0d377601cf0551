"""Sample sheets: which file, or part of one, is which repetition of which movement."""

import math
import re
import unicodedata
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from emgtensor.core.errors import InputError, suggest
from emgtensor.io.numbers import number
from emgtensor.io.rows import read_records

REQUIRED, OPTIONAL = ["file", "subject", "movement", "repetition"], ["start", "end", "environment", "rate"]
OVERLAP = 0.01  # Seconds, by which rounded times may cross.


class Entry(NamedTuple):
    """``start`` and ``end`` are seconds from the file's first sample."""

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
    safe = "-".join(re.findall(r"[A-Za-z0-9_]+", letters))[:40]
    return safe if safe == name else f"{safe}-{sha256(name.encode()).hexdigest()[:6]}".lstrip("-")


def _quantity(record: dict[str, str], name: str) -> float | None:
    thousands = name == "rate" and re.fullmatch(r"\d{1,2}[.,]\d{3}", record[name])  # No EMG is sampled at 1.259 Hz.
    value = number(re.sub("[.,]", "", record[name]) if thousands else record[name], "," in record[name])
    if value is None or value < 0 or math.isinf(value) or (name == "repetition" and not value.is_integer()):
        wanted = {"repetition": "a whole number", "rate": "a number of Hz"}.get(name, "a number of seconds")
        raise InputError(f"the {name} is {record[name][:30]!r}. Give {wanted}, not below zero.")
    return None if math.isnan(value) else value


def _file(name: str, folder: Path) -> Path:
    """Relative to the sheet. A sheet from Windows may have backslashes, and any letter case."""
    path = folder / name
    if not path.is_file():
        path = folder / name.replace("\\", "/")
        beside = [each for each in path.parent.iterdir() if each.is_file()] if path.parent.is_dir() else []
        alike = [each for each in beside if _folded(each.name) == _folded(path.name)]
        if len(alike) != 1:
            hint = suggest(path.name, [each.name for each in beside]) if len(beside) > 0 else ""
            raise InputError(
                f"{path} does not exist. Paths start at the sheet's folder. {hint * hint.startswith('Did')}"
            )
        return alike[0].absolute()
    return path.absolute()


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _check_apart(lines: dict[Entry, int], path: Path) -> None:
    """Samples that are in two repetitions would be tested on after they had been trained on."""
    last: dict[tuple[int, int], Entry] = {}
    for entry in sorted(lines, key=lambda entry: entry.start or 0):
        status = Path(entry.file).stat()
        before = last.get(file := (status.st_dev, status.st_ino))
        if before and (before.end is None or before.end > (entry.start or 0) + OVERLAP):
            first, second = sorted((lines[before], lines[entry]))
            raise InputError(
                f"{path}, lines {first} and {second}: both hold the same samples of {Path(entry.file).name}. "
                "Give each repetition a file of its own, or a start and an end that do not overlap."
            )
        last[file] = entry


def read_sheet(path: Path) -> list[Entry]:
    """Names that differ only in letter case are one name, spelt as it first appears."""
    entries: dict[object, Entry] = {}
    lines: dict[Entry, int] = {}
    spelling: dict[tuple[str, str], str] = {}
    for line, record in read_records(path, REQUIRED, OPTIONAL):
        try:
            subject, movement = (spelling.setdefault((key, _folded(record[key])), record[key]) for key in REQUIRED[1:3])
            repetition, start, end, rate = (_quantity(record, key) for key in ("repetition", "start", "end", "rate"))
            place = "normal" if _folded(record["environment"]) in ("", "air", "dry") else _folded(record["environment"])
            if end is not None and end <= (start or 0):
                raise InputError(f"the end, {end:g} s, is not after the start. Give both in seconds.")
            if (key := (subject, movement, repetition, place)) in entries:
                raise InputError(
                    f"repetition {repetition:g} of {movement!r} by {subject!r} is listed twice. Renumber it."
                )
            file = str(_file(record["file"], path.parent))
            entries[key] = Entry(file, subject, movement, int(repetition or 0), start, end, place, rate)
            lines[entries[key]] = line
        except (InputError, OSError) as error:
            raise InputError(f"{path}, line {line}: {error}".strip()) from None
    if not entries:
        raise InputError(f"{path}: has a header and no rows. Add a line for each repetition.")
    _check_apart(lines, path)
    return list(entries.values())
