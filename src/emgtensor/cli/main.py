"""Running a subcommand, with errors and warnings as one line each."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import Any

from emgtensor.cli.parser import parser
from emgtensor.cli.terminal import explain, tell
from emgtensor.core.errors import InputError


class Terminated(BaseException):
    """Raised for a signal that would otherwise end the process at once, and leave half-written files."""


def _terminate(number: int, _: object) -> None:
    raise Terminated(number)


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """A signal that is ignored, as under nohup, or that the calling program handles, stays so."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in numbers if in_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _terminate)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _show_warning(message: object, *_: Any, **__: Any) -> None:
    tell(f"note: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if words[:1] == ["study"] and "--" in words else len(words)
    given = parser().parse_args(words[:split])
    given.snakemake = words[split + 1 :]
    try:
        with warnings.catch_warnings(), nullcontext() if given.command == "study" else _tidy_termination():
            warnings.showwarning = _show_warning
            return import_module(f"emgtensor.cli.{given.command}").run(given) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError, MemoryError) as error:
        tell(f"error: {explain(error)}")
    except KeyboardInterrupt:
        tell("Interrupted.")
        return 128 + signal.SIGINT
    except Terminated as stop:
        return 128 + stop.args[0]
    return 1
