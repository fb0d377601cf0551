"""PLUX OpenSignals: a comment in JSON describes each device. Values are converter counts."""

import json

from emgtensor.io import names
from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.shape import shape_of
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "OpenSignals text"
DESCRIPTION = r"#\s*\{.*sampling rate"


def recognises(text: Text) -> bool:
    return text.find(DESCRIPTION) is not None


def read(text: Text) -> Contents:
    line = text.head[text.line(DESCRIPTION)]
    line = line.replace('""', '"') if line.startswith('"') else line
    described = json.loads(line[line.index("{") : line.rindex("}") + 1])
    devices, headings = sorted(described.values(), key=lambda device: device.get("position", 0)), []
    for device in devices:
        sensors = [None] * (len(device["column"]) - len(device["sensor"])) + device["sensor"]  # They come last.
        for name, sensor in zip(device["column"], sensors, strict=True):
            signal = names.plux_signal(sensor or "", [each for device in devices for each in device["sensor"]])
            headings.append(Heading(name, "", float(device["sampling rate"]), signal))
    shape = shape_of(text.head)
    contents = read_columns(text, shape, headings[: len(shape.numeric)])
    contents.start = moment(f"{devices[0].get('date')} {devices[0].get('time')}")
    return contents
