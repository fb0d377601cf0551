"""The analog channels and events of a C3D file. The c3d package parses its parameters.

The data are a series of frames. Each holds the markers' points, and then one or more samples of every analog channel.
"""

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
from emgtensor.io.columns import Column, Contents, check_size, truncation_error
from emgtensor.io.decoding import decode_label
from emgtensor.io.names import is_named_emg

BLOCK_BYTES = 512  # A file is padded to whole blocks.
SIGNATURE = b"\x50"  # The second byte of every file.
WORD_RANGE = 65_536  # The number of values of a 16-bit word.
VALUES_PER_POINT = 4  # Three coordinates and a residual.


class Parameters(c3d.Reader):
    """The header and the parameters of a file, each parameter by a name such as ``ANALOG:LABELS``."""

    def _check_metadata(self) -> None:
        """Skip the c3d package's check, which refuses the many real files whose rates agree only to rounding."""

    def parts(self, name: str) -> list[Any]:
        """The parts of a parameter: it holds 255 entries at most, and goes on in LABELS2, LABELS3 and so on."""
        parts = (self.get(name if number == 1 else f"{name}{number}") for number in count(1))
        return list(takewhile(lambda part: part is not None, parts))

    def texts(self, name: str, length: int) -> list[str]:
        """A parameter's strings, cut or padded with empty ones to ``length``."""
        texts = []
        for part in self.parts(name):
            width = part.dimensions[0] if part.dimensions else len(part.bytes)
            for entry in range(int(np.prod(part.dimensions[1:]))):
                stored = part.bytes[entry * width : (entry + 1) * width]
                texts.append(decode_label(stored).strip(" \0"))
        return (texts + [""] * length)[:length]

    def numbers(self, name: str, unsigned: bool = False) -> Array:
        """A parameter's numbers; none if it is absent."""
        parts = [self.decode(part.bytes, abs(part.bytes_per_element), unsigned) for part in self.parts(name)]
        return np.concatenate([np.empty(0), *parts])

    def number(self, name: str, unsigned: bool = False) -> float:
        """A parameter's first number; 0 if it is absent."""
        numbers = self.numbers(name, unsigned)
        return numbers[0] if len(numbers) else 0.0

    def per_channel(self, name: str, channels: int, default: float, unsigned: bool = False) -> Array:
        """A parameter's number for each channel, with ``default`` for those that it lacks."""
        return np.r_[self.numbers(name, unsigned), np.full(channels, default)][:channels]

    def frame_number(self, name: str) -> int | None:
        """A frame's number that is stored in two 16-bit words, the low one first; None if it is absent."""
        words = self.numbers(name, unsigned=True)
        return int(words[0] + WORD_RANGE * words[1]) if len(words) == 2 else None

    def decode(self, stored: Any, value_bytes: int, unsigned: bool) -> Array:
        """Bytes as the file's processor wrote them: floats if each value has four bytes, and else integers."""
        byte_order = ">" if self.proc_type == "MIPS" else "<"
        if value_bytes != 4:
            integer_kind = "u" if unsigned else "i"
            return np.frombuffer(stored, f"{byte_order}{integer_kind}{value_bytes}")
        if self.proc_type == "DEC":
            return c3d.c3d.DEC_to_IEEE_BYTES(bytes(stored)) if len(stored) else np.empty(0)
        return np.frombuffer(stored, f"{byte_order}f4")


def _read_parameters(path: Path) -> Parameters:
    """The header and parameters of a C3D file, without its samples. The c3d package's warnings are silenced."""
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            if file.read(2)[1:] != SIGNATURE:
                raise ValueError
            return Parameters(file)
        except (ValueError, AssertionError, struct.error):
            raise InputError("has a damaged or truncated C3D header. Export it again.") from None


def _frame_count(parameters: Parameters, capacity: int) -> int:
    """The number of frames, in a file whose size has room for ``capacity`` of them.

    The header counts to 65,535. A longer file says so in one of three parameters, or only by its size.
    """
    first = int(parameters.header.first_frame)
    last = int(parameters.header.last_frame)
    header_count = last - first + 1
    stated_counts = [
        int(value)
        for name in ("POINT:LONG_FRAMES", "POINT:FRAMES")
        for value in parameters.numbers(name, unsigned=True)[:1]
    ]
    if actual_last := parameters.frame_number("TRIAL:ACTUAL_END_FIELD"):
        actual_first = parameters.frame_number("TRIAL:ACTUAL_START_FIELD") or first
        stated_counts.append(actual_last - actual_first + 1)
    # The file is too short for the header's count to have overflowed.
    if 0 < header_count <= capacity < WORD_RANGE and last < WORD_RANGE - 1:
        return header_count
    longest = max(header_count, *stated_counts)
    if longest > capacity:
        raise truncation_error(f"{longest} frames", capacity)
    all_counts_overflowed = last == WORD_RANGE - 1 and longest < WORD_RANGE
    if all_counts_overflowed and capacity > longest + BLOCK_BYTES:  # More than padding could explain.
        return capacity
    return longest


def _read_analog(path: Path, parameters: Parameters, channels: int, unsigned: bool) -> Array:
    """The analog samples x channels, before their offsets and scales are applied."""
    header = parameters.header
    value_bytes = 4 if header.scale_factor < 0 else 2  # A negative scale marks floats.
    data_start = (int(header.data_block) - 1) * BLOCK_BYTES
    point_bytes = VALUES_PER_POINT * int(header.point_count) * value_bytes
    frame_bytes = point_bytes + int(header.analog_count) * value_bytes
    frames = _frame_count(parameters, capacity=(path.stat().st_size - data_start) // frame_bytes)
    check_size(frames * int(header.analog_count) // channels, channels)
    stored_frames = np.fromfile(path, np.uint8, frames * frame_bytes, offset=data_start).reshape(frames, -1)
    analog_bytes = stored_frames[:, point_bytes:].ravel()
    return parameters.decode(analog_bytes.data, value_bytes, unsigned).reshape(-1, channels)


def _origin(parameters: Parameters) -> float:
    """The time of the first sample in seconds. Times count from frame 1, which a cropped trial lacks."""
    first_frame = parameters.frame_number("TRIAL:ACTUAL_START_FIELD") or int(parameters.header.first_frame)
    return (first_frame - 1) / float(parameters.header.frame_rate or np.inf)


def _events(parameters: Parameters, origin: float) -> list[Event]:
    """The events, in seconds from ``origin``. The file gives each time as minutes and seconds."""
    times = parameters.numbers("EVENT:TIMES")
    used = min(int(parameters.number("EVENT:USED")), len(times) // 2)
    contexts = parameters.texts("EVENT:CONTEXTS", used)
    labels = parameters.texts("EVENT:LABELS", used)
    events = []
    for index, (context, label) in enumerate(zip(contexts, labels, strict=True)):
        minutes, seconds = times[2 * index : 2 * index + 2]
        onset = round(float(60 * minutes + seconds - origin), 5)
        events.append(Event(onset, 0.0, f"{context} {label}".strip()))
    return events


def _scaled(values: Array, offset: float, scale: float) -> Array:
    """One channel's stored values in its physical unit."""
    return (values.astype(float) - offset) * scale


def read(path: Path) -> Contents:
    """The analog channels in their physical units, and the events. A force plate's channels are marked as no EMG."""
    parameters = _read_parameters(path)
    header = parameters.header
    channels = int(parameters.number("ANALOG:USED", unsigned=True))
    if not channels or not header.analog_count:
        raise InputError("has no analog channels. Export it again with the EMG included.")
    unsigned = parameters.texts("ANALOG:FORMAT", 1)[0].upper() == "UNSIGNED"
    samples = _read_analog(path, parameters, channels, unsigned)

    offsets = parameters.per_channel("ANALOG:OFFSET", channels, default=0, unsigned=unsigned)
    general_scale = parameters.per_channel("ANALOG:GEN_SCALE", 1, default=1)
    scales = parameters.per_channel("ANALOG:SCALE", channels, default=1) * general_scale
    rate = float(parameters.number("ANALOG:RATE") or header.frame_rate * int(header.analog_count) / channels)
    labels = parameters.texts("ANALOG:LABELS", channels)
    units = parameters.texts("ANALOG:UNITS", channels)
    descriptions = parameters.texts("ANALOG:DESCRIPTIONS", channels)
    force_plate_channels = parameters.numbers("FORCE_PLATFORM:CHANNEL")  # From 1.
    columns = []
    for index in range(channels):
        values = partial(_scaled, samples[:, index], offsets[index], scales[index])
        column = Column(labels[index], units[index], rate, values, description=descriptions[index])
        if index + 1 in force_plate_channels and not is_named_emg(column):
            column = column._replace(signal=False, reason="it belongs to a force plate")
        columns.append(column)
    origin = _origin(parameters)
    return Contents(columns, events=_events(parameters, origin), general_purpose=True, format="C3D", origin=origin)
