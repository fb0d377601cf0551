"""The arguments of every subcommand."""

import math
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path
from typing import Any, NoReturn

from emgtensor import __version__

SHEET = "a table with file, subject, movement and repetition; optionally start, end, environment and rate"
FORMATS = ["csv", "tsv", "edf", "bdf", "mat", "npz"]


class Parser(ArgumentParser):
    """Reports a mistake in one line, without the usage."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}. See `{self.prog} --help`.\n")


def _hertz(text: str) -> float:
    """An argument as a positive, finite frequency."""
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"give a positive number of Hz, such as 2000, not {text!r}")


def _core_count(text: str) -> str:
    """The argument of ``--cores``, if it is "all" or a positive whole number. It stays text, for Snakemake."""
    if text != "all" and not (text.isdecimal() and int(text)):
        raise ArgumentTypeError(f"give a whole number or 'all', not {text!r}")
    return text


def _add_command(commands: Any, name: str, purpose: str, *examples: str) -> ArgumentParser:
    """Add a subcommand, whose help ends with ``examples`` of its arguments."""
    epilog = "examples:\n" + "\n".join(f"  emgtensor {name} {example}".rstrip() for example in examples)
    description = f"{purpose[0].upper()}{purpose[1:]}."
    return commands.add_parser(
        name, help=purpose, description=description, epilog=epilog, formatter_class=RawDescriptionHelpFormatter
    )


def _add_input_options(command: ArgumentParser) -> None:
    command.add_argument("--rate", type=_hertz, metavar="HZ", help="sampling rate, where the file gives none")
    command.add_argument("--channels", metavar="LIST", help="names, or numbers as `inspect` lists them: 1-8,12")


def _add_output_options(command: ArgumentParser, metavar: str, purpose: str) -> None:
    command.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=purpose)
    command.add_argument("--force", action="store_true", help="replace outputs that exist; never an input")


def _add_analysis_options(command: ArgumentParser) -> None:
    """The options that ``synergies`` and ``classify`` share."""
    _add_output_options(command, "DIR", "the folder for tables and figures")
    _add_input_options(command)
    command.add_argument("--signal", choices=["auto", "raw", "envelope"], default="auto", help="what the files hold")


def _add_synergies(commands: Any) -> None:
    """The arguments of ``emgtensor synergies``."""
    examples = "sheet.csv -o synergies", "walk.csv --cycles steps.csv -o gait", "p1.c3d p2.c3d --events RHS,RTO -o gait"
    command = _add_command(
        commands, "synergies", "find the synergies that movements share, or those of one cyclic task", *examples
    )
    command.add_argument(
        "sheet",
        type=Path,
        nargs="+",
        metavar="SHEET|FILE",
        help=f"{SHEET}. For a cyclic task, a recording of each subject",
    )
    _add_analysis_options(command)
    cyclic = command.add_argument_group("one cyclic task")
    times = cyclic.add_mutually_exclusive_group()
    times.add_argument(
        "--cycles",
        type=Path,
        nargs="+",
        metavar="CSV",
        help="for each recording: a row a cycle, with the seconds at which it and its phases start",
    )
    times.add_argument(
        "--events", metavar="LIST", help="the recording's event that starts a cycle, then any that start its phases"
    )
    cyclic.add_argument("--count", type=int, metavar="N", help="the number of synergies; by default the rule chooses")
    cyclic.add_argument(
        "--rule",
        choices=["line", "vaf"],
        default="line",
        help="where the R2 curve turns straight (the default), or a VAF of 0.9",
    )
    cyclic.add_argument(
        "--cutoff", type=_hertz, default=20, metavar="HZ", help="of the envelope's low-pass; 20 by default"
    )


def _add_inspect(commands: Any) -> None:
    """The arguments of ``emgtensor inspect``."""
    command = _add_command(
        commands, "inspect", "show how a recording is read", "trial.csv", "trial.npy --rate 2000 --json"
    )
    command.add_argument(
        "file", type=Path, metavar="FILE", help="text, Excel, EDF, BDF, C3D, WFDB (.hea), Biopac, HDF5, MAT or NumPy"
    )
    command.add_argument("--json", action="store_true", help="print JSON")
    _add_input_options(command)


def _add_repair(commands: Any) -> None:
    """The arguments of ``emgtensor repair``."""
    examples = (
        "grid.csv -o repaired.csv --layout GR08MM1305 --report repair.html",
        "band.edf -o filled.npz --fill drawn",
        "trials/*.csv -o repaired --keep 3",
    )
    command = _add_command(commands, "repair", "find the faults of recordings, and mend those alone", *examples)
    command.add_argument("file", type=Path, nargs="+", metavar="FILE", help="one recording, or several")
    _add_output_options(
        command, "OUT|DIR", f"a folder, or a file ({', '.join(FORMATS)}); three records of the repair go beside it"
    )
    command.add_argument("--format", choices=FORMATS, help="for a folder; by default each file's own, or else npz")
    command.add_argument("--bad", metavar="LIST", help="channels to rebuild anyway: names, or numbers among those read")
    command.add_argument("--keep", metavar="LIST", help="channels to leave as recorded, whatever is found in them")
    _add_input_options(command)
    command.add_argument("--layout", metavar="FILE|CODE", help="the grid, which rebuilding needs: a CSV or a grid code")
    command.add_argument(
        "--report",
        type=Path,
        metavar="HTML",
        help="also write a page that shows the repair; in a folder, each name ends with this",
    )
    command.add_argument(
        "--fill",
        choices=["auto", "drawn", "ar", "low_rank", "linear", "mean"],
        default="auto",
        help="auto (the default) has the least error; drawn keeps amplitude and spectrum",
    )
    command.add_argument("--fill-all", action="store_true", help="put placeholders in gaps that cannot be recovered")


def _add_classify(commands: Any) -> None:
    """The arguments of ``emgtensor classify``."""
    command = _add_command(
        commands,
        "classify",
        "train and test a gesture classifier",
        "sheet.csv -o classify",
        "sheet.csv -o classify --rate 1000 --channels 1-8",
    )
    command.add_argument("sheet", type=Path, metavar="SHEET", help=SHEET)
    _add_analysis_options(command)


def _add_predict(commands: Any) -> None:
    """The arguments of ``emgtensor predict``."""
    command = _add_command(
        commands,
        "predict",
        "label a recording with a saved model",
        "classify/model-P01.npz new.csv -o labels.csv",
        "classify/model-P01.npz new.csv -o labels.csv --adapt warm-up.csv",
    )
    command.add_argument("model", type=Path, metavar="MODEL", help="a model that `classify` saved")
    command.add_argument("file", type=Path, metavar="FILE", help="the recording")
    _add_output_options(command, "CSV", "a row for each window of 200 ms")
    command.add_argument(
        "--adapt",
        type=Path,
        nargs="?",
        const=True,
        metavar="FILE",
        help=(
            "first adapt to this sitting, on an unlabelled recording of most gestures; on the recording itself "
            "by default"
        ),
    )
    _add_input_options(command)


def _add_study(commands: Any) -> None:
    """The arguments of ``emgtensor study``."""
    examples = (
        "",
        "--config paper --cores 8 --dir run",
        "--config original -- synergies",
        "--config my.yaml -- --dry-run",
    )
    command = _add_command(
        commands, "study", "run the reproducibility study; what follows -- goes to Snakemake", *examples
    )
    command.add_argument(
        "--config", default="quick", metavar="NAME|FILE", help="quick (the default), paper, original, or a file"
    )
    command.add_argument("--cores", type=_core_count, default="all", metavar="N", help="all by default")
    command.add_argument("--dir", type=Path, default=Path(), metavar="DIR", help="where results/ goes; here by default")


def _add_example(commands: Any) -> None:
    """The arguments of ``emgtensor example``."""
    command = _add_command(commands, "example", "write simulated recordings to try the commands on", "demo")
    command.add_argument(
        "folder", type=Path, nargs="?", default=Path("example"), metavar="DIR", help="example by default"
    )
    command.add_argument("--force", action="store_true", help="replace files that exist")


def parser() -> ArgumentParser:
    """The parser of the whole command line."""
    top = Parser(
        prog="emgtensor",
        description="Repair and analyse surface EMG, and rerun four published tensor studies.",
        epilog="examples:\n  emgtensor example demo\n"
        "  emgtensor repair demo/simulated-grid.csv --layout demo/layout.csv -o repaired.csv --report repair.html",
        formatter_class=RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"emgtensor {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_inspect(commands)
    _add_repair(commands)
    _add_synergies(commands)
    _add_classify(commands)
    _add_predict(commands)
    _add_study(commands)
    _add_example(commands)
    return top
