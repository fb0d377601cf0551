"""The data sets of ``config/datasets.yaml``."""

import fnmatch
from functools import cache
from hashlib import file_digest
from pathlib import Path
from typing import Any

import yaml

from emgtensor.core.errors import InputError, suggest
from emgtensor.study.locations import CONFIG


def checksum_of(path: Path) -> str:
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


@cache
def catalog() -> dict[str, dict[str, Any]]:
    return yaml.safe_load((CONFIG / "datasets.yaml").read_text(encoding="utf-8"))


def expand_subjects(names: list[str], datasets: dict[str, dict[str, Any]]) -> list[str]:
    """``data set/subject`` for each name; a data set's bare name stands for all of its subjects."""
    subjects = []
    for name in names:
        dataset, _, subject = name.partition("/")
        if dataset not in datasets:
            raise InputError(f"unknown data set {dataset!r}. {suggest(dataset, datasets)}")
        known = [f"{dataset}/{each}" for each in datasets[dataset]["subjects"]]
        if subject and name not in known:
            raise InputError(f"unknown subject {name!r}. Choose from: {', '.join(known)}.")
        subjects += [name] if subject else known
    return list(dict.fromkeys(subjects))


@cache
def _manifest(name: str) -> dict[str, str]:
    lines = (CONFIG / name).read_text(encoding="utf-8").splitlines()
    return {path: checksum for checksum, path in (line.split(maxsplit=1) for line in lines)}


def files_of(dataset: str, subject: str, **fields: object) -> dict[str, str | None]:
    """Upstream path and SHA-256 of each file of one subject; None where no checksum is known."""
    entry = catalog()[dataset]
    known = _manifest(entry["checksums"]) if "checksums" in entry else {}
    found: dict[str, str | None] = {}
    for pattern in (each.format(subject=subject, **fields) for each in entry["files"]):
        found |= {path: known.get(path) for path in (fnmatch.filter(known, pattern) if "*" in pattern else [pattern])}
    return found
