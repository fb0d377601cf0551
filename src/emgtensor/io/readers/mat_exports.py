"""The MATLAB files of acquisition programs. Each reader gives None for a file that is not its own."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Column, Contents, of_matrix
from emgtensor.io.stored import texts

Variables = Mapping[str, Any]


def _end_to_end(
    parts: list[Array], titles: list[str], labels: list[str], units: list[str], rate: float, kind: str
) -> Contents:
    """Parts of samples x channels, joined, with an event for each."""
    width = parts[0].shape[1]
    labels, units = ((each + [""] * width)[:width] for each in (labels, units))
    contents = Contents(of_matrix(np.concatenate(parts), labels, rate, units), format=kind)
    if len(parts) > 1:
        starts = np.cumsum([0, *map(len, parts)]).tolist()
        contents.events = [
            Event(start / rate, len(part) / rate, title)
            for start, part, title in zip(starts, parts, titles, strict=False)
        ]
        contents.notes.append(f"Its {len(parts)} recordings are read end to end. An event marks each.")
    return contents


def biopatrec(variables: Variables) -> Contents | None:
    """Samples x channels x movements. Its comment holds personal details, and is not read."""
    session = variables.get("recSession")
    if not isinstance(session, Mapping) or not {"tdata", "sF", "mov"} <= set(session):
        return None
    movements, data = texts(session["mov"]), np.asarray(session["tdata"])
    parts = list(np.moveaxis(data.reshape(len(data), -1, len(movements)), 2, 0))
    contents = _end_to_end(parts, movements, [], [], float(session["sF"]), "BioPatRec")
    contents.columns = [column._replace(signal=True) for column in contents.columns]
    return contents


def megawin(variables: Variables) -> Contents | None:
    names = sorted((name for name in variables if re.fullmatch(r"datablock\d+", name)), key=lambda name: int(name[9:]))
    if not names or "sampfreq" not in variables:
        return None
    sources = texts(variables.get("sources", []))
    parts = [np.asarray(variables[name]["data"]) for name in names]
    parts = [part.reshape(len(part), -1) for part in parts]
    titles = [f"Block {name[9:]}" for name in names]
    rate = float(np.ravel(variables["sampfreq"])[0])
    return _end_to_end(parts, titles, sources, texts(variables.get("units", [])), rate, "MegaWin")


def labchart(variables: Variables) -> Contents | None:
    """All channels and blocks lie in one vector, and two tables say where."""
    if not {"data", "datastart", "dataend", "titles", "samplerate"} <= set(variables):
        return None
    titles, units, data = texts(variables["titles"]), texts(variables.get("unittext", [])), np.ravel(variables["data"])
    starts, ends, rates = (
        np.reshape(variables[name], (len(titles), -1)) for name in ("datastart", "dataend", "samplerate")
    )
    unit_of = np.reshape(variables.get("unittextmap", -np.ones(starts.shape)), starts.shape).astype(int)
    if "scaleunits" in variables or any(len(set(own)) > 1 for own in rates):
        raise InputError("is a LabChart file in 16 bits, or with blocks that differ. Export one block, in 32 bits.")
    contents = Contents([], mixed=True, format="LabChart MATLAB")
    for k in np.flatnonzero(starts[:, 0] > 0):
        parts = [data[int(start) - 1 : int(end)] for start, end in zip(starts[k], ends[k], strict=True)]
        unit = units[unit_of[k, 0] - 1] if unit_of[k, 0] > 0 else ""
        contents.columns.append(Column(titles[k], unit, float(rates[k, 0]), partial(np.concatenate, parts)))
        onsets = np.cumsum([len(part) for part in parts[:-1]]) / rates[k, 0]
        contents.events = [Event(onset, 0.0, f"Block {number}") for number, onset in enumerate(onsets.tolist(), 2)]
    if contents.events:
        contents.notes.append(
            f"Its {starts.shape[1]} blocks are read end to end. An event marks where each later one starts."
        )
    return contents


def spike2(variables: Variables) -> Contents | None:
    """A structure for each channel. Those without values hold the times of events."""
    channels = [each for each in variables.values() if isinstance(each, Mapping) and "title" in each]
    waves = [each for each in channels if {"values", "interval"} <= set(each) and np.ndim(each["values"]) == 1]
    if not waves:
        return None
    contents, origin = Contents([], mixed=True, format="Spike2 MATLAB"), float(waves[0].get("start", 0))
    for wave in waves:
        title, unit = ("".join(texts(wave.get(key, ""))) for key in ("title", "units"))
        contents.columns.append(
            Column(title, unit, round(1 / wave["interval"], 6), partial(np.asarray, wave["values"]))
        )
    for each in (each for each in channels if "interval" not in each and "times" in each):
        contents.events += [Event(time - origin, 0.0, str(each["title"])) for time in np.ravel(each["times"]).tolist()]
    return contents


EXPORTS = [biopatrec, megawin, labchart, spike2]
