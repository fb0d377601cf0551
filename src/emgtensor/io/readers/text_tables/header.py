"""Names, units and sampling rates from the lines above the numbers of any table."""

import re
from dataclasses import dataclass

from emgtensor.io.columns import UNIT, split_unit
from emgtensor.io.decoding import split_cells
from emgtensor.io.readers.text_tables.shape import Shape, is_comment

UNIT_ROW_SHARE = 0.6  # A row with more than this share of units or rates holds no names.
NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
RATE_NAME = r"(?:sampl\w*[ _]?(?:rate|freq\w*)|s?rate|frequency|fs|fsamp|sfreq)"
RATE_FIELD = re.compile(
    rf"(?:^|[#%,;\t\"]|(?=\bsampl))\s*{RATE_NAME}\W*?(?:k?hz)?[\s:=,;|\"')\]]*(?P<number>{NUMBER})[\s,;\"]*(?:k?hz)?",
    re.IGNORECASE,
)
RATE_IN_PROSE = re.compile(
    rf"\b(?:sampl(?:ed|ing|e rate)|recorded at|acquired at|digiti[sz]ed)[a-z ]{{0,30}}?(?P<number>{NUMBER}) ?k?hz",
    re.IGNORECASE,
)


@dataclass
class Heading:
    """What the header says of one column.

    Attributes:
        name: Its name; empty if it has none.
        unit: Its unit; empty if it has none.
        rate: Its sampling rate in Hz, if stated.
        signal: Whether it is EMG, where the format says.
        may_be_clock: False for times that say little about when a sample was taken, such as times of arrival.
        description: What else is said of it, such as its device.
    """

    name: str = ""
    unit: str = ""
    rate: float | None = None
    signal: bool | None = None
    may_be_clock: bool = True
    description: str = ""


def parse_rate(text: str) -> float:
    """A rate, in which a comma is the decimal mark unless it groups a round number.

    >>> parse_rate("2,000"), parse_rate("1259,259")
    (2000.0, 1259.259)
    """
    groups_thousands = re.fullmatch(r"\d{1,2},\d00", text)
    return float(text.replace(",", "" if groups_thousands else "."))


def assign_devices(headings: list[Heading], row: list[str]) -> None:
    """Describe each heading by its device, whose name stands in ``row`` over the first of its columns.

    The device is also put before a name that several columns have.
    """
    names = [heading.name for heading in headings]
    device = ""
    for heading, cell in zip(headings, row + [""] * len(headings), strict=False):
        device = cell or device
        heading.description = device
        if device and heading.name and names.count(heading.name) > 1:
            heading.name = f"{device}: {heading.name}"


def _is_unit_or_rate(cell: str) -> bool:
    """Whether the cell is a unit, a dash in place of one, a rate or a sampling interval."""
    return bool(
        not cell.strip("[]()-")
        or UNIT.fullmatch(cell.strip("[]()"))
        or re.fullmatch(rf"{NUMBER} ?(?:hz|s)", cell, re.IGNORECASE)
    )


def _is_row_of_units(filled_cells: list[str]) -> bool:
    """Whether most of a row's non-empty cells are units, sampling rates or sampling intervals."""
    return sum(map(_is_unit_or_rate, filled_cells)) > UNIT_ROW_SHARE * len(filled_cells)


def _is_row_of_names(row: list[str], filled_cells: list[str], numeric_columns: int) -> bool:
    """Whether the row is about as wide as the table, with a name for at least half of the numeric columns."""
    least_width = max(numeric_columns - 1, min(numeric_columns, 2))
    return 2 * len(filled_cells) >= numeric_columns and len(row) >= least_width


def _assign_units(headings: list[Heading], row: list[str]) -> None:
    """Give each heading the unit or the rate that stands in its column."""
    for heading, cell in zip(headings, row, strict=False):
        if rate := re.fullmatch(rf"{NUMBER} ?hz", cell, re.IGNORECASE):
            heading.rate = parse_rate(rate[1])
        elif UNIT.fullmatch(cell.strip("[]()")):
            heading.unit = cell.strip("[]()")


def _assign_names(headings: list[Heading], row: list[str]) -> None:
    """Give each heading its name, and the unit in that name if it has none yet."""
    for heading, cell in zip(headings, row, strict=False):
        unescaped = re.sub(r"^'(?=[-+=@'])", "", cell)  # The apostrophe keeps a spreadsheet from seeing a formula.
        heading.name, unit = split_unit(unescaped)
        heading.unit = heading.unit or unit


def _fill_headings(headings: list[Heading], rows: list[list[str]], shape: Shape) -> None:
    """Fill in the headings, in place, from the header's rows of cells.

    Going up from the numbers, it expects rows of units and rates, the names, and perhaps the devices that they belong
    to. It stops at a row that is none of these.
    """
    has_names = False
    for row in reversed(rows):
        filled_cells = [cell for cell in row[: len(headings)] if cell]
        if not filled_cells:
            continue
        if has_names:
            if len(filled_cells) == 1:
                continue
            names = [heading.name for heading in headings if heading.name]
            names_repeat = len(set(names)) < len(names)
            # Devices tell repeated names apart. Their row has gaps, as each stands over its first column only.
            if names_repeat and ("" in row or len(row) < len(headings)):
                assign_devices(headings, row)
            return
        if _is_row_of_units(filled_cells):
            is_lone_s = len(headings) == 1 and filled_cells[0].casefold() == "s"  # A lone column is no time column.
            if not is_lone_s:
                _assign_units(headings, row)
        elif _is_row_of_names(row, filled_cells, sum(shape.numeric)):
            _assign_names(headings, row)
            has_names = True
        else:
            return


def _is_prose(line: str, cells: list[str], width: int) -> bool:
    """Whether a header's line is a statement or a remark, and not a row with a cell for each of ``width`` columns."""
    if RATE_FIELD.search(line) and len(cells) <= 3:
        return True
    return is_comment(line) and (len(cells) != width or len(cells) == 1 or bool(re.search("[:=]", line)))


def _matched_rate(match: re.Match[str]) -> float:
    """The rate in Hz, from a match of ``RATE_FIELD`` or ``RATE_IN_PROSE``."""
    multiplier = 1000 if "khz" in match[0].lower() else 1
    return parse_rate(match["number"]) * multiplier


def _stated_rate(lines: list[str]) -> tuple[float | None, list[str]]:
    """The sampling rate in Hz that the lines state, if any, and a note if it had to be read from prose."""
    for line in lines:
        if match := RATE_FIELD.search(line):
            return _matched_rate(match), []
    for line in lines:
        if match := RATE_IN_PROSE.search(line):
            note = f"The rate is taken from {match[0].strip()!r}. If that is wrong, pass --rate."
            return _matched_rate(match), [note]
    return None, []


def read_headings(lines: list[str], shape: Shape) -> tuple[list[Heading], list[str]]:
    """A heading for each column from the lines above the numbers, and a note if the rate had to be read from prose."""
    lines = [line.strip("\n") for line in lines if line.strip() and not line.lower().startswith("sep=")]
    headings = [Heading() for _ in shape.numeric]
    rows = []
    for line in lines:
        uncommented = line.lstrip("#%/ ") if is_comment(line) else line
        cells = split_cells(uncommented, shape.delimiter)
        if not _is_prose(line, cells, len(headings)):
            rows.append(cells)
    _fill_headings(headings, rows, shape)
    rate, notes = _stated_rate(lines)
    for heading in headings:
        heading.rate = heading.rate or rate
    return headings, notes
