"""The numbers of a text export, read a batch of lines at a time."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from tqdm import tqdm

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io.columns import check_size
from emgtensor.io.decoding import cells_of
from emgtensor.io.numbers import number
from emgtensor.io.readers.text_tables.shape import Shape, is_comment
from emgtensor.io.readers.text_tables.thousands import without_separator

BATCH = 1_000_000  # Cells.
# Before 3.1, pandas's default parser may miss the last digit.
EXACT = {"float_precision": "round_trip"} if [*map(int, pd.__version__.split(".")[:2])] < [3, 1] else {}
MOST_TEXTS = 10_000  # A column of text that changes more often is no list of events.


@dataclass
class Body:
    """Each column in pieces, with NaN for text; the first fault in each; and the rows at which its text changes.

    Also every row's line number, and the rows whose cells were all empty.
    """

    pieces: list[list[Array]]
    faults: dict[int, str] = field(default_factory=dict)
    texts: dict[int, list[tuple[int, str]]] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    blank: list[int] = field(default_factory=list)

    def column(self, index: int) -> Array:
        if index in self.faults:
            raise InputError(self.faults[index])
        return np.concatenate(self.pieces[index])

    def is_empty(self, index: int) -> bool:
        """Whether the column holds no number."""
        return all(np.isnan(piece).all() for piece in self.pieces[index])


def _rows(lines: Iterable[str], shape: Shape, body: Body, ragged: bool, skipped: int) -> Iterator[str]:
    width, delimiter, footer, previous = len(shape.numeric), shape.delimiter, None, 0
    for at, line in enumerate(lines, skipped + shape.start + 1):
        if not (line[0].isdigit() or line[0] == "-"):
            if not line.strip(" \n\x1a\xa0") or is_comment(line):
                continue
            cells = cells_of(line, delimiter)
            if not any(cells):
                if body.lines and not footer:
                    body.blank.append(len(body.lines))
                    body.lines.append(at)
                    yield "nan\n"
                continue
            if shape.numeric[0] and number(cells[0], shape.comma) is None and at > skipped + shape.start + 2:
                footer = footer or (at, cells[0])  # Text after the last row is harmless, but not among the rows.
                continue
        if footer:
            raise InputError(
                f"line {footer[0]} has {footer[1][:40]!r} where a number belongs. Mend it or empty the cell."
            )
        count = len(cells_of(line, delimiter)) if delimiter == " " or '"' in line else line.count(delimiter) + 1
        if count < previous and not line.endswith("\n") and not ragged:
            raise InputError(f"is truncated: line {at} stops after {count} of {previous} values. Delete that line.")
        if count > width or (count < width and delimiter == " "):
            cells = cells_of(line, delimiter)
            if not ragged and (count < width or any(cells[width:])):
                raise InputError(
                    f"line {at} has {count} values, but the others have {width}. Mend or delete that line."
                )
            line = delimiter.join(f'"{cell}"' for cell in cells[:width]) + "\n"
        previous = min(
            count - line.rstrip(" \n").endswith(delimiter), width
        )  # The last row may lack a closing delimiter.
        body.lines.append(at)
        yield line if line.endswith("\n") else line + "\n"


def _seconds(texts: pd.Series) -> Array | None:
    """Clock times or ISO dates as seconds."""
    known = texts.dropna()
    if len(known) and re.fullmatch(r"\d+:\d\d:\d\d([.,]\d+)?", known.iloc[0].strip()):
        return pd.to_timedelta(texts.str.replace(",", "."), errors="coerce").dt.total_seconds().to_numpy()
    if len(known) and re.match(r"\d{4}[-/]\d\d[-/]\d\d[ T]\d\d:", known.iloc[0].strip()):
        moments = pd.to_datetime(texts.str.strip(), format="ISO8601", errors="coerce", utc=True)
        return (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    return None


def _convert(values: pd.Series, index: int, shape: Shape, body: Body, offset: int) -> Array:
    if values.dtype.kind in "fiu":
        return values.to_numpy(dtype=float)
    if len(body.texts.get(index, [])) > MOST_TEXTS:
        return np.full(len(values), np.nan)
    if not shape.numeric[index] and (seconds := _seconds(values.astype("string"))) is not None:
        return seconds
    cells = values.fillna("").astype(str).tolist()
    found = [number(cell, shape.comma) for cell in cells]
    if None in found:
        row = found.index(None)
        told = f"line {body.lines[offset + row]} has {cells[row][:40]!r} where a number belongs."
        body.faults.setdefault(index, f"{told} Mend it or empty the cell.")
        texts = body.texts.setdefault(index, [])
        for row, cell in enumerate(cells):
            before = cells[row - 1] if row else texts[-1][1] if texts else ""
            if found[row] is None and cell != before:
                texts.append((offset + row, cell))
    return np.array(found, dtype=float)


def read_body(lines: Iterable[str], shape: Shape, ragged: bool, skipped: int = 0) -> Body:
    """``ragged`` allows rows of any length, as in exports whose channels each have a clock of their own."""
    width = len(shape.numeric)
    if shape.thousands:  # Else pandas 2 takes 1.234 for a decimal, even where the decimal mark is a comma.
        lines = (without_separator(line, shape.thousands, shape.delimiter) for line in lines)
    body, offset = Body([[] for _ in range(width)]), 0
    rows = iter(
        tqdm(
            _rows(lines, shape, body, ragged, skipped),
            "Reading",
            unit=" rows",
            unit_scale=True,
            delay=2,
            disable=None,
            leave=False,
        )
    )
    full = shape.delimiter.join("0" * width) + "\n"  # pandas takes the number of columns from the first row.
    while batch := [row for _, row in zip(range(max(BATCH // width, 1)), rows, strict=False)]:
        check_size(offset + len(batch), width)
        table = pd.read_csv(
            io.StringIO(full.replace("0", "nan") + "".join(batch)),
            sep=r"\s+" if shape.delimiter == " " else shape.delimiter,
            decimal="," if shape.comma else ".",
            header=None,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
            **EXACT,
        ).iloc[1:]
        if len(table) != len(batch):
            raise InputError(f"has an unclosed quotation mark after line {body.lines[offset]}. Remove it.")
        for index, pieces in enumerate(body.pieces):
            pieces.append(_convert(table[index], index, shape, body, offset))
        offset += len(batch)
    return body
