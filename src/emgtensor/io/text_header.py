"""Names, units and rates from the lines above the numbers of a text export."""

import json
import re
from dataclasses import dataclass

from emgtensor.io.columns import UNIT, split_unit
from emgtensor.io.decoding import cells_of
from emgtensor.io.numbers import number
from emgtensor.io.text_shape import Shape, is_comment

NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
RATE_NAME = r"(?:sampl\w*[ _]?(?:rate|freq\w*)|s?rate|frequency|fs|fsamp|sfreq)"
RATE = re.compile(
    rf"(?:^|[#%,;\t\"]|(?=\bsampl))\s*{RATE_NAME}\W*?(k?hz)?[\s:=,;|\"')\]]*{NUMBER}[\s,;\"]*(k?hz)?", re.IGNORECASE
)
BIOPOTENTIALS = ("EMG", "ECG", "EEG", "EOG", "EGG", "EXG", "RAW", "CUSTOM")


@dataclass
class Heading:
    name: str = ""
    unit: str = ""
    rate: float | None = None
    signal: bool | None = None
    clock: bool = True
    """False for a time of arrival, which says little about when a sample was taken."""


def _hertz(text: str) -> float:
    return float(text.replace(",", "" if re.fullmatch(r"\d,\d00", text) else "."))


def _stated_rate(lines: list[str], rows: list[list[str]]) -> float | None:
    for line, row, below in zip(lines, rows, [*rows[1:], []], strict=False):
        keys = [cell.casefold() for cell in row]
        if keys[:1] == ["devices"] and below:  # Vicon puts the rate alone under the section's title.
            return number(below[0], True)
        if "frequency" in keys and len(row) == len(below) > 2:  # Noraxon has a row of keys over a row of values.
            return number(below[keys.index("frequency")], True)
        if found := RATE.search(line):
            return _hertz(found[2]) * (1000 if (found[1] or found[3] or "").lower() == "khz" else 1)
    return None


def _from_rows(headings: list[Heading], rows: list[list[str]], shape: Shape) -> None:
    """Going up from the numbers: rows of units and rates, the names, and perhaps the devices that they belong to."""
    named = False
    for row in reversed(rows):
        filled = [cell for cell in row[: len(headings)] if cell]
        if not named and len(filled) > (len(row) < len(headings)) - 1 and filled and all(map(_is_detail, filled)):
            if [cell.casefold() for cell in filled] != ["s"] or len(headings) > 1:
                for heading, cell in zip(headings, row, strict=False):
                    if found := re.fullmatch(rf"{NUMBER} ?hz", cell, re.IGNORECASE):
                        heading.rate = _hertz(found[1])
                    elif UNIT.fullmatch(cell.strip("[]()")):
                        heading.unit = cell.strip("[]()")
        elif not named and 2 * len(filled) >= sum(shape.numeric) and len(row) >= sum(shape.numeric) - 1 and filled:
            for heading, cell in zip(headings, row, strict=False):
                heading.name, unit = split_unit(re.sub(r"^'(?=[-+=@'])", "", cell))
                heading.unit, named = heading.unit or unit, True
        elif named and len(filled) > 1 and not filled[0].lower().startswith("sensor mode"):
            names, device = [heading.name for heading in headings], ""
            for heading, cell in zip(headings, [*row, *[""] * len(headings)], strict=False):
                device = cell or device
                if device and heading.name and names.count(heading.name) > 1 and ("" in row or len(row) < len(names)):
                    heading.name = f"{device}: {heading.name}"
            return
        elif not named and filled:
            return


def _is_detail(cell: str) -> bool:
    return bool(
        not cell.strip("[]()-")
        or UNIT.fullmatch(cell.strip("[]()"))
        or re.fullmatch(rf"{NUMBER} ?(?:hz|s)", cell, re.IGNORECASE)
    )


def _opensignals(headings: list[Heading], line: str) -> None:
    devices = sorted(
        json.loads(line[line.index("{") : line.rindex("}") + 1]).values(), key=lambda d: d.get("position", 0)
    )
    columns = [(device, place, name) for device in devices for place, name in enumerate(device["column"])]
    for heading, (device, place, name) in zip(headings, columns, strict=False):
        sensor = place - (len(device["column"]) - len(device["sensor"]))  # The analog channels come last.
        heading.name, heading.rate = name, float(device["sampling rate"])
        heading.signal = sensor >= 0 and device["sensor"][sensor].upper().startswith(BIOPOTENTIALS)


def _openbci(headings: list[Heading], text: str) -> None:
    """Before version 5 its files name no columns: an index, the channels, three accelerations and clocks."""
    count = re.search(r"number of channels\W*(\d+)", text, re.IGNORECASE)
    for place, heading in enumerate(headings):
        if not heading.name and count:
            heading.name = f"EXG Channel {place - 1}" if 0 < place <= int(count[1]) else "Other"
        heading.signal, heading.clock = heading.name.upper().startswith(("EXG", "EEG", "EMG")), False
        heading.unit = "uV" if heading.signal else ""


def headings_of(lines: list[str], shape: Shape) -> list[Heading]:
    lines = [line.strip("\n") for line in lines if line.strip() and not line.lower().startswith("sep=")]
    headings, text = [Heading() for _ in shape.numeric], "\n".join(lines)
    bare = [line.lstrip("#%/ ") if is_comment(line) else line for line in lines]
    rows = [cells_of(line, shape.delimiter) for line in bare]
    prose = [
        bool(RATE.search(line) and len(row) <= 3)
        or (is_comment(line) and (len(row) != len(headings) or bool(re.search("[:=]", line)) or len(row) == 1))
        for line, row in zip(lines, rows, strict=True)
    ]
    _from_rows(headings, [row for row, skip in zip(rows, prose, strict=True) if not skip], shape)
    for line in lines:
        if is_comment(line) and '"sampling rate"' in line and '"column"' in line:
            _opensignals(headings, line)
        elif found := re.match(r"#\s*(labels|units)\s*:=(.*)", line, re.IGNORECASE):  # BioSPPy.
            for heading, word in zip(headings, found[2].strip().split("\t"), strict=False):
                setattr(heading, "name" if found[1].lower() == "labels" else "unit", word.strip())
    if re.search(r"^%\s*openbci", text, re.IGNORECASE | re.MULTILINE):
        _openbci(headings, text)
    delsys = re.findall(rf"label: (.*?) sampling frequency: {NUMBER}.*? unit: (.*?) domain unit", text, re.IGNORECASE)
    labelled = {name.casefold(): (_hertz(rate), unit) for name, rate, unit in delsys}
    rate = None if labelled else _stated_rate(lines, rows)
    for heading in headings:
        heading.rate, heading.unit = labelled.get(heading.name.casefold(), (heading.rate or rate, heading.unit))
    return headings
