"""A text export while it is read, and what a vendor's dialect must provide to read one."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents
from emgtensor.io.decoding import detect_delimiter, split_cells
from emgtensor.io.numbers import uses_decimal_comma
from emgtensor.io.readers.text_tables.shape import SAMPLE_LINES, Shape, sample_lines

HEAD_LINES = 1000  # Any header ends within so many lines.
LONGEST_LINE = 1 << 20  # Characters.


@dataclass
class Text:
    """The lines of a text export. Methods take and give a line as its index in ``head``.

    Attributes:
        head: The first lines, which can be looked at any number of times.
        rest: The later lines, which can be read once.
        user_rate: The sampling rate in Hz that the user gave, if any.
        skipped: The number of lines of the file that lie before ``head``.
    """

    head: list[str]
    rest: Iterator[str]
    user_rate: float | None
    skipped: int = 0

    @classmethod
    def from_lines(cls, lines: Iterator[str], user_rate: float | None, skipped: int = 0) -> "Text":
        """Read the head. A quoted cell that holds a line break, as a spreadsheet's heading may, is joined again."""
        head = list(islice(lines, HEAD_LINES))
        if any(len(line) >= LONGEST_LINE for line in head):
            raise InputError("has lines of over a million characters. Put one sample on each line, a column a channel.")
        for line in range(len(head) - 1):
            if head[line].count('"') % 2 and head[line + 1].count('"') % 2:
                head[line + 1] = f"{head[line].rstrip()} {head[line + 1]}"
                head[line] = "\n"  # Later lines keep their numbers.
        return cls(head, lines, user_rate, skipped)

    @cached_property
    def delimiter(self) -> str:
        """What separates the cells, judged by lines below the header. A space stands for any run of blanks."""
        return detect_delimiter([self.head[line] for line in sample_lines(self.head)])

    def normalised(self, line: int) -> str:
        """The line without quotation marks, and with ordinary spaces and letters for their look-alikes."""
        return unicodedata.normalize("NFKC", self.head[line]).replace('"', "")

    def find(self, pattern: str, after: int = -1) -> int | None:
        """The index in ``head`` of the first line beyond ``after`` that starts with the regular expression; else None.

        Letter case, quotation marks and leading blanks are ignored.
        """
        regex = re.compile(rf"\s*(?:{pattern})", re.IGNORECASE)
        return next((line for line in range(after + 1, len(self.head)) if regex.match(self.normalised(line))), None)

    def has(self, *patterns: str) -> bool:
        """Whether each of the patterns starts some line."""
        return all(self.find(pattern) is not None for pattern in patterns)

    def require(self, pattern: str) -> int:
        """Like ``find``, for a line that the dialect must have."""
        line = self.find(pattern)
        if line is None:
            raise InputError("has a damaged or truncated header. Export it again.")
        return line

    def cells(self, line: int) -> list[str]:
        """The trimmed cells of the line with this index in ``head``."""
        return split_cells(self.head[line], self.delimiter)

    def next_filled(self, line: int) -> int:
        """The index in ``head`` of the next line that has a cell that is not empty. Give -1 for the first such."""
        for later in range(line + 1, len(self.head)):
            if any(self.cells(later)):
                return later
        raise InputError("holds no samples, only a header. Export the recording again.")

    def previous_filled(self, line: int) -> int:
        """The nearest earlier line that has a cell that is not empty."""
        return max(earlier for earlier in range(line) if any(self.cells(earlier)))

    def values(self, key: str) -> list[str]:
        """The cells after the first, on the line that starts with ``key``; none if there is no such line."""
        line = self.find(key)
        return [] if line is None else self.cells(line)[1:]

    def value(self, key: str) -> str:
        """The first of ``values``; empty if there is none."""
        return next(iter(self.values(key)), "")

    def shape(self, start: int, width: int) -> Shape:
        """How the table is laid out, for a format that knows where its numbers start and how many columns they have.

        ``start`` is the index in ``head`` of the first row of numbers. Columns beyond ``width`` count as text.
        """
        end = min(start + SAMPLE_LINES, len(self.head))
        cells = (cell for line in range(start, end) for cell in self.cells(line))
        added = len(trimmed(self.cells(start))) - width  # Columns that someone put beside the export's own.
        return Shape(start, self.delimiter, uses_decimal_comma(cells), [True] * width + [False] * added)

    def lines(self, start: int) -> Iterator[str]:
        """All lines from ``start`` to the end of the file. This uses up ``rest``."""
        return chain(self.head[start:], self.rest)


class Dialect(NamedTuple):
    """One program's text export.

    Attributes:
        name: The name of the format, for people.
        recognises: Whether a text is in this dialect, judged by its ``head`` alone.
        read: The columns of a text that it recognises.
    """

    name: str
    recognises: Callable[[Text], bool]
    read: Callable[[Text], Contents]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at its end, which a spreadsheet adds."""
    length = max((number for number, cell in enumerate(cells, 1) if cell), default=0)
    return cells[:length]
