"""A file of raters' labels: one row for each poor channel."""

import csv
from pathlib import Path

from emgtensor.errors import InputError, suggest


def read_labels(path: str, subjects: list[str]) -> dict[str, dict[str, list[int]]]:
    """For each subject and array, the poor channels, from 1. Channels that the file does not list are sound."""
    labels: dict[str, dict[str, list[int]]] = {subject: {} for subject in subjects}
    try:
        rows = list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))
        listed = [(row["subject"], row["array"], int(row["channel"])) for row in rows]
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise InputError(f"{path}: not a label file ({error}). Give a CSV with subject, array and channel.") from None
    for subject, array, channel in listed:
        if subject not in labels:
            raise InputError(f"{path}: {subject!r} is not in channels.subjects. {suggest(subject, subjects)}")
        labels[subject].setdefault(array, []).append(channel)
    return labels
