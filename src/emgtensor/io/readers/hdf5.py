"""HDF5 files: those of PLUX OpenSignals, and any other as named arrays."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import h5py

from emgtensor.core.arrays import Array
from emgtensor.io.clock import counter_note, insert_gaps, parse_datetime, read_counter
from emgtensor.io.columns import Column, Contents, check_size
from emgtensor.io.names import is_opensignals_emg
from emgtensor.io.readers.variables import read_variables


def check_dataset_sizes(file: h5py.File) -> None:
    """Refuse an absurdly large data set. Compression lets a small file claim any size."""

    def check(_name: str, item: h5py.Group | h5py.Dataset) -> None:
        shape = getattr(item, "shape", None) or [1]
        check_size(math.prod(shape), 1)

    file.visititems(check)


def _text_attribute(item: h5py.Group | h5py.Dataset, key: str, default: str = "") -> str:
    value = item.attrs.get(key, default)
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _with_gaps(values: Array, sample_indexes: Array | None) -> Array:
    """The values with NaN for lost samples, if the packet counter shows any and has a count for each value.

    ``sample_indexes`` is the sample that each value falls on, from 0; None if none was lost.
    """
    if sample_indexes is None or len(sample_indexes) != len(values):
        return values
    return insert_gaps(values, sample_indexes)


def _is_opensignals_device(item: h5py.Group | h5py.Dataset) -> bool:
    return "sampling rate" in item.attrs and isinstance(item, h5py.Group) and "raw" in item


def _read_opensignals(devices: list[h5py.Group]) -> Contents:
    """Each device's analog channels, then its digital ones. Its packet counter, ``nSeq``, shows lost samples."""
    contents = Contents([], format="OpenSignals HDF5")
    all_sensors = [_text_attribute(channel, "sensor") for device in devices for channel in device["raw"].values()]
    for device in devices:
        analog = dict(device["raw"])
        rate = float(device.attrs["sampling rate"])
        sample_indexes = None
        if "nSeq" in analog:
            counts = analog.pop("nSeq")[()].ravel().astype(float)
            sample_indexes = read_counter(counts)
        if sample_indexes is not None:
            contents.notes.append(counter_note("nSeq", sample_indexes))
        in_order = sorted(analog.items(), key=lambda item: (len(item[0]), item[0]))  # channel_2 before channel_10.
        for name, channel in [*in_order, *device.get("digital", {}).items()]:
            signal = is_opensignals_emg(_text_attribute(channel, "sensor"), all_sensors)
            values = partial(_with_gaps, channel[()].ravel(), sample_indexes)
            contents.columns.append(Column(_text_attribute(channel, "label", name), "", rate, values, signal))
    contents.start = parse_datetime(" ".join(_text_attribute(devices[0], key) for key in ("date", "time")))
    return contents


def _group_variables(group: h5py.Group) -> dict[str, Any]:
    """A group's data sets, attributes and subgroups by name. Links to other files are not followed."""
    variables = dict(group.attrs)
    for name in group:
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        item = group[name]
        if isinstance(item, h5py.Group):
            variables[name] = _group_variables(item)
        else:
            variables.update(item.attrs)
            variables[name] = item.asstr()[()] if h5py.check_string_dtype(item.dtype) else item[()]
    return variables


def read(path: Path) -> Contents:
    """The columns of an HDF5 file, as OpenSignals devices if it has any, or else as named arrays."""
    with h5py.File(path) as file:
        check_dataset_sizes(file)
        if devices := [item for item in file.values() if _is_opensignals_device(item)]:
            return _read_opensignals(devices)
        return read_variables(_group_variables(file), "HDF5")
