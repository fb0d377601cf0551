"""Excel and OpenDocument workbooks, by python-calamine. A sheet is read as the text that it would be saved as."""

from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineWorkbook

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents, check_size
from emgtensor.io.readers.text import read_text
from emgtensor.io.readers.text_tables.source import Text


def _cell(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else repr(value)
    return " ".join(str(value).replace('"', "'").split())


def sheets(path: Path) -> Iterator[tuple[str, list[list[str]]]]:
    """The name and rows of each sheet that holds anything."""
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_size(sheet.total_height, sheet.width)
        if sheet.height and sheet.start:
            yield name, [list(map(_cell, row[sheet.start[1] :])) for row in sheet.to_python(skip_empty_area=False)]


def read(path: Path, rate: float | None) -> Contents:
    """The longest sheet: the others are likely to hold settings or results."""
    found = dict(sheets(path))
    if not found:
        raise InputError("has only empty sheets. Export the recording again.")
    name = max(found, key=lambda name: len(found[name]))
    try:
        contents = read_text(Text.of(("\t".join(row) + "\n" for row in found[name]), rate))
    except InputError as error:
        raise InputError(f"sheet {name!r}: {error}") from None
    if len(found) > 1:
        contents.notes.append(f"Of its {len(found)} sheets, {name!r} was read. For another, save that one by itself.")
    contents.format = f"a workbook ({contents.format})"
    return contents
