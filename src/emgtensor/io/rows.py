"""Small tables that people type: sample sheets, layouts, cycle times and labels."""

import csv
import io
import re
import warnings
from difflib import SequenceMatcher
from pathlib import Path

from emgtensor.core.errors import InputError
from emgtensor.io.decoding import WORKBOOK_SUFFIXES, encoding_notes, open_text, workbook_sheets

LARGEST_FILE = 20_000_000  # Bytes.
VERSION = 1  # The latest that a comment such as "# version: 1" may state.
HEADER_SEARCH_ROWS = 50  # The header is among so many first rows.
TYPO_SIMILARITY = 0.85  # A name that is more like a known one, by difflib's ratio, is a misspelling of it.
TYPO_WORD_LENGTH = 8  # That holds only for known names of at least so many letters.


def _first_sheet_text(path: Path) -> str:
    """A workbook's first sheet, as text with tabs."""
    try:
        _, lines = next(workbook_sheets(path), ("", []))
    except (InputError, OSError, ImportError):
        raise
    except Exception:  # The library raises its own kinds of error.
        raise InputError("is damaged, or no workbook. Save it again, or as CSV.") from None
    return "".join(lines)


def _decoded_text(path: Path) -> str:
    """The whole of a text file, with a warning if it is neither Unicode nor in the Western code page."""
    with open_text(path) as file:
        text = file.read()
        if file.encoding != "cp1252":
            for note in encoding_notes(file):
                warnings.warn(f"{path}: {note}", stacklevel=2)
        return text


def _table_text(path: Path) -> str:
    """The text of a small table, without end-of-file and byte order marks, and without Excel's ``sep=`` line."""
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(f"is larger than {LARGEST_FILE // 10**6} MB, so it is hardly the table that is meant here.")
    text = _first_sheet_text(path) if path.suffix.lower() in WORKBOOK_SUFFIXES else _decoded_text(path)
    text = text.replace("\x1a", "").replace("\ufeff", "")
    text = re.sub(r"\A\"?sep=.\"?\n", "\n", text)
    version = re.search(r"^#\s*version\W*(\d+)", text, re.IGNORECASE | re.MULTILINE)
    if version and int(version[1]) > VERSION:
        raise InputError(f"is in version {version[1]} of this format. Upgrade emgtensor to read it.")
    return text


def _is_one_column_with_commas(lines: list[str]) -> bool:
    """Whether every line that starts with a digit is one number, perhaps with a decimal comma, such as ``1,414``.

    They are not taken for two columns of cycle times, as whole seconds would be too coarse for any cycle.
    """
    numbers = [line.strip() for line in lines if re.match(r"\s*\d", line)]
    return bool(numbers) and all(re.fullmatch(r"\d+(,\d+)?", line) for line in numbers)


def _split_rows(text: str, spaces: bool, decimals: bool) -> list[tuple[int, list[str]]]:
    """The line number and trimmed cells of every row, by the delimiter that most lines have.

    Lines count from 1. With ``spaces``, blanks may separate cells. With ``decimals``, a line such as ``1,414`` is one
    number.
    """
    bare_lines = re.sub(r'"[^"]*"|^#.*', "", text, flags=re.MULTILINE).splitlines()  # No quoted text, no comments.
    delimiter = max("\t;,|", key=lambda mark: sum(mark in line.strip() for line in bare_lines))
    delimited_lines = sum(delimiter in line for line in bare_lines)
    filled_lines = sum(bool(line.strip()) for line in bare_lines)
    if decimals and _is_one_column_with_commas(bare_lines):
        delimiter = ";"  # Any mark but the comma keeps each line whole.
    elif spaces and 2 * delimited_lines < filled_lines:
        delimiter = ","
        text = re.sub(r"(?<=\S)[ \t]+(?=\S)", ",", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return [(reader.line_num, [cell.replace("\xa0", " ").strip() for cell in row]) for row in reader]


def read_rows(
    path: Path, spaces: bool = False, comments: bool = False, decimals: bool = False
) -> list[tuple[int, list[str]]]:
    """The line number and trimmed cells of each row that is not empty.

    Args:
        path: A text file, or a workbook, whose first sheet is read.
        spaces: Blanks may separate the cells.
        comments: Keep the rows that start with ``#``.
        decimals: Lines such as ``1,414`` are one number with a decimal comma, and not two cells.
    """
    try:
        rows = _split_rows(_table_text(path), spaces, decimals)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    return [(line, row) for line, row in rows if any(row) and (comments or not row[0].startswith("#"))]


def _is_typo(name: str, known_name: str) -> bool:
    """Whether ``name`` misspells ``known_name``: its letters in another order or, in a long word, about one wrong.

    Short words must have the same letters, as "date" and "rater" are words of their own and no misspelt "rate".
    """
    is_similar = SequenceMatcher(None, name, known_name).ratio() > TYPO_SIMILARITY
    return sorted(name) == sorted(known_name) or (is_similar and len(known_name) >= TYPO_WORD_LENGTH)


def _find_header(rows: list[list[str]], required: list[str]) -> tuple[int, list[str]]:
    """The index of the row with the most required names, and its names in lower case, without a unit."""
    candidates = [[re.sub(r"\s*[(\[](s|hz)[)\]]$", "", cell.casefold()) for cell in row] for row in rows]
    scores = [0 if names[0].startswith("# ") else len(set(required) & set(names)) for names in candidates]
    best = scores.index(max(scores))
    return best, candidates[best]


def _check_header(path: Path, names: list[str], required: list[str], optional: list[str]) -> None:
    """Refuse a header that lacks a required column, repeats a known one, or misspells an optional one."""
    if lacking := [name for name in required if name not in names]:
        raise InputError(f"{path}: has no column {lacking[0]!r}. Its header needs {', '.join(required)}.")
    absent = [name for name in optional if name not in names]
    for name in names:
        if name in [*required, *optional] and names.count(name) > 1:
            raise InputError(f"{path}: has the column {name!r} twice. Delete one.")
        if meant := next((known_name for known_name in absent if _is_typo(name, known_name)), None):
            raise InputError(f"{path}: unknown column {name!r}. Did you mean {meant!r}? If not, give it another name.")


def _is_comment(row: list[str], record: dict[str, str], first_column: str, required: list[str]) -> bool:
    """Whether a row that may start with ``#`` is a comment. ``record`` is the same row by column name.

    One that starts like ``#1`` and has every required cell is data, such as a subject's name. One that starts with ``#
    ``, or with ``#trial.csv`` where the first column is ``file``, is a comment.
    """
    is_full = all(record[name] for name in required)
    starts_with_name = re.match(r"#[^\s#]", row[0]) and first_column != "file" and is_full
    return row[0].startswith("#") and not starts_with_name


def read_records(path: Path, required: list[str], optional: list[str]) -> list[tuple[int, dict[str, str]]]:
    """The line number of each row under the header, and its cells by lower-case column name.

    Title rows and unknown columns are passed over. An ``optional`` column that is absent is empty in every record.
    """
    rows = read_rows(path, comments=True)
    if not rows:
        raise InputError(f"{path}: is empty. It needs the columns {', '.join(required)}.")
    header_index, names = _find_header([row for _, row in rows[:HEADER_SEARCH_ROWS]], required)
    _check_header(path, names, required, optional)
    records = []
    for line, row in rows[header_index + 1 :]:
        record = dict.fromkeys([*required, *optional], "") | dict(zip(names, row, strict=False))
        if _is_comment(row, record, names[0], required):
            continue
        if any(row[len(names) :]):
            raise InputError(f"{path}: line {line} has more cells than the header. Quote any cell that holds a comma.")
        if empty := [name for name in required if not record[name]]:
            raise InputError(f"{path}: line {line} has no {empty[0]}. Fill it in, or delete the line.")
        records.append((line, record))
    return records
