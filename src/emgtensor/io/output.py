"""Outputs that overwrite no input, and appear together or not at all."""

import csv
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from emgtensor.core.atomic import staged
from emgtensor.core.errors import InputError

Writer = Callable[[Path], Any]
Record = Mapping[str, object]
FORMULA = ("=", "+", "-", "@", "\t", "\r")  # How one can start.


def check_targets(targets: Iterable[Path], inputs: Iterable[Path], force: bool) -> None:
    """Call this before long work, so that a refusal comes at once."""
    targets, sources = list(targets), [path for path in inputs if path.exists()]
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError(f"{targets[-1]}: two outputs would go to one file. Give them different names.")
    for target in (target for target in targets if target.exists()):
        if any(target.samefile(source) for source in sources):
            raise InputError(f"{target}: is an input, and inputs are never overwritten. Choose another name.")
        if target.is_dir():
            raise InputError(f"{target}: is a folder. Give a file's name.")
        if not force:
            raise InputError(f"{target}: exists already. Choose another name, or pass --force to replace it.")


def publish(files: Mapping[Path, Writer], inputs: Iterable[Path] = (), force: bool = False) -> None:
    """Write every file aside, and move them into place once all are complete."""
    check_targets(files, inputs, force)
    with ExitStack() as stack:
        for target, write in files.items():
            write(stack.enter_context(staged(target)))


def escape_formula(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front.

    >>> escape_formula("=SUM(A1)"), escape_formula(-1)
    ("'=SUM(A1)", -1)
    """
    return "'" + cell if isinstance(cell, str) and cell.lstrip("'").startswith(FORMULA) else cell


def unescape_formula(cell: Any) -> Any:
    """The inverse of ``plain``.

    >>> [unescape_formula(escape_formula(text)) for text in ("=1+1", "'=1+1", "'tis")]
    ['=1+1', "'=1+1", "'tis"]
    """
    return cell.removeprefix("'") if isinstance(cell, str) and cell.lstrip("'").startswith(FORMULA) else cell


def table_writer(rows: Iterable[Record], columns: list[str] | None = None, delimiter: str = ",") -> Writer:
    """A writer of these rows. Without ``columns`` they are those of the first row."""

    def write(path: Path) -> None:
        listed = list(rows) if columns is None else []
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
            writer.writerow(names := columns or list(listed[0]))
            for row in listed or rows:
                writer.writerow(
                    f"{row[n]:.10g}" if isinstance(row[n], float) else escape_formula(row[n]) for n in names
                )

    return write
