"""Running a subcommand, with errors and warnings as one line each."""

import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from emgtensor.cli.parser import parser
from emgtensor.cli.terminal import explain, tell
from emgtensor.core.errors import InputError
from emgtensor.core.lookup import resolve

# Named and not imported, so that a command loads only its own libraries, and `--help` none.
COMMANDS = {
    "inspect": "cli.recordings:run_inspect",
    "example": "cli.recordings:run_example",
    "repair": "cli.repair:run_repair",
    "synergies": "cli.synergies:run_synergies",
    "classify": "cli.gestures:run_classify",
    "predict": "cli.gestures:run_predict",
    "study": "cli.study:run_study",
}


class Terminated(BaseException):
    """Raised for a signal that would otherwise end the process at once, and leave half-written files."""


def _terminate(number: int, _: object) -> None:
    """A signal handler that raises Terminated with the signal's number."""
    raise Terminated(number)


@contextmanager
def _termination_as_exception() -> Iterator[None]:
    """Raise Terminated on SIGTERM and SIGHUP, unless they are ignored, as under nohup, or the caller handles them."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    caught_signals = [number for number in numbers if in_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in caught_signals:
        signal.signal(number, _terminate)
    try:
        yield
    finally:
        for number in caught_signals:
            signal.signal(number, signal.SIG_DFL)


def _show_warning(message: object, *_: Any, **__: Any) -> None:
    """Takes the place of ``warnings.showwarning``, to print the message alone."""
    tell(f"note: {message}")


def _parse(words: list[str]) -> Namespace:
    """The parsed arguments. For ``study``, the words after ``--`` are in ``snakemake``."""
    split = words.index("--") if words[:1] == ["study"] and "--" in words else len(words)
    args = parser().parse_args(words[:split])
    args.snakemake = words[split + 1 :]
    return args


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that ``arguments`` (by default the process's own) name, and return its exit status."""
    args = _parse(list(sys.argv[1:] if arguments is None else arguments))
    # `study` leaves the writing of results to Snakemake, another process.
    termination = nullcontext() if args.command == "study" else _termination_as_exception()
    try:
        with warnings.catch_warnings(), termination:
            warnings.showwarning = _show_warning
            return resolve(COMMANDS[args.command])(args) or 0
    except BrokenPipeError:
        # The reader, such as `head`, has gone. This keeps Python's last flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError, MemoryError) as error:
        tell(f"error: {explain(error)}")
    except KeyboardInterrupt:
        tell("Interrupted.")
        # The shell's status for a process that a signal ended: 128 plus its number.
        return 128 + signal.SIGINT
    except Terminated as stop:
        return 128 + stop.args[0]
    return 1
