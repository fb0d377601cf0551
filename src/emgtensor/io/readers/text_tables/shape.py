"""Finding where the numbers of a text export start, and how they are written."""

import re
from typing import NamedTuple

from emgtensor.core.errors import InputError
from emgtensor.io.decoding import cells_of, delimiter_of
from emgtensor.io.numbers import number, uses_decimal_comma
from emgtensor.io.readers.text_tables.thousands import separator_of, without_separator

COMMENT = ("#", "%", "//")


class Shape(NamedTuple):
    start: int
    """The index of the first line of numbers."""
    delimiter: str
    comma: bool
    numeric: list[bool]
    """For each column, whether it holds numbers."""
    thousands: str = ""
    """The mark that groups thousands, if there is one."""


def is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith(COMMENT) and not re.match(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)", line)


def _one_column_with_commas(rows: list[list[str]], above: str) -> bool:
    """``0,5`` under a single name is a half. So is ``3,05``, whose zero no second column would have."""
    if not all(len(row) <= 2 and re.fullmatch(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?", ",".join(row)) for row in rows):
        return False
    fractions = [row[1] for row in rows if len(row) == 2]
    named_once = bool(above) and "," not in above and not is_comment(above)
    return bool(fractions) and (named_once or any(re.match(r"0\d", each) for each in fractions))


def _plain_lines(head: list[str]) -> list[int]:
    plain = [k for k, line in enumerate(head) if line.strip() and not is_comment(line)]
    if not plain:
        raise InputError("holds no samples, only comments or blank lines. Export the recording again.")
    return plain


def _lines_of_numbers(head: list[str]) -> list[int]:
    plain = _plain_lines(head)
    return [k for k in plain if re.match(r'[\s,;|"]*(?:[-+−]?[.,]?\d|nan\b)', head[k], re.IGNORECASE)] or plain


def sample_lines(head: list[str]) -> list[int]:
    """Some lines that are surely past the header."""
    starting = _lines_of_numbers(head)
    return starting[len(starting) // 2 :][:40]


def shape_of(head: list[str]) -> Shape:
    """Judged from the first lines of the file. The later ones among them show which columns are numbers."""
    plain, starting, sample = _plain_lines(head), _lines_of_numbers(head), sample_lines(head)
    delimiter = delimiter_of([head[k] for k in sample])
    rows = [cells_of(head[k], delimiter) for k in sample]
    if delimiter == "," and _one_column_with_commas(rows, head[starting[0] - 1].strip() if starting[0] else ""):
        delimiter, rows = ";", [cells_of(head[k], ";") for k in sample]
    thousands = separator_of([cells_of(head[k], delimiter) for k in starting if k >= sample[0]])
    if thousands:
        head = [without_separator(line, thousands, delimiter) for line in head]
        rows = [cells_of(head[k], delimiter) for k in sample]
    comma = uses_decimal_comma(cell for row in rows for cell in row)
    numeric = [
        2 * sum(number(row[column], comma) is None for row in rows if column < len(row)) < len(rows)
        for column in range(max(map(len, rows)))
    ]

    # A column that is mostly empty may hold markers, so text in it does not make a line a header.
    filled = [wanted and any(row[k : k + 1] not in ([], [""]) for row in rows) for k, wanted in enumerate(numeric)]
    filled = filled if any(filled) else numeric

    def numbers_in(k: int) -> int:
        """How many numbers the line holds; -1 if it has text where numbers belong."""
        cells = cells_of(head[k], delimiter)
        values = [(cell, number(cell, comma)) for cell, wanted in zip(cells, filled, strict=False) if wanted]
        return -1 if any(value is None for _, value in values) else sum(bool(cell) for cell, _ in values)

    enough = min(2, max(map(numbers_in, sample)))
    first = next((place for place, k in enumerate(plain) if numbers_in(k) >= max(enough, 1)), None)
    if first is None:
        raise InputError("holds no samples: no row of numbers was found. Export the recording again, as CSV.")
    while (
        first and numbers_in(plain[first - 1]) > 0 and len(cells_of(head[plain[first - 1]], delimiter)) >= sum(filled)
    ):
        first -= 1  # Rows at the start that are nearly all gaps.
    above = cells_of(head[plain[first - 1]], delimiter) if first else []
    if len(above) == len(numeric) and not re.search(r"(?i)rate|freq|\bfs\b|:|=|time", head[plain[first - 1]]):
        words = [cell for cell, wanted in zip(above, filled, strict=True) if wanted and number(cell, comma) is None]
        if words and any(
            re.fullmatch(r"[-+]?\d+[.,]\d+(?:[eE][-+]?\d+)?", cell) for cell in above
        ):  # No channel is named by a fraction.
            raise InputError(
                f"line {plain[first - 1] + 1} has {words[0][:40]!r} where a number belongs. Mend it or empty the cell."
            )
    while first + 1 < len(plain) and set(cells_of(head[plain[first]], delimiter)) <= {"-", "--", ""}:
        first += 1  # A row of units that has none.
    cells = cells_of(head[plain[first]], delimiter)
    counted = [cell for cell in cells if cell]
    if (
        len(cells) > 2
        and len(counted) > 1
        and counted in ([str(k + base) for k in range(len(counted))] for base in (0, 1))
    ):
        named = first and len(cells_of(head[plain[first - 1]], delimiter)) == len(cells)
        first += not named and first + 1 < len(plain)  # Channel numbers as the header.
    return Shape(plain[first], delimiter, comma, numeric, thousands)
