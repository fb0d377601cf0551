"""The numbers of a text export, read a batch of lines at a time."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd
from tqdm import tqdm

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io.columns import check_size
from emgtensor.io.decoding import split_cells
from emgtensor.io.numbers import parse_number, without_thousands_mark
from emgtensor.io.readers.text_tables.shape import Shape, is_comment

BATCH_CELLS = 1_000_000
PANDAS_VERSION = tuple(map(int, pd.__version__.split(".")[:2]))
# Before 3.1, pandas's default parser may miss the last digit.
EXACT_PARSING = {"float_precision": "round_trip"} if PANDAS_VERSION < (3, 1) else {}
MOST_TEXT_CHANGES = 10_000  # A column of text that changes more often is no list of events.


@dataclass
class Body:
    """The rows of a table below its header. Columns and rows are indexed from 0.

    Attributes:
        batches: For each column, its values in batches, with NaN for text.
        errors: For each column that holds text, the message on its first such cell.
        text_changes: For each column that holds text, the row and the new text wherever it changes.
        line_numbers: Each row's line in the file, from 1.
        blank_rows: The rows whose cells were all empty.
    """

    batches: list[list[Array]]
    errors: dict[int, str] = field(default_factory=dict)
    text_changes: dict[int, list[tuple[int, str]]] = field(default_factory=dict)
    line_numbers: list[int] = field(default_factory=list)
    blank_rows: list[int] = field(default_factory=list)

    def column(self, index: int) -> Array:
        """All values of a column. One that holds text is refused."""
        if index in self.errors:
            raise InputError(self.errors[index])
        return np.concatenate(self.batches[index])

    def is_empty(self, index: int) -> bool:
        """Whether the column holds no number."""
        return all(np.isnan(batch).all() for batch in self.batches[index])


def _not_a_number(line_number: int, cell: str) -> str:
    return f"line {line_number} has {cell[:40]!r} where a number belongs. Mend it or empty the cell."


def _data_lines(lines: Iterable[str], shape: Shape, body: Body, ragged: bool, skipped: int) -> Iterator[str]:
    """The lines that are rows of the table, none wider than it. Their numbers, and blank rows, are noted in ``body``.

    Comments and empty lines are passed over. Text after the last row is harmless, but an error among the rows.
    ``ragged`` allows rows of any length. ``skipped`` lines of the file lie before those that ``shape`` counts. A row of
    empty cells is given as ``nan``.
    """
    width = len(shape.numeric)
    delimiter = shape.delimiter
    first_line_number = skipped + shape.start + 1
    footer_error = ""  # Raised if another row follows the text.
    previous_count = 0
    for line_number, line in enumerate(lines, first_line_number):
        if not (line[0].isdigit() or line[0] == "-"):  # Most lines start with a number, and need none of these checks.
            if not line.strip(" \n\x1a\xa0") or is_comment(line):
                continue
            cells = split_cells(line, delimiter)
            if not any(cells):
                if body.line_numbers and not footer_error:
                    body.blank_rows.append(len(body.line_numbers))
                    body.line_numbers.append(line_number)
                    yield "nan\n"
                continue
            starts_with_text = shape.numeric[0] and parse_number(cells[0], shape.decimal_comma) is None
            if starts_with_text and line_number > first_line_number + 1:
                footer_error = footer_error or _not_a_number(line_number, cells[0])
                continue
        if footer_error:
            raise InputError(footer_error)

        needs_splitting = delimiter == " " or '"' in line
        count = len(split_cells(line, delimiter)) if needs_splitting else line.count(delimiter) + 1
        # A short last line without a line ending was cut off.
        if count < previous_count and not line.endswith("\n") and not ragged:
            raise InputError(
                f"is truncated: line {line_number} stops after {count} of {previous_count} values. Delete that line."
            )
        if count > width or (count < width and delimiter == " "):
            cells = split_cells(line, delimiter)
            if not ragged and (count < width or any(cells[width:])):
                raise InputError(
                    f"line {line_number} has {count} values, but the others have {width}. Mend or delete that line."
                )
            line = delimiter.join(f'"{cell}"' for cell in cells[:width]) + "\n"
        if line.rstrip(" \n").endswith(delimiter):
            count -= 1  # The last row may lack a closing delimiter.
        previous_count = min(count, width)
        body.line_numbers.append(line_number)
        yield line if line.endswith("\n") else line + "\n"


def _as_seconds(texts: pd.Series) -> Array | None:
    """Clock times or ISO dates as seconds; None if the first text is neither.

    Clock times (``h:mm:ss``) count from 0:00:00, and dates from 1970 in UTC. Cells that cannot be read are NaN.
    """
    present = texts.dropna()
    if not len(present):
        return None
    first = present.iloc[0].strip()
    if re.fullmatch(r"\d+:\d\d:\d\d([.,]\d+)?", first):
        durations = pd.to_timedelta(texts.str.replace(",", "."), errors="coerce")
        return durations.dt.total_seconds().to_numpy()
    if re.match(r"\d{4}[-/]\d\d[-/]\d\d[ T]\d\d:", first):
        dates = pd.to_datetime(texts.str.strip(), format="ISO8601", errors="coerce", utc=True)
        return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    return None


def _as_floats(values: pd.Series, column: int, shape: Shape, body: Body, first_row: int) -> Array:
    """One batch of a column as floats, with NaN for text. The text itself is noted in ``body``.

    ``column`` is its index, and ``first_row`` the table's row at which the batch starts, both from 0. A column of clock
    times or dates becomes seconds.
    """
    if values.dtype.kind in "fiu":
        return values.to_numpy(dtype=float)
    # It is known to be text, and too varied to be events, so parsing it further is wasted.
    if len(body.text_changes.get(column, [])) > MOST_TEXT_CHANGES:
        return np.full(len(values), np.nan)
    if not shape.numeric[column] and (seconds := _as_seconds(values.astype("string"))) is not None:
        return seconds
    cells = values.fillna("").astype(str).tolist()
    numbers = [parse_number(cell, shape.decimal_comma) for cell in cells]
    if None in numbers:
        first_text = numbers.index(None)
        body.errors.setdefault(column, _not_a_number(body.line_numbers[first_row + first_text], cells[first_text]))
        changes = body.text_changes.setdefault(column, [])
        previous_cell = changes[-1][1] if changes else ""
        for row, (cell, number) in enumerate(zip(cells, numbers, strict=True), first_row):
            if number is None and cell != previous_cell:
                changes.append((row, cell))
            previous_cell = cell
    return np.array(numbers, dtype=float)


def _parse_batch(lines: list[str], shape: Shape) -> pd.DataFrame:
    """The lines as a table of full width. pandas takes the number of columns from the first row, so one is lent."""
    full_row = shape.delimiter.join(["nan"] * len(shape.numeric)) + "\n"
    table = pd.read_csv(
        io.StringIO(full_row + "".join(lines)),
        sep=r"\s+" if shape.delimiter == " " else shape.delimiter,
        decimal="," if shape.decimal_comma else ".",
        header=None,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
        **EXACT_PARSING,
    )
    return table.iloc[1:]


def read_body(lines: Iterable[str], shape: Shape, ragged: bool, skipped: int = 0) -> Body:
    """The values of every column, from ``lines``, which are those of the file from ``shape.start`` on.

    ``ragged`` allows rows of any length, as in exports whose channels each have a clock of their own. ``skipped`` lines
    of the file lie before those that ``shape`` counts.
    """
    width = len(shape.numeric)
    if shape.thousands_mark:  # Else pandas 2 takes 1.234 for a decimal, even where the decimal mark is a comma.
        lines = (without_thousands_mark(line, shape.thousands_mark, shape.delimiter) for line in lines)
    body = Body([[] for _ in range(width)])
    data_lines = _data_lines(lines, shape, body, ragged, skipped)
    rows = iter(tqdm(data_lines, "Reading", unit=" rows", unit_scale=True, delay=2, disable=None, leave=False))
    batch_rows = max(BATCH_CELLS // width, 1)
    first_row = 0
    while batch := list(islice(rows, batch_rows)):
        check_size(first_row + len(batch), width)
        table = _parse_batch(batch, shape)
        if len(table) != len(batch):
            raise InputError(f"has an unclosed quotation mark after line {body.line_numbers[first_row]}. Remove it.")
        for column, batches in enumerate(body.batches):
            batches.append(_as_floats(table[column], column, shape, body, first_row))
        first_row += len(batch)
    return body
