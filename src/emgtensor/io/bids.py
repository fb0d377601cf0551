"""The sidecars of a recording in a BIDS folder: its channels' types, units and status, and its events."""

import csv
from pathlib import Path

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.core.units import standard_unit
from emgtensor.io.columns import Column, Contents
from emgtensor.io.decoding import open_text
from emgtensor.io.numbers import number

LEVELS = 4  # The data's own folder, its session's, its subject's and the data set's.
EMPTY = ("", "n/a")


def _sidecar(path: Path, kind: str) -> Path | None:
    """The nearest file of that kind whose name has no entity that the recording's lacks, as BIDS inherits them."""
    entities = set(path.stem.split("_")[:-1])
    for folder in path.absolute().parents[:LEVELS]:
        fitting = [
            each
            for each in folder.glob(f"*{kind}.tsv")
            if each.stem.split("_")[-1] == kind and set(each.stem.split("_")[:-1]) <= entities
        ]
        if fitting or (folder / "dataset_description.json").exists():
            return max(fitting, key=lambda each: len(each.name), default=None)
    return None


def _rows(sidecar: Path, required: str) -> list[dict[str, str]]:
    with open_text(sidecar) as file:
        rows = [
            {str(key).strip().lower(): str(value or "").strip() for key, value in row.items()}
            for row in csv.DictReader(file, delimiter="\t")
        ]
    if rows and required not in rows[0]:
        raise InputError(f"its sidecar {sidecar.name} has no column {required!r}. Mend it, with tabs between columns.")
    return rows


def _described(column: Column, row: dict[str, str], sidecar: Path, contents: Contents) -> Column:
    """A unit in the data's own header is that of its numbers, so it stands against the sidecar's."""
    kind, unit = row.get("type", "").upper(), row.get("units", "")
    if kind.lower() not in EMPTY:
        column = column._replace(
            signal=kind == "EMG", reason="" if kind == "EMG" else f"{sidecar.name} gives its type as {kind}"
        )
    if unit not in EMPTY and column.unit and standard_unit(unit) != standard_unit(column.unit):
        note = f"{sidecar.name} gives {unit} where the file itself has {column.unit}. The file's unit is used."
        contents.notes += [note] * (note not in contents.notes)
    if row.get("status", "").lower() == "bad":
        contents.bad.append(column.name)
    return column._replace(unit=column.unit or ("" if unit in EMPTY else unit))


def with_sidecars(path: Path, contents: Contents) -> Contents:
    if not (path.stem.startswith("sub-") and path.stem.endswith("_emg")):
        return contents
    if sidecar := _sidecar(path, "channels"):
        rows = {row["name"]: row for row in _rows(sidecar, "name")}
        rows |= {name[:16].strip(): row for name, row in rows.items() if name[:16].strip() not in rows}  # EDF's labels.
        if unlisted := [column.name for column in contents.columns if column.name not in rows]:
            contents.notes.append(f"{sidecar.name} does not list {len(unlisted)} channels, such as {unlisted[0]}.")
        contents.columns = [
            _described(column, rows.get(column.name, {}), sidecar, contents) for column in contents.columns
        ]
    if sidecar := _sidecar(path, "events"):
        for row in _rows(sidecar, "onset"):
            onset, duration = number(row["onset"]), number(row.get("duration", ""))
            text = next((row[key] for key in ("trial_type", "value") if row.get(key, "") not in EMPTY), "event")
            if onset is not None and onset == onset:
                event = Event(onset, duration if duration and duration > 0 else 0.0, text)
                contents.events += [event] * (event not in contents.events)
    return contents
