"""The sidecars of a recording in a BIDS folder: its channels' types, units and status, and its events."""

import csv
import math
from pathlib import Path

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.core.units import standard_unit
from emgtensor.io.columns import Column, Contents
from emgtensor.io.decoding import open_text
from emgtensor.io.numbers import parse_number

FOLDER_LEVELS = 4  # The data's own folder, its session's, its subject's and the data set's.
EMPTY = ("", "n/a")
EDF_LABEL_LENGTH = 16  # Characters.


def _entities(path: Path) -> set[str]:
    """The parts of a BIDS name before its suffix, such as ``sub-01`` and ``task-lift``."""
    return set(path.stem.split("_")[:-1])


def _find_sidecar(path: Path, suffix: str) -> Path | None:
    """The nearest ``*_<suffix>.tsv`` that applies to the recording at ``path``, as BIDS inherits them; None if none.

    A table applies if its name has no entity (a part such as ``task-lift``) that the recording's lacks. Within a folder
    the longest name wins, as the most specific. The search goes up no further than the data set's root.
    """
    for folder in path.absolute().parents[:FOLDER_LEVELS]:
        applicable = [
            file
            for file in folder.glob(f"*{suffix}.tsv")
            if file.stem.split("_")[-1] == suffix and _entities(file) <= _entities(path)
        ]
        if applicable or (folder / "dataset_description.json").exists():
            return max(applicable, key=lambda file: len(file.name), default=None)
    return None


def _read_sidecar(sidecar: Path, required_column: str) -> list[dict[str, str]]:
    """The rows of a BIDS table, each by lower-case column name. One without ``required_column`` is refused."""
    with open_text(sidecar) as file:
        rows = [
            {str(key).strip().lower(): str(value or "").strip() for key, value in row.items()}
            for row in csv.DictReader(file, delimiter="\t")
        ]
    if rows and required_column not in rows[0]:
        raise InputError(
            f"its sidecar {sidecar.name} has no column {required_column!r}. Mend it, with tabs between columns."
        )
    return rows


def _apply_channel_row(column: Column, row: dict[str, str], sidecar: Path, contents: Contents) -> Column:
    """The column with the type and unit of its row in the sidecar. Notes and bad channels are added to ``contents``.

    A unit in the data's own header is that of its numbers, so it prevails over the sidecar's.
    """
    channel_type = row.get("type", "").upper()
    if channel_type == "EMG":
        column = column._replace(signal=True, reason="")
    elif channel_type.lower() not in EMPTY:
        column = column._replace(signal=False, reason=f"{sidecar.name} gives its type as {channel_type}")
    if row.get("status", "").lower() == "bad":
        contents.bad.append(column.name)
    unit = row.get("units", "")
    if not column.unit:
        return column._replace(unit="" if unit in EMPTY else unit)
    if unit not in EMPTY and standard_unit(unit) != standard_unit(column.unit):
        note = f"{sidecar.name} gives {unit} where the file itself has {column.unit}. The file's unit is used."
        if note not in contents.notes:
            contents.notes.append(note)
    return column


def _apply_channels(sidecar: Path, contents: Contents) -> None:
    """Update the columns from a ``channels.tsv``. A name is also found as EDF would have cut it short."""
    rows = {row["name"]: row for row in _read_sidecar(sidecar, "name")}
    rows_by_edf_label = {name[:EDF_LABEL_LENGTH].strip(): row for name, row in rows.items()}
    rows = rows_by_edf_label | rows
    if unlisted := [column.name for column in contents.columns if column.name not in rows]:
        contents.notes.append(f"{sidecar.name} does not list {len(unlisted)} channels, such as {unlisted[0]}.")
    contents.columns = [
        _apply_channel_row(column, rows.get(column.name, {}), sidecar, contents) for column in contents.columns
    ]


def _add_events(sidecar: Path, contents: Contents) -> None:
    """Add the events of an ``events.tsv`` that have an onset, and that the file itself does not hold."""
    for row in _read_sidecar(sidecar, "onset"):
        onset = parse_number(row["onset"])
        if onset is None or math.isnan(onset):
            continue
        duration = parse_number(row.get("duration", ""))
        text = next((row[key] for key in ("trial_type", "value") if row.get(key, "") not in EMPTY), "event")
        event = Event(onset, duration if duration and duration > 0 else 0.0, text)
        if event not in contents.events:
            contents.events.append(event)


def with_sidecars(path: Path, contents: Contents) -> Contents:
    """The contents, updated in place from the sidecars if the file has a BIDS name, ``sub-..._emg``."""
    if not (path.stem.startswith("sub-") and path.stem.endswith("_emg")):
        return contents
    if sidecar := _find_sidecar(path, "channels"):
        _apply_channels(sidecar, contents)
    if sidecar := _find_sidecar(path, "events"):
        _add_events(sidecar, contents)
    return contents
