"""The data sets of ``config/datasets.yaml``: their subjects, their files, and those files' checksums."""

import fnmatch
import re
from functools import cache
from hashlib import file_digest
from pathlib import Path
from typing import Any

import yaml

from emgtensor.core.errors import InputError, suggest
from emgtensor.study.locations import CONFIG

CONFIRMATION = "confirmation"  # The subjects who played no part in choosing criteria and readings.


@cache
def catalog() -> dict[str, dict[str, Any]]:
    """Each data set's entry, by name."""
    return yaml.safe_load((CONFIG / "datasets.yaml").read_text(encoding="utf-8"))


def _known_subjects(entry: dict[str, Any]) -> list[str]:
    return list(dict.fromkeys(map(str, [*entry["subjects"], *entry.get(CONFIRMATION, [])])))


def expand_subjects(names: list[str], datasets: dict[str, dict[str, Any]]) -> list[str]:
    """``data set/subject`` for each name, without repeats.

    A data set's bare name stands for its ``subjects``, and ``<data set>/confirmation`` for its confirmation subjects.
    """
    subjects = []
    for name in names:
        dataset, _, subject = name.partition("/")
        if dataset not in datasets:
            raise InputError(f"unknown data set {dataset!r}. {suggest(dataset, datasets)}")
        entry = datasets[dataset]
        if not subject:
            identifiers = entry["subjects"]
        elif subject == CONFIRMATION and CONFIRMATION in entry:
            identifiers = entry[CONFIRMATION]
        elif subject in _known_subjects(entry):
            identifiers = [subject]
        else:
            choices = ", ".join(f"{dataset}/{identifier}" for identifier in _known_subjects(entry))
            raise InputError(f"unknown subject {name!r}. Choose from: {choices}.")
        subjects += [f"{dataset}/{identifier}" for identifier in identifiers]
    return list(dict.fromkeys(subjects))


def person_of(entry: dict[str, Any]) -> dict[str, str]:
    """The person behind each subject of a data set: what its pattern ``person`` matches at the start of the name."""
    people = {}
    for subject in _known_subjects(entry):
        match = re.match(entry.get("person", ".*"), subject)
        people[subject] = match[0] if match else subject
    return people


def confirmation_people() -> dict[str, int]:
    """How many people each data set has for confirmation, if it has any."""
    counts = {}
    for name, entry in catalog().items():
        if CONFIRMATION in entry:
            people = person_of(entry)
            counts[name] = len({people[str(subject)] for subject in entry[CONFIRMATION]})
    return counts


def files_of(dataset: str, subject: str, **fields: object) -> dict[str, str | None]:
    """Upstream path and SHA-256 of each file of one subject; None where no checksum is known.

    ``subject`` and ``fields`` fill the entry's patterns. A pattern with ``*`` is matched against the list of checksums.
    """
    entry = catalog()[dataset]
    checksums = _read_checksums(entry["checksums"]) if "checksums" in entry else {}
    paths: list[str] = []
    for template in entry["files"]:
        pattern = template.format(subject=subject, **fields)
        paths += fnmatch.filter(checksums, pattern) if "*" in pattern else [pattern]
    return {path: checksums.get(path) for path in paths}


@cache
def _read_checksums(name: str) -> dict[str, str]:
    """The SHA-256 by path, from a file under ``config/`` in the form that ``sha256sum`` writes."""
    lines = (CONFIG / name).read_text(encoding="utf-8").splitlines()
    return {path: checksum for checksum, path in (line.split(maxsplit=1) for line in lines)}


def checksum_of(path: Path) -> str:
    """The file's SHA-256, in hexadecimal."""
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()
