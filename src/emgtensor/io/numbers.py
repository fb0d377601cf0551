"""Numbers as people write them: with decimal commas, thousands separators, units, or a word for a missing value."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import zip_longest

MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", "<na>", "nan(ind)", "-nan(ind)"}
BELOW_THOUSAND = re.compile(r"[-+]?[1-9]\d{0,2}")
# So many whole numbers in one column show that 1,234 is whole too. Three decimals are all zero once in a thousand.
ENOUGH_WHOLE_NUMBERS = 3


def uses_decimal_comma(cells: Iterable[str]) -> bool:
    """Whether more cells end in a comma and digits than in a point and digits."""
    matches = (re.fullmatch(r"[-+−\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?", cell) for cell in cells)
    marks = [match[1] for match in matches if match]
    return marks.count(",") > marks.count(".")


def parse_number(cell: str, decimal_comma: bool = False) -> float | None:
    """The cell's value; NaN where it marks a missing one, and None where it is text.

    >>> parse_number("1.234,5", decimal_comma=True), parse_number("−1,234.5"), parse_number("1,5"), parse_number("1_0")
    (1234.5, -1234.5, None, None)
    """
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    if text.casefold() in MISSING:
        return math.nan
    decimal_mark = "," if decimal_comma else "."
    thousands_mark = "." if decimal_comma else ","
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(?:[{thousands_mark}'\s]\d{{3}})+(?:[{decimal_mark}]\d+)?", text):
        text = re.sub(rf"[{thousands_mark}'\s]", "", text)
    if "_" in text:  # Python alone takes 1_0 for ten.
        return None
    try:
        return float(text.replace(decimal_mark, "."))
    except ValueError:
        return None


def first_number(text: str) -> float | None:
    """The first number in a header's cell, whichever decimal mark it has.

    >>> first_number("2148,1481 Hz"), first_number("-1 Hz"), first_number("none")
    (2148.1481, -1.0, None)
    """
    match = re.search(r"-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?", text, re.IGNORECASE)
    return float(match[0].replace(",", ".")) if match else None


def _grouped_number(thousands_mark: str) -> str:
    """The pattern of a number whose thousands are grouped by this mark."""
    decimal_mark = "," if thousands_mark == "." else r"\."
    return rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(thousands_mark)}\d{{3}})+(?:{decimal_mark}\d+)?"


def detect_thousands_mark(rows: list[list[str]]) -> str:
    """The mark that groups thousands, where ``1,234`` could also be a decimal; empty if there is none.

    Every number that has the mark must fit that reading, and some column must also hold small whole numbers without it.
    ``rows`` holds the cells of a table, as text.
    """
    columns = list(zip_longest(*rows, fillvalue=""))
    for mark in ",.":
        marked = [[cell for cell in cells if mark in cell and re.fullmatch(r"[-+\d.,eE]+", cell)] for cells in columns]
        if not all(re.fullmatch(_grouped_number(mark), cell) for cells in marked for cell in cells):
            continue
        for cells, marked_cells in zip(columns, marked, strict=True):
            if marked_cells and sum(bool(BELOW_THOUSAND.fullmatch(cell)) for cell in cells) >= ENOUGH_WHOLE_NUMBERS:
                return mark
    return ""


def without_thousands_mark(line: str, mark: str, delimiter: str) -> str:
    """The line with its numbers ungrouped. Where the mark is also the delimiter, they stand in quotation marks."""
    boundary = '"' if mark == delimiter else rf'[\s"{re.escape(delimiter)}]'
    grouped_cell = rf"(?<={boundary}){_grouped_number(mark)}(?={boundary})"
    padded = f" {line} "  # So that the first and last cells have a boundary too.
    return re.sub(grouped_cell, lambda match: match[0].replace(mark, ""), padded)[1:-1]
