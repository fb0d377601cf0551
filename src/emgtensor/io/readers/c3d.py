"""The analog channels and events of a C3D file. The c3d package parses its parameters."""

import struct
import warnings
from functools import partial
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import c3d
import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Column, Contents, check_size, cut_short
from emgtensor.io.decoding import decoded
from emgtensor.io.names import is_named_emg

BLOCK, KEY, WORD = 512, 0x50, 65_536


class Parameters(c3d.Reader):
    def _check_metadata(self) -> None:
        """The package refuses a file whose rates agree only to rounding, as those of many real files do."""

    def parts(self, name: str) -> list[Any]:
        """A parameter holds 255 entries at most, and goes on in LABELS2, LABELS3 and so on."""
        found = (self.get(name if number == 1 else f"{name}{number}") for number in count(1))
        return list(takewhile(lambda part: part is not None, found))

    def texts(self, name: str, length: int) -> list[str]:
        found = []
        for part in self.parts(name):
            width = part.dimensions[0] if part.dimensions else len(part.bytes)
            entries = int(np.prod(part.dimensions[1:]))
            found += [decoded(part.bytes[k * width : (k + 1) * width]).strip(" \0") for k in range(entries)]
        return (found + [""] * length)[:length]

    def numbers(self, name: str, unsigned: bool = False) -> Array:
        found = [self.decode(part.bytes, abs(part.bytes_per_element), unsigned) for part in self.parts(name)]
        return np.concatenate([np.empty(0), *found])

    def decode(self, stored: Any, size: int, unsigned: bool) -> Array:
        order = ">" if self.proc_type == "MIPS" else "<"
        if size == 4 and self.proc_type == "DEC":
            return c3d.c3d.DEC_to_IEEE_BYTES(bytes(stored)) if len(stored) else np.empty(0)
        return np.frombuffer(stored, f"{order}f4" if size == 4 else f"{order}{'u' if unsigned else 'i'}{size}")


def _field(stored: Parameters, name: str) -> int | None:
    """A frame's number in two words."""
    words = stored.numbers(name, unsigned=True)
    return int(words[0] + WORD * words[1]) if len(words) == 2 else None


def _frames(stored: Parameters, room: int) -> int:
    """The header counts to 65,535. A longer file says so in one of three parameters, or only by its size."""
    first, last = int(stored.header.first_frame), int(stored.header.last_frame)
    stated = [int(value) for name in ("POINT:LONG_FRAMES", "POINT:FRAMES") for value in stored.numbers(name, True)[:1]]
    if end := _field(stored, "TRIAL:ACTUAL_END_FIELD"):
        stated.append(end - (_field(stored, "TRIAL:ACTUAL_START_FIELD") or first) + 1)
    if 0 < last - first + 1 <= room and last < WORD - 1 and room < WORD:
        return last - first + 1
    longest = max(last - first + 1, *stated)
    if longest > room:
        raise cut_short(f"{longest} frames", room)
    return room if last == WORD - 1 and longest < WORD and room > longest + BLOCK else longest


def _per_channel(stored: Parameters, name: str, channels: int, default: float, unsigned: bool = False) -> Array:
    return np.r_[stored.numbers(name, unsigned), np.full(channels, default)][:channels]


def _origin(stored: Parameters) -> float:
    """Times count from frame 1, which a cropped trial lacks."""
    first = _field(stored, "TRIAL:ACTUAL_START_FIELD") or int(stored.header.first_frame)
    return (first - 1) / float(stored.header.frame_rate or np.inf)


def _events(stored: Parameters, origin: float) -> list[Event]:
    times = stored.numbers("EVENT:TIMES")
    number = min(int(stored.numbers("EVENT:USED")[:1].sum()), len(times) // 2)
    named = zip(stored.texts("EVENT:CONTEXTS", number), stored.texts("EVENT:LABELS", number), strict=True)
    return [
        Event(round(float(60 * times[2 * k] + times[2 * k + 1] - origin), 5), 0.0, f"{context} {label}".strip())
        for k, (context, label) in enumerate(named)
    ]


def _scaled(values: Array, offset: float, scale: float) -> Array:
    return (values.astype(float) - offset) * scale


def read(path: Path) -> Contents:
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            if file.read(2)[1:] != bytes([KEY]):
                raise ValueError
            stored = Parameters(file)
        except (ValueError, AssertionError, struct.error):
            raise InputError("has a damaged or truncated C3D header. Export it again.") from None
    header, channels = stored.header, int(stored.numbers("ANALOG:USED", unsigned=True)[:1].sum())
    if not channels or not header.analog_count:
        raise InputError("has no analog channels. Export it again with the EMG included.")
    size, start = 4 if header.scale_factor < 0 else 2, (int(header.data_block) - 1) * BLOCK
    points, analogs = 4 * int(header.point_count) * size, int(header.analog_count) * size
    frames = _frames(stored, (path.stat().st_size - start) // (points + analogs))
    check_size(frames * analogs // size // channels, channels)
    unsigned = stored.texts("ANALOG:FORMAT", 1)[0].upper() == "UNSIGNED"
    block = np.fromfile(path, np.uint8, frames * (points + analogs), offset=start).reshape(frames, -1)[:, points:]
    samples = stored.decode(block.ravel().data, size, unsigned).reshape(-1, channels)

    offsets = _per_channel(stored, "ANALOG:OFFSET", channels, 0, unsigned)
    scales = _per_channel(stored, "ANALOG:SCALE", channels, 1) * _per_channel(stored, "ANALOG:GEN_SCALE", 1, 1)
    rate = stored.numbers("ANALOG:RATE")[:1].sum() or header.frame_rate * analogs / size / channels
    labels, units, about = (stored.texts(f"ANALOG:{name}", channels) for name in ("LABELS", "UNITS", "DESCRIPTIONS"))
    plates, columns = stored.numbers("FORCE_PLATFORM:CHANNEL"), []
    for k in range(channels):
        column = Column(
            labels[k], units[k], float(rate), partial(_scaled, samples[:, k], offsets[k], scales[k]), about=about[k]
        )
        columns.append(
            column._replace(signal=False, reason="it belongs to a force plate")
            if k + 1 in plates and not is_named_emg(column)
            else column
        )
    origin = _origin(stored)
    return Contents(columns, events=_events(stored, origin), mixed=True, format="C3D", origin=origin)
