"""Small tables that people type: sample sheets, layouts and labels."""

import csv
import io
import re
import warnings
from difflib import SequenceMatcher
from pathlib import Path

from emgtensor.core.errors import InputError
from emgtensor.io.decoding import encoding_note, open_text

LARGEST, VERSION = 20_000_000, 1
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
SLIP, LONG_WORD = 0.85, 8


def _text_of(path: Path) -> str:
    """A workbook's first sheet counts as text with tabs."""
    if path.suffix.lower() in WORKBOOKS:
        from emgtensor.io.readers.excel import sheets

        try:
            return "".join("\t".join(row) + "\n" for row in next(sheets(path), ("", []))[1])
        except (InputError, OSError):
            raise
        except Exception:  # The library raises its own kinds of error.
            raise InputError("is damaged, or no workbook. Save it again, or as CSV.") from None
    with open_text(path) as file:
        text = file.read()
        if file.encoding != "cp1252":
            for note in encoding_note(file):
                warnings.warn(f"{path}: {note}", stacklevel=2)
        return text


def _is_one_column_with_commas(lines: list[str]) -> bool:
    """Such as 1,414 under one name: whole seconds beside whole seconds would be too coarse for any cycle."""
    numbers = [line.strip() for line in lines if re.match(r"\s*\d", line)]
    return bool(numbers) and all(re.fullmatch(r"\d+(,\d+)?", line) for line in numbers)


def read_rows(
    path: Path, spaces: bool = False, comments: bool = False, decimals: bool = False
) -> list[tuple[int, list[str]]]:
    """The line number and trimmed cells of each row that is not empty. Comments are left out unless wanted."""
    try:
        if path.stat().st_size > LARGEST:
            raise InputError(f"is larger than {LARGEST // 10**6} MB, so it is hardly the table that is meant here.")
        text = re.sub(r"\A\"?sep=.\"?\n", "\n", _text_of(path).replace("\x1a", "").replace("\ufeff", ""))
        version = re.search(r"^#\s*version\W*(\d+)", text, re.IGNORECASE | re.MULTILINE)
        if version and int(version[1]) > VERSION:
            raise InputError(f"is in version {version[1]} of this format. Upgrade emgtensor to read it.")
        bare = re.sub(r'"[^"]*"|^#.*', "", text, flags=re.MULTILINE).splitlines()
        delimiter = max("\t;,|", key=lambda mark: sum(mark in line.strip() for line in bare))
        if decimals and _is_one_column_with_commas(bare):
            delimiter = ";"
        elif spaces and 2 * sum(delimiter in line for line in bare) < sum(bool(line.strip()) for line in bare):
            delimiter, text = ",", re.sub(r"(?<=\S)[ \t]+(?=\S)", ",", text)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.replace("\xa0", " ").strip() for cell in row]) for row in reader]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    return [(line, row) for line, row in rows if any(row) and (comments or not row[0].startswith("#"))]


def _is_slip(name: str, meant: str) -> bool:
    """Two letters swapped; or, in a long word, one letter wrong. "date" and "rater" are words of their own."""
    alike = SequenceMatcher(None, name, meant).ratio() > SLIP
    return sorted(name) == sorted(meant) or (alike and len(meant) >= LONG_WORD)


def _is_comment(row: list[str], record: dict[str, str], first: str, required: list[str]) -> bool:
    """A full row that starts with ``#1`` names a subject. One with ``# `` or ``#trial.csv`` is set aside."""
    names_something = re.match(r"#[^\s#]", row[0]) and first != "file" and all(record[name] for name in required)
    return row[0].startswith("#") and not names_something


def read_records(path: Path, required: list[str], optional: list[str]) -> list[tuple[int, dict[str, str]]]:
    """The rows under the header, by lower-case column name. Title rows and unknown columns are passed over."""
    rows = read_rows(path, comments=True)
    keyed = [[re.sub(r"\s*[(\[](s|hz)[)\]]$", "", cell.casefold()) for cell in row] for _, row in rows[:50]]
    if not keyed:
        raise InputError(f"{path}: is empty. It needs the columns {', '.join(required)}.")
    top = max(range(len(keyed)), key=lambda k: len(set(required) & set(keyed[k])) * (not keyed[k][0].startswith("# ")))
    names = keyed[top]
    if lacking := [name for name in required if name not in names]:
        raise InputError(f"{path}: has no column {lacking[0]!r}. Its header needs {', '.join(required)}.")
    for name in names:
        if name in [*required, *optional] and names.count(name) > 1:
            raise InputError(f"{path}: has the column {name!r} twice. Delete one.")
        for meant in (each for each in optional if each not in names and _is_slip(name, each)):
            raise InputError(f"{path}: unknown column {name!r}. Did you mean {meant!r}? If not, give it another name.")
    records = []
    for line, row in rows[top + 1 :]:
        record = dict.fromkeys([*required, *optional], "") | dict(zip(names, row, strict=False))
        if _is_comment(row, record, names[0], required):
            continue
        if any(row[len(names) :]):
            raise InputError(f"{path}: line {line} has more cells than the header. Quote any cell that holds a comma.")
        if empty := [name for name in required if not record[name]]:
            raise InputError(f"{path}: line {line} has no {empty[0]}. Fill it in, or delete the line.")
        records.append((line, record))
    return records
