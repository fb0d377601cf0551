"""A file of raters' labels: one row for each poor channel, with the columns ``subject``, ``array`` and ``channel``."""

from pathlib import Path

from emgtensor.core.errors import InputError, suggest
from emgtensor.io.rows import read_records


def read_labels(path: Path, subjects: list[str]) -> dict[str, dict[str, list[int]]]:
    """For each subject and array, the poor channels, from 1. Channels that the file does not list are good."""
    labels: dict[str, dict[str, list[int]]] = {subject: {} for subject in subjects}
    for line, row in read_records(path, ["subject", "array", "channel"], []):
        subject = row["subject"]
        if subject not in labels:
            raise InputError(
                f"{path}, line {line}: {subject!r} is not in channels.subjects. {suggest(subject, subjects)}"
            )
        if not row["channel"].isdecimal():
            raise InputError(f"{path}, line {line}: the channel is {row['channel']!r}. Give its number, from 1.")
        labels[subject].setdefault(row["array"], []).append(int(row["channel"]))
    return labels
