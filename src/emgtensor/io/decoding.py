"""Text as people save it: the one place that finds a file's encoding and its delimiter."""

import codecs
import csv
import re
from pathlib import Path
from typing import TextIO

from emgtensor.core.errors import InputError

SAMPLE = 1 << 20
KOREAN = ("cp949", "euc_kr", "johab")
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"}
MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def _other_script(lines: bytes) -> str | None:
    """A few words of Chinese are valid Korean too, but then mix in Chinese characters, as Korean seldom does."""
    from charset_normalizer import from_bytes

    guess = from_bytes(lines).best()
    if guess and guess.encoding in KOREAN and re.search("[\u4e00-\u9fff\uf900-\ufaff]", str(guess)):
        return "gb18030"
    return guess.encoding if guess else None


def _encoding(start: bytes) -> str:
    for mark, name in MARKS.items():
        if start.startswith(mark):
            return name
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "is a workbook or an archive, not text. End a workbook's name with .xlsx or .xls; unpack an archive."
        )
    for name, zeros, letters in ("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2]):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 20:
            return name
    if re.search(rb"[\x00-\x08\x0e-\x19]", start):
        raise InputError(
            "is not text, nor named as EDF, BDF, C3D, WFDB, Biopac, HDF5, MAT or NumPy. Export it as one of those."
        )
    accents = re.findall(r"[^\x00-\x7f]", codecs.getincrementaldecoder("utf-8")("replace").decode(start))
    if 2 * accents.count("\ufffd") > len(accents):  # A stray byte or two does not make UTF-8 a code page.
        if re.search(rb"[\x80-\xff]{4}", start):  # Western text has lone accents; other scripts have whole words.
            return _other_script(b"\n".join(line for line in start.splitlines() if not line.isascii())) or "cp1252"
        return "cp1252"
    return "utf-8"


def open_text(path: Path) -> TextIO:
    """The decoded file, with every kind of line ending as one."""
    with path.open("rb") as raw:
        return path.open(encoding=_encoding(raw.read(SAMPLE)), errors="replace")


def encoding_note(text: TextIO) -> list[str]:
    if text.encoding.startswith("utf"):
        return []
    return [f"The text is not UTF-8 and was read as {text.encoding}. If names look wrong, save it as UTF-8."]


def delimiter_of(lines: list[str]) -> str:
    """The separator of these rows; a space stands for any run of blanks."""
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in lines]
    for mark in "\t;|":
        if 2 * sum(mark in line.rstrip("\t" if "," in line and line.count("\t") == 1 else "") for line in bare) > len(
            bare
        ):
            return mark
    if all(
        re.fullmatch(r"(?i)(?:(?:[-+]?\d+(?:,\d+)?(?:e[-+]?\d+)?|nan)(?: +|$)){2,}", line) and " " in line
        for line in bare
    ):
        return " "
    return "," if 2 * sum("," in line for line in bare) >= len(bare) or not any(" " in line for line in bare) else " "


def cells_of(line: str, delimiter: str) -> list[str]:
    cleaned = line.strip() if delimiter == " " else line.rstrip("\n")
    return [cell.strip() for cell in next(csv.reader([cleaned], delimiter=delimiter, skipinitialspace=True), [])]


def decoded(stored: bytes) -> str:
    """A name or comment in a binary file: UTF-8, or else the Western code page that older programs write."""
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("cp1252", "replace")
