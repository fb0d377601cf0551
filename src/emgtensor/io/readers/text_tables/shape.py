"""Finding where the numbers of a text export start, and how they are written."""

import re
from itertools import compress
from typing import NamedTuple

from emgtensor.core.errors import InputError
from emgtensor.io.decoding import detect_delimiter, split_cells
from emgtensor.io.numbers import detect_thousands_mark, parse_number, uses_decimal_comma, without_thousands_mark

COMMENT_MARKS = ("#", "%", "//")
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)")
STARTS_WITH_NUMBER = re.compile(r'[\s,;|"]*(?:[-+−]?[.,]?\d|nan\b)', re.IGNORECASE)
SAMPLE_LINES = 40  # By which the delimiter, the decimal mark and the columns of numbers are judged.


class Shape(NamedTuple):
    """How a text table is laid out.

    Attributes:
        start: The index of the first line of numbers.
        delimiter: What separates the cells; a space stands for any run of blanks.
        decimal_comma: Whether the decimal mark is a comma.
        numeric: For each column, whether it holds numbers.
        thousands_mark: The mark that groups thousands, if there is one.
    """

    start: int
    delimiter: str
    decimal_comma: bool
    numeric: list[bool]
    thousands_mark: str = ""


def is_comment(line: str) -> bool:
    """Whether the line starts with a comment mark. A spreadsheet's error, such as ``#N/A``, is a cell and none."""
    return line.lstrip(' "').startswith(COMMENT_MARKS) and not SPREADSHEET_ERROR.match(line)


def _content_lines(head: list[str]) -> list[int]:
    """The indexes of the lines that are neither blank nor comments."""
    indexes = [index for index, line in enumerate(head) if line.strip() and not is_comment(line)]
    if not indexes:
        raise InputError("holds no samples, only comments or blank lines. Export the recording again.")
    return indexes


def _number_lines(head: list[str]) -> list[int]:
    """The indexes of the lines that start with a number; if none does, those of all content lines."""
    indexes = _content_lines(head)
    return [index for index in indexes if STARTS_WITH_NUMBER.match(head[index])] or indexes


def sample_lines(head: list[str]) -> list[int]:
    """The indexes of a few lines that are surely past the header: from the middle of those that start with a number."""
    indexes = _number_lines(head)
    return indexes[len(indexes) // 2 :][:SAMPLE_LINES]


def _is_one_column_with_commas(lines: list[str], line_above: str) -> bool:
    """Whether lines such as ``0,5`` are one column with a decimal comma, and not two columns of whole numbers.

    They are if ``line_above``, the line over the numbers, is a single name; or if one is like ``3,05``, whose zero no
    second column would have.
    """
    rows = [split_cells(line, ",") for line in lines]
    if not all(len(row) <= 2 and re.fullmatch(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?", ",".join(row)) for row in rows):
        return False
    fractions = [row[1] for row in rows if len(row) == 2]
    has_one_name = bool(line_above) and "," not in line_above and not is_comment(line_above)
    has_leading_zero = any(re.match(r"0\d", fraction) for fraction in fractions)
    return bool(fractions) and (has_one_name or has_leading_zero)


def _numeric_columns(rows: list[list[str]], decimal_comma: bool) -> list[bool]:
    """For each column, whether fewer than half of the rows have text in it."""
    numeric = []
    for column in range(max(map(len, rows))):
        texts = sum(parse_number(row[column], decimal_comma) is None for row in rows if column < len(row))
        numeric.append(2 * texts < len(rows))
    return numeric


def _value_columns(rows: list[list[str]], numeric: list[bool]) -> list[bool]:
    """For each column, whether it is numeric and some row has a value in it.

    A column that is mostly empty may hold markers, so text in it does not make a line a header.
    """
    has_values = [
        is_numeric and any(row[column] for row in rows if column < len(row))
        for column, is_numeric in enumerate(numeric)
    ]
    return has_values if any(has_values) else numeric


def _count_numbers(cells: list[str], value_columns: list[bool], decimal_comma: bool) -> int:
    """How many numbers a row holds in the value columns; -1 if it has text where numbers belong.

    ``value_columns`` is True for each column that should hold numbers. Empty cells are not counted.
    """
    values = list(compress(cells, value_columns))
    if any(parse_number(cell, decimal_comma) is None for cell in values):
        return -1
    return sum(map(bool, values))


def _check_not_damaged_row(line: str, line_number: int, shape: Shape, value_columns: list[bool]) -> None:
    """Refuse a supposed header that is a row of numbers with a stray word. No channel is named by a fraction.

    ``line`` is the one just above the first row of samples, and ``line_number`` counts from 1. ``value_columns`` is
    True for each column that should hold numbers.
    """
    cells = split_cells(line, shape.delimiter)
    # A line of another width, or one that states a setting, is a true header.
    if len(cells) != len(shape.numeric) or re.search(r"(?i)rate|freq|\bfs\b|:|=|time", line):
        return
    words = [cell for cell in compress(cells, value_columns) if parse_number(cell, shape.decimal_comma) is None]
    if words and any(re.fullmatch(r"[-+]?\d+[.,]\d+(?:[eE][-+]?\d+)?", cell) for cell in cells):
        raise InputError(f"line {line_number} has {words[0][:40]!r} where a number belongs. Mend it or empty the cell.")


def _are_channel_numbers(cells: list[str]) -> bool:
    """Whether a row of three or more cells counts up from 0 or from 1."""
    filled = [cell for cell in cells if cell]
    if len(cells) <= 2 or len(filled) <= 1:
        return False
    return any(filled == [str(first + offset) for offset in range(len(filled))] for first in (0, 1))


def _first_data_line(head: list[str], content_lines: list[int], sample_rows: list[list[str]], shape: Shape) -> int:
    """The index in ``head`` of the first line of samples. ``shape`` is complete but for its ``start``.

    ``content_lines`` are the indexes of the lines that are neither blank nor comments, and a position is an index into
    that list. ``sample_rows`` are the cells of a few lines that are surely past the header.
    """
    value_columns = _value_columns(sample_rows, shape.numeric)

    def cells_at(position: int) -> list[str]:
        return split_cells(head[content_lines[position]], shape.delimiter)

    def numbers_in(cells: list[str]) -> int:
        return _count_numbers(cells, value_columns, shape.decimal_comma)

    # A lone number may be part of the header, unless the rows have no more than one either.
    needed = 2 if max(map(numbers_in, sample_rows)) >= 2 else 1
    positions = range(len(content_lines))
    first = next((position for position in positions if numbers_in(cells_at(position)) >= needed), None)
    if first is None:
        raise InputError("holds no samples: no row of numbers was found. Export the recording again, as CSV.")
    while first and numbers_in(cells_at(first - 1)) > 0 and len(cells_at(first - 1)) >= sum(value_columns):
        first -= 1  # Rows at the start that are nearly all gaps.
    if first:
        above = content_lines[first - 1]
        _check_not_damaged_row(head[above], above + 1, shape, value_columns)
    last = positions[-1]
    while first < last and set(cells_at(first)) <= {"-", "--", ""}:
        first += 1  # A row of units that has none.
    if first < last and _are_channel_numbers(cells_at(first)):
        has_names_above = first > 0 and len(cells_at(first - 1)) == len(cells_at(first))
        if not has_names_above:
            first += 1  # The channel numbers are the header.
    return content_lines[first]


def detect_shape(head: list[str]) -> Shape:
    """The shape of a table, from the first lines of its file. The later ones show which columns are numbers."""
    content_lines = _content_lines(head)
    number_lines = _number_lines(head)
    sample = sample_lines(head)

    sample_text = [head[index] for index in sample]
    delimiter = detect_delimiter(sample_text)
    line_above = head[number_lines[0] - 1].strip() if number_lines[0] else ""
    if delimiter == "," and _is_one_column_with_commas(sample_text, line_above):
        delimiter = ";"  # Any mark but the comma keeps each line whole.

    later_rows = [split_cells(head[index], delimiter) for index in number_lines if index >= sample[0]]
    thousands_mark = detect_thousands_mark(later_rows)
    if thousands_mark:
        head = [without_thousands_mark(line, thousands_mark, delimiter) for line in head]

    sample_rows = [split_cells(head[index], delimiter) for index in sample]
    decimal_comma = uses_decimal_comma(cell for row in sample_rows for cell in row)
    shape = Shape(0, delimiter, decimal_comma, _numeric_columns(sample_rows, decimal_comma), thousands_mark)
    return shape._replace(start=_first_data_line(head, content_lines, sample_rows, shape))
