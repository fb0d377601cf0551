"""HDF5 files: those of PLUX OpenSignals, and any other as named arrays."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import h5py

from emgtensor.core.arrays import Array
from emgtensor.io import counter
from emgtensor.io.clock import at_places
from emgtensor.io.columns import Column, Contents, check_size
from emgtensor.io.dates import moment
from emgtensor.io.names import plux_signal
from emgtensor.io.readers.variables import interpret


def check_sizes(file: h5py.File) -> None:
    """Compression lets a small file claim any size."""
    file.visititems(lambda _, item: check_size(math.prod(getattr(item, "shape", None) or [1]), 1))


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _placed(values: Array, places: Array | None) -> Array:
    return values if places is None or len(places) != len(values) else at_places(values, places)


def _opensignals(devices: list[h5py.Group]) -> Contents:
    contents = Contents([], format="OpenSignals HDF5")
    sensors = [_text(each.attrs.get("sensor", "")) for device in devices for each in device["raw"].values()]
    for device in devices:
        raw, rate = dict(device["raw"]), float(device.attrs["sampling rate"])
        places = counter.places_of(raw.pop("nSeq")[()].ravel().astype(float)) if "nSeq" in raw else None
        if places is not None:
            contents.notes.append(f"The counter 'nSeq' skips {places[-1] + 1 - len(places)} samples, which are gaps.")
        in_order = sorted(raw.items(), key=lambda item: (len(item[0]), item[0]))
        for name, stored in [*in_order, *device.get("digital", {}).items()]:
            signal = plux_signal(_text(stored.attrs.get("sensor", "")), sensors)
            values = partial(_placed, stored[()].ravel(), places)
            contents.columns.append(Column(_text(stored.attrs.get("label", name)), "", rate, values, signal))
    contents.start = moment(" ".join(_text(devices[0].attrs.get(key, "")) for key in ("date", "time")))
    return contents


def _variables(group: h5py.Group | h5py.Dataset) -> dict[str, Any]:
    """Attributes count as variables. Links to other files are not followed."""
    found = dict(group.attrs)
    for name in group if isinstance(group, h5py.Group) else []:
        if isinstance(group.get(name, getlink=True), h5py.HardLink):
            item = group[name]
            if isinstance(item, h5py.Group):
                found[name] = _variables(item)
            else:
                found |= {**item.attrs, name: item.asstr()[()] if h5py.check_string_dtype(item.dtype) else item[()]}
    return found


def read(path: Path) -> Contents:
    with h5py.File(path) as file:
        check_sizes(file)
        devices = [
            item
            for item in file.values()
            if "sampling rate" in item.attrs and isinstance(item, h5py.Group) and "raw" in item
        ]
        return _opensignals(devices) if devices else interpret(_variables(file), "HDF5")
