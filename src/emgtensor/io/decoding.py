"""Text as people save it: the one place that finds a file's encoding and delimiter, or turns a workbook into text."""

import codecs
import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from emgtensor.core.errors import InputError
from emgtensor.io.columns import check_size

SAMPLE_BYTES = 1 << 20  # The encoding is judged by this much of a file.
KOREAN_ENCODINGS = ("cp949", "euc_kr", "johab")
BYTE_ORDER_MARKS = {  # UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # ZIP, as in .xlsx, and OLE, as in .xls.
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
SPACED_NUMBERS = re.compile(r"(?:(?:[-+]?\d+(?:,\d+)?(?:e[-+]?\d+)?|nan)(?: +|$)){2,}", re.IGNORECASE)


def _non_western_encoding(lines: bytes) -> str | None:
    """The likeliest encoding of lines in another script than Latin.

    A few words of Chinese are valid Korean too, but then mix in Chinese characters, as Korean seldom does.
    """
    from charset_normalizer import from_bytes

    guess = from_bytes(lines).best()
    if guess and guess.encoding in KOREAN_ENCODINGS and re.search("[\u4e00-\u9fff\uf900-\ufaff]", str(guess)):
        return "gb18030"
    return guess.encoding if guess else None


def _is_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    """Whether these are the two halves of UTF-16 text that is mostly ASCII, whose high bytes are zero."""
    return high_bytes.count(0) > len(high_bytes) / 2 and low_bytes.count(0) < len(low_bytes) / 20


def _detect_encoding(start: bytes) -> str:
    """The encoding of a file that starts with these bytes. One that is no text is refused."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if start.startswith(ARCHIVE_SIGNATURES):
        raise InputError(
            "is a workbook or an archive, not text. End a workbook's name with .xlsx or .xls; unpack an archive."
        )
    if _is_utf16(start[1::2], start[::2]):
        return "utf-16-le"
    if _is_utf16(start[::2], start[1::2]):
        return "utf-16-be"
    if re.search(rb"[\x00-\x08\x0e-\x19]", start):  # Control characters, which text does not hold.
        raise InputError(
            "is not text, nor named as EDF, BDF, C3D, WFDB, Biopac, HDF5, MAT or NumPy. Export it as one of those."
        )
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    non_ascii = re.findall(r"[^\x00-\x7f]", as_utf8)
    if 2 * non_ascii.count("\ufffd") <= len(non_ascii):  # A stray byte or two does not make UTF-8 a code page.
        return "utf-8"
    if re.search(rb"[\x80-\xff]{4}", start):  # Western text has lone accents; other scripts have whole words.
        non_ascii_lines = b"\n".join(line for line in start.splitlines() if not line.isascii())
        return _non_western_encoding(non_ascii_lines) or "cp1252"
    return "cp1252"


def open_text(path: Path) -> TextIO:
    """The decoded file, with every kind of line ending as one."""
    with path.open("rb") as raw:
        return path.open(encoding=_detect_encoding(raw.read(SAMPLE_BYTES)), errors="replace")


def encoding_notes(file: TextIO) -> list[str]:
    """A note if the encoding had to be guessed; else none."""
    if file.encoding.startswith("utf"):
        return []
    return [f"The text is not UTF-8 and was read as {file.encoding}. If names look wrong, save it as UTF-8."]


def _without_stray_tab(line: str) -> str:
    """A line with commas may end in a single tab, which separates nothing."""
    return line.rstrip("\t") if "," in line and line.count("\t") == 1 else line


def detect_delimiter(lines: list[str]) -> str:
    """The separator of these rows; a space stands for any run of blanks.

    A tab, semicolon or bar in most lines prevails over commas, which may be decimal marks. One column gives a comma.
    """
    unquoted = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in lines]
    for delimiter in "\t;|":
        lines_with_it = sum(delimiter in _without_stray_tab(line) for line in unquoted)
        if 2 * lines_with_it > len(unquoted):
            return delimiter
    if all(SPACED_NUMBERS.fullmatch(line) and " " in line for line in unquoted):  # Any commas are decimal marks.
        return " "
    lines_with_comma = sum("," in line for line in unquoted)
    if 2 * lines_with_comma >= len(unquoted) or not any(" " in line for line in unquoted):
        return ","
    return " "


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotation marks and surrounding blanks."""
    stripped = line.strip() if delimiter == " " else line.rstrip("\n")
    cells = next(csv.reader([stripped], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def decode_label(stored: bytes) -> str:
    """A name or comment in a binary file: UTF-8, or else the Western code page that older programs write."""
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("cp1252", "replace")


def _cell_text(value: object) -> str:
    """A workbook's cell as one line of text, with every digit of a number."""
    if isinstance(value, float):
        is_exact_integer = value.is_integer() and abs(value) < 2**53
        return str(int(value)) if is_exact_integer else repr(value)
    return " ".join(str(value).replace('"', "'").split())


def workbook_sheets(path: Path) -> Iterator[tuple[str, list[str]]]:
    """The name of each sheet that holds anything, and its rows as lines of text with tabs between the cells."""
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_size(sheet.total_height, sheet.width)
        if sheet.height and sheet.start:
            first_column = sheet.start[1]
            rows = sheet.to_python(skip_empty_area=False)
            yield name, ["\t".join(map(_cell_text, row[first_column:])) + "\n" for row in rows]
