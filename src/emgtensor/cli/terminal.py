"""Printing text that may hold names from users' files."""

import sys
from typing import TextIO

from emgtensor.core.errors import InputError


def say(line: str, stream: TextIO | None = None) -> None:
    """Print a result. Control characters, which could steer the terminal, and what it cannot encode are replaced."""
    stream = stream or sys.stdout
    text = "".join(letter if letter.isprintable() else " " for letter in line)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def tell(line: str) -> None:
    """Print progress, a note or an error, to standard error."""
    say(line, sys.stderr)


def explain(error: BaseException) -> str | None:
    """One line for an error that the user can correct; None for any other."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'output'}: {error.strerror or error}. Check the path, permissions and space."
    if isinstance(error, MemoryError):
        return "not enough memory for this recording. Take fewer channels with --channels, or split the file."
    return None
