"""Outputs that overwrite no input, and appear together or not at all."""

import csv
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from emgtensor.core.atomic import staged
from emgtensor.core.errors import InputError

Writer = Callable[[Path], Any]  # Writes one file, at the path that it is given.
Record = Mapping[str, object]  # A row of a table, by column name.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def check_targets(targets: Iterable[Path], inputs: Iterable[Path], force: bool) -> None:
    """Refuse outputs that collide, are inputs or folders, or exist without ``force``.

    Call this before long work, so that a refusal comes at once.
    """
    targets = list(targets)
    existing_inputs = [path for path in inputs if path.exists()]
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError(f"{targets[-1]}: two outputs would go to one file. Give them different names.")
    for target in targets:
        if not target.exists():
            continue
        if any(target.samefile(path) for path in existing_inputs):
            raise InputError(f"{target}: is an input, and inputs are never overwritten. Choose another name.")
        if target.is_dir():
            raise InputError(f"{target}: is a folder. Give a file's name.")
        if not force:
            raise InputError(f"{target}: exists already. Choose another name, or pass --force to replace it.")


def publish(files: Mapping[Path, Writer], inputs: Iterable[Path] = (), force: bool = False) -> None:
    """Write every file under a temporary name, and move them into place once all are complete.

    ``files`` has, for each target, the function that writes it. No path in ``inputs`` is ever overwritten, and other
    existing files only with ``force``.
    """
    check_targets(files, inputs, force)
    with ExitStack() as stack:
        for target, write in files.items():
            temporary = stack.enter_context(staged(target))
            write(temporary)


def _looks_like_formula(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lstrip("'").startswith(FORMULA_STARTS)


def escape_formula(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front.

    >>> escape_formula("=SUM(A1)"), escape_formula(-1)
    ("'=SUM(A1)", -1)
    """
    return "'" + cell if _looks_like_formula(cell) else cell


def unescape_formula(cell: Any) -> Any:
    """The inverse of ``escape_formula``.

    >>> [unescape_formula(escape_formula(text)) for text in ("=1+1", "'=1+1", "'tis")]
    ['=1+1', "'=1+1", "'tis"]
    """
    return cell.removeprefix("'") if _looks_like_formula(cell) else cell


def _format_cell(value: object) -> object:
    return f"{value:.10g}" if isinstance(value, float) else escape_formula(value)


def table_writer(rows: Iterable[Record], columns: list[str] | None = None, delimiter: str = ",") -> Writer:
    """A writer of these rows, to ten significant digits. Without ``columns`` they are those of the first row."""

    def write(path: Path) -> None:
        records = rows  # With known columns they are written as they come, and never all held at once.
        names = columns
        if not names:
            records = list(rows)
            names = list(records[0])
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
            writer.writerow(names)
            for record in records:
                writer.writerow(_format_cell(record[name]) for name in names)

    return write
