"""Telling a thousands separator from a decimal mark, where ``1,234`` could be either."""

import re
from itertools import zip_longest

SMALL = re.compile(r"[-+]?[1-9]\d{0,2}")
ENOUGH = 3  # Whole numbers in one column. Three decimals are all zero in only one value of a thousand.


def _grouped(mark: str) -> str:
    decimal = "," if mark == "." else r"\."
    return rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+(?:{decimal}\d+)?"


def separator_of(rows: list[list[str]]) -> str:
    """The mark that groups thousands, or nothing.

    Every number that has the mark must fit that reading, and some column must also hold small whole numbers without it.
    """
    columns = list(zip_longest(*rows, fillvalue=""))
    for mark in ",.":
        marked = [[cell for cell in cells if mark in cell and re.fullmatch(r"[-+\d.,eE]+", cell)] for cells in columns]
        if not all(re.fullmatch(_grouped(mark), cell) for cells in marked for cell in cells):
            continue
        for cells, with_mark in zip(columns, marked, strict=True):
            if with_mark and sum(bool(SMALL.fullmatch(cell)) for cell in cells) >= ENOUGH:
                return mark
    return ""


def without_separator(line: str, mark: str, delimiter: str) -> str:
    """Where the mark also parts the cells, a grouped number stands in quotation marks."""
    edge = '"' if mark == delimiter else rf'[\s"{re.escape(delimiter)}]'
    cell = rf"(?<={edge}){_grouped(mark)}(?={edge})"
    return re.sub(cell, lambda found: found[0].replace(mark, ""), f" {line} ")[1:-1]
