"""Names, units and rates from the lines above the numbers of any table."""

import re
from dataclasses import dataclass

from emgtensor.io.columns import UNIT, split_unit
from emgtensor.io.decoding import cells_of
from emgtensor.io.readers.text_tables.shape import Shape, is_comment

DETAILS = 0.6  # A row with more than this share of units or rates holds no names.
NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
RATE_NAME = r"(?:sampl\w*[ _]?(?:rate|freq\w*)|s?rate|frequency|fs|fsamp|sfreq)"
RATE = re.compile(
    rf"(?:^|[#%,;\t\"]|(?=\bsampl))\s*{RATE_NAME}\W*?(?:k?hz)?[\s:=,;|\"')\]]*(?P<number>{NUMBER})[\s,;\"]*(?:k?hz)?",
    re.IGNORECASE,
)
RATE_IN_PROSE = re.compile(
    rf"\b(?:sampl(?:ed|ing|e rate)|recorded at|acquired at|digiti[sz]ed)[a-z ]{{0,30}}?(?P<number>{NUMBER}) ?k?hz",
    re.IGNORECASE,
)


@dataclass
class Heading:
    name: str = ""
    unit: str = ""
    rate: float | None = None
    signal: bool | None = None
    clock: bool = True
    """False for a time of arrival, which says little about when a sample was taken."""
    about: str = ""


def hertz(text: str) -> float:
    return float(text.replace(",", "" if re.fullmatch(r"\d{1,2},\d00", text) else "."))


def assign_devices(headings: list[Heading], row: list[str]) -> None:
    """A device's name stands over the first of its columns. It is put before a name that several columns have."""
    names, device = [heading.name for heading in headings], ""
    for heading, cell in zip(headings, [*row, *[""] * len(headings)], strict=False):
        heading.about = device = cell or device
        if device and heading.name and names.count(heading.name) > 1:
            heading.name = f"{device}: {heading.name}"


def _from_rows(headings: list[Heading], rows: list[list[str]], shape: Shape) -> None:
    """Going up from the numbers: rows of units and rates, the names, and perhaps the devices that they belong to."""
    named = False
    for row in reversed(rows):
        filled = [cell for cell in row[: len(headings)] if cell]
        if (
            not named
            and len(filled) > (len(row) < len(headings)) - 1
            and sum(map(_is_detail, filled)) > DETAILS * len(filled)
        ):
            if [cell.casefold() for cell in filled] != ["s"] or len(headings) > 1:
                for heading, cell in zip(headings, row, strict=False):
                    if found := re.fullmatch(rf"{NUMBER} ?hz", cell, re.IGNORECASE):
                        heading.rate = hertz(found[1])
                    elif UNIT.fullmatch(cell.strip("[]()")):
                        heading.unit = cell.strip("[]()")
        elif (
            not named
            and 2 * len(filled) >= sum(shape.numeric)
            and len(row) >= max(sum(shape.numeric) - 1, min(sum(shape.numeric), 2))
            and filled
        ):
            for heading, cell in zip(headings, row, strict=False):
                heading.name, unit = split_unit(re.sub(r"^'(?=[-+=@'])", "", cell))
                heading.unit, named = heading.unit or unit, True
        elif named and len(filled) > 1:
            names = [heading.name for heading in headings if heading.name]
            if len(set(names)) < len(names) and ("" in row or len(row) < len(headings)):
                assign_devices(headings, row)
            return
        elif not named and filled:
            return


def _is_detail(cell: str) -> bool:
    return bool(
        not cell.strip("[]()-")
        or UNIT.fullmatch(cell.strip("[]()"))
        or re.fullmatch(rf"{NUMBER} ?(?:hz|s)", cell, re.IGNORECASE)
    )


def headings_of(lines: list[str], shape: Shape) -> tuple[list[Heading], list[str]]:
    """The headings, and a note if the rate had to be read from prose."""
    lines = [line.strip("\n") for line in lines if line.strip() and not line.lower().startswith("sep=")]
    headings = [Heading() for _ in shape.numeric]
    bare = [line.lstrip("#%/ ") if is_comment(line) else line for line in lines]
    rows = [cells_of(line, shape.delimiter) for line in bare]
    prose = [
        bool(RATE.search(line) and len(row) <= 3)
        or (is_comment(line) and (len(row) != len(headings) or bool(re.search("[:=]", line)) or len(row) == 1))
        for line, row in zip(lines, rows, strict=True)
    ]
    _from_rows(headings, [row for row, skip in zip(rows, prose, strict=True) if not skip], shape)
    stated = next(filter(None, map(RATE.search, lines)), None)
    told = stated or next(filter(None, map(RATE_IN_PROSE.search, lines)), None)
    rate = told and hertz(told["number"]) * (1000 if "khz" in told[0].lower() else 1)
    for heading in headings:
        heading.rate = heading.rate or rate
    notes = (
        [f"The rate is taken from {told[0].strip()!r}. If that is wrong, pass --rate."] if told and not stated else []
    )
    return headings, notes
