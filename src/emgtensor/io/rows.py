"""Small tables that people type: sample sheets, layouts and labels."""

import csv
import io
import re
from pathlib import Path

from emgtensor.errors import InputError, suggest
from emgtensor.io.decoding import open_text

LARGEST, VERSION = 20_000_000, 1


def read_rows(path: Path, spaces: bool = False) -> list[tuple[int, list[str]]]:
    """The line number and trimmed cells of each row that is neither empty nor a comment."""
    try:
        if path.stat().st_size > LARGEST:
            raise InputError(f"is larger than {LARGEST // 10**6} MB, so it is hardly the table that is meant here.")
        with open_text(path) as file:
            text = re.sub(r"\A\"?sep=.\"?\n", "\n", file.read().replace("\x1a", "").replace("\ufeff", ""))
        if (found := re.search(r"^#\s*version\W*(\d+)", text, re.IGNORECASE | re.MULTILINE)) and int(
            found[1]
        ) > VERSION:
            raise InputError(f"is in version {found[1]} of this format. Upgrade emgtensor to read it.")
        bare = re.sub(r'"[^"]*"|^#.*', "", text, flags=re.MULTILINE).splitlines()
        delimiter = max("\t;,|", key=lambda mark: sum(mark in line.strip() for line in bare))
        if spaces and 2 * sum(delimiter in line for line in bare) < sum(bool(line.strip()) for line in bare):
            delimiter, text = ",", re.sub(r"(?<=\S)[ \t]+(?=\S)", ",", text)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.replace("\xa0", " ").strip() for cell in row]) for row in reader]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    return [(line, row) for line, row in rows if any(row) and not row[0].startswith("#")]


def read_records(path: Path, required: list[str], optional: list[str]) -> list[tuple[int, dict[str, str]]]:
    """The rows under the header, by lower-case column name. Title rows and unknown columns are passed over."""
    rows = read_rows(path)
    keyed = [[re.sub(r"\s*[(\[](s|hz)[)\]]$", "", cell.casefold()) for cell in row] for _, row in rows[:50]]
    if not keyed:
        raise InputError(f"{path}: is empty. It needs the columns {', '.join(required)}.")
    top = max(range(len(keyed)), key=lambda k: len(set(required) & set(keyed[k])))
    names = keyed[top]
    if lacking := [name for name in required if name not in names]:
        raise InputError(f"{path}: has no column {lacking[0]!r}. Its header needs {', '.join(required)}.")
    for name in names:
        if name in [*required, *optional] and names.count(name) > 1:
            raise InputError(f"{path}: has the column {name!r} twice. Delete one.")
        hint = suggest(name, [each for each in optional if each not in names])
        if name not in [*required, *optional] and hint.startswith("Did") and abs(len(hint) - 16 - len(name)) < 2:
            raise InputError(f"{path}: unknown column {name!r}. {hint} If not, give it a name less like that one.")
    records = []
    for line, row in rows[top + 1 :]:
        record = dict.fromkeys([*required, *optional], "") | dict(zip(names, row, strict=False))
        if any(row[len(names) :]):
            raise InputError(f"{path}: line {line} has more cells than the header. Quote any cell that holds a comma.")
        if empty := [name for name in required if not record[name]]:
            raise InputError(f"{path}: line {line} has no {empty[0]}. Fill it in, or delete the line.")
        records.append((line, record))
    return records
