"""A text export while it is read: its first lines, which are looked at freely, and the rest, which is read once."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

from emgtensor.core.errors import InputError
from emgtensor.io.decoding import cells_of, delimiter_of
from emgtensor.io.numbers import uses_decimal_comma
from emgtensor.io.readers.text_tables.shape import Shape, sample_lines

HEAD, LONGEST = 1000, 1 << 20


@dataclass
class Text:
    """``rate`` is the user's. ``skipped`` lines of the file lie before ``head``."""

    head: list[str]
    rest: Iterator[str]
    rate: float | None
    skipped: int = 0

    @classmethod
    def of(cls, lines: Iterator[str], rate: float | None, skipped: int = 0) -> "Text":
        head = list(islice(lines, HEAD))
        if any(len(line) >= LONGEST for line in head):
            raise InputError("has lines of over a million characters. Put one sample on each line, a column a channel.")
        for k in range(len(head) - 1):  # A spreadsheet's header cell may hold a line break.
            if head[k].count('"') % 2 and head[k + 1].count('"') % 2:
                head[k : k + 2] = "\n", f"{head[k].rstrip()} {head[k + 1]}"
        return cls(head, lines, rate, skipped)

    @cached_property
    def delimiter(self) -> str:
        return delimiter_of([self.head[k] for k in sample_lines(self.head)])

    def plain(self, line: int) -> str:
        """Without quotation marks, and with ordinary spaces and letters for their look-alikes."""
        return unicodedata.normalize("NFKC", self.head[line]).replace('"', "")

    def find(self, pattern: str, after: int = -1) -> int | None:
        """The first line that starts with the pattern, in any letter case."""
        wanted = re.compile(rf"\s*(?:{pattern})", re.IGNORECASE)
        return next((k for k in range(after + 1, len(self.head)) if wanted.match(self.plain(k))), None)

    def line(self, pattern: str) -> int:
        """Like ``find``, for a line that the dialect must have."""
        if (found := self.find(pattern)) is None:
            raise InputError("has a damaged or truncated header. Export it again.")
        return found

    def cells(self, line: int) -> list[str]:
        return cells_of(self.head[line], self.delimiter)

    def next_filled(self, line: int) -> int:
        """The next line that has a cell."""
        found = next((k for k in range(line + 1, len(self.head)) if any(self.cells(k))), None)
        if found is None:
            raise InputError("holds no samples, only a header. Export the recording again.")
        return found

    def values(self, key: str) -> list[str]:
        """The cells after the first, on the line that starts with ``key``; none if there is no such line."""
        line = self.find(key)
        return [] if line is None else self.cells(line)[1:]

    def shape(self, start: int, width: int) -> Shape:
        """For a dialect, which knows where its numbers start and how many columns they have."""
        cells = (cell for k in range(start, min(start + 40, len(self.head))) for cell in self.cells(k))
        added = len(trimmed(self.cells(start))) - width  # Columns that someone put beside the export's own.
        return Shape(start, self.delimiter, uses_decimal_comma(cells), [True] * width + [False] * added)

    def lines(self, start: int) -> Iterator[str]:
        return chain(self.head[start:], self.rest)


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at its end, which a spreadsheet adds."""
    return cells[: max((k + 1 for k, cell in enumerate(cells) if cell), default=0)]
