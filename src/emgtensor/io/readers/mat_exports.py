"""The MATLAB files of acquisition programs. Each reader gives None for a file of another program."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Column, Contents, matrix_columns
from emgtensor.io.stored import as_strings

Variables = Mapping[str, Any]


def _join_parts(
    parts: list[Array], titles: list[str], labels: list[str], units: list[str], rate: float, format_name: str
) -> Contents:
    """Parts of samples x channels, end to end. If there are several, an event marks each with its title.

    ``titles`` has one entry for each part. ``labels`` and ``units`` are by channel, and are cut or padded to fit.
    """
    channels = parts[0].shape[1]
    labels = (labels + [""] * channels)[:channels]
    units = (units + [""] * channels)[:channels]
    contents = Contents(matrix_columns(np.concatenate(parts), labels, rate, units), format=format_name)
    if len(parts) > 1:
        starts = np.cumsum([0, *map(len, parts)]).tolist()
        contents.events = [
            Event(start / rate, len(part) / rate, title)
            for start, part, title in zip(starts, parts, titles, strict=False)
        ]
        contents.notes.append(f"Its {len(parts)} recordings are read end to end. An event marks each.")
    return contents


def _read_biopatrec(variables: Variables) -> Contents | None:
    """BioPatRec: samples x channels x movements. Its comment holds personal details, and is not read.

    None if the MAT file's variables are not this program's.
    """
    session = variables.get("recSession")
    if not isinstance(session, Mapping) or not {"tdata", "sF", "mov"} <= set(session):
        return None
    movements = as_strings(session["mov"])
    data = np.asarray(session["tdata"])
    data = data.reshape(len(data), -1, len(movements))  # An axis of length 1 has been dropped.
    parts = list(np.moveaxis(data, 2, 0))
    contents = _join_parts(parts, movements, [], [], float(session["sF"]), "BioPatRec")
    contents.columns = [column._replace(signal=True) for column in contents.columns]
    return contents


def _read_megawin(variables: Variables) -> Contents | None:
    """MegaWin: a structure for each block, named ``datablock1`` and so on.

    None if the MAT file's variables are not this program's.
    """
    block_numbers = [name.removeprefix("datablock") for name in variables if re.fullmatch(r"datablock\d+", name)]
    if not block_numbers or "sampfreq" not in variables:
        return None
    block_numbers.sort(key=int)
    blocks = [np.asarray(variables[f"datablock{number}"]["data"]) for number in block_numbers]
    return _join_parts(
        parts=[block.reshape(len(block), -1) for block in blocks],
        titles=[f"Block {number}" for number in block_numbers],
        labels=as_strings(variables.get("sources", [])),
        units=as_strings(variables.get("units", [])),
        rate=float(np.ravel(variables["sampfreq"])[0]),
        format_name="MegaWin",
    )


def _read_labchart(variables: Variables) -> Contents | None:
    """LabChart: all samples lie in one vector. Tables of channels x blocks say where, counting from 1.

    A block is one unbroken period of recording, and they are joined end to end. None if the MAT file's variables are
    not this program's.
    """
    if not {"data", "datastart", "dataend", "titles", "samplerate"} <= set(variables):
        return None
    titles = as_strings(variables["titles"])
    units = as_strings(variables.get("unittext", []))
    data = np.ravel(variables["data"])
    starts = np.reshape(variables["datastart"], (len(titles), -1))
    ends = np.reshape(variables["dataend"], (len(titles), -1))
    rates = np.reshape(variables["samplerate"], (len(titles), -1))
    unit_numbers = np.reshape(variables.get("unittextmap", -np.ones(starts.shape)), starts.shape).astype(int)
    if "scaleunits" in variables or any(len(set(block_rates)) > 1 for block_rates in rates):
        raise InputError("is a LabChart file in 16 bits, or with blocks that differ. Export one block, in 32 bits.")

    contents = Contents([], general_purpose=True, format="LabChart MATLAB")
    for channel in np.flatnonzero(starts[:, 0] > 0):  # An empty channel starts at -1.
        blocks = [data[int(start) - 1 : int(end)] for start, end in zip(starts[channel], ends[channel], strict=True)]
        unit_number = unit_numbers[channel, 0]
        unit = units[unit_number - 1] if unit_number > 0 else ""
        rate = rates[channel, 0]
        contents.columns.append(Column(titles[channel], unit, float(rate), partial(np.concatenate, blocks)))
        onsets = np.cumsum([len(block) for block in blocks[:-1]]) / rate
        contents.events = [Event(onset, 0.0, f"Block {number}") for number, onset in enumerate(onsets.tolist(), 2)]
    if contents.events:
        contents.notes.append(
            f"Its {starts.shape[1]} blocks are read end to end. An event marks where each later one starts."
        )
    return contents


def _read_spike2(variables: Variables) -> Contents | None:
    """Spike2: a structure for each channel. Those without a sampling interval hold the times of events.

    None if the MAT file's variables are not this program's.
    """
    channels = [value for value in variables.values() if isinstance(value, Mapping) and "title" in value]
    waveforms = [
        channel for channel in channels if {"values", "interval"} <= set(channel) and np.ndim(channel["values"]) == 1
    ]
    if not waveforms:
        return None
    contents = Contents([], general_purpose=True, format="Spike2 MATLAB")
    origin = float(waveforms[0].get("start", 0))
    for waveform in waveforms:
        title = "".join(as_strings(waveform["title"]))
        unit = "".join(as_strings(waveform.get("units", "")))
        rate = round(1 / waveform["interval"], 6)
        contents.columns.append(Column(title, unit, rate, partial(np.asarray, waveform["values"])))
    for channel in channels:
        if "interval" not in channel and "times" in channel:
            times = np.ravel(channel["times"]).tolist()
            contents.events += [Event(time - origin, 0.0, str(channel["title"])) for time in times]
    return contents


EXPORT_READERS = [_read_biopatrec, _read_megawin, _read_labchart, _read_spike2]
