"""Running a subcommand, with errors and warnings as one line each."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from emgtensor.cli.parser import parser
from emgtensor.cli.terminal import tell
from emgtensor.errors import InputError


def _show_warning(message: object, *_: Any, **__: Any) -> None:
    tell(f"note: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if words[:1] == ["study"] and "--" in words else len(words)
    given = parser().parse_args(words[:split])
    given.snakemake = words[split + 1 :]
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return import_module(f"emgtensor.cli.{given.command}").run(given) or 0
    except InputError as error:
        tell(f"error: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        tell(f"error: {error.filename or 'output'}: {error.strerror or error}. Check the path, permissions and space.")
    except MemoryError:
        tell("error: not enough memory for this recording. Take fewer channels with --channels, or split the file.")
    except KeyboardInterrupt:
        tell("Interrupted.")
        return 130
    return 1
