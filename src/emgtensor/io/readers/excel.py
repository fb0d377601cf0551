"""Excel and OpenDocument workbooks. A sheet is read as the text that it would be saved as."""

from pathlib import Path

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents
from emgtensor.io.decoding import workbook_sheets
from emgtensor.io.readers.text import read_text
from emgtensor.io.readers.text_tables.source import Text


def read(path: Path, user_rate: float | None) -> Contents:
    """The columns of the longest sheet: the others are likely to hold settings or results."""
    sheets = dict(workbook_sheets(path))
    if not sheets:
        raise InputError("has only empty sheets. Export the recording again.")
    longest = max(sheets, key=lambda name: len(sheets[name]))
    try:
        contents = read_text(Text.from_lines(iter(sheets[longest]), user_rate))
    except InputError as error:
        raise InputError(f"sheet {longest!r}: {error}") from None
    if len(sheets) > 1:
        contents.notes.append(
            f"Of its {len(sheets)} sheets, {longest!r} was read. For another, save that one by itself."
        )
    contents.format = f"a workbook ({contents.format})"
    return contents
