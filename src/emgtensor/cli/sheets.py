"""What ``synergies`` and ``classify`` share: going through a sheet, one subject and environment at a time."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from emgtensor.cli.terminal import say, tell
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session
from emgtensor.io.output import Record, Writer, check_targets, publish, table_writer
from emgtensor.io.sessions import Channels, load_session
from emgtensor.io.sheet import Entry, read_sheet, slug


class SubjectResults(NamedTuple):
    """Of one subject: what to print, rows for each table, and files with ``{}`` for the subject in their names."""

    summary: str
    rows: dict[str, Iterable[Record]]
    files: dict[str, Writer]


def _by_subject_and_environment(entries: list[Entry]) -> dict[tuple[str, str], list[Entry]]:
    """A sample sheet's rows (one a trial), by subject and environment, which is the condition of recording."""
    groups = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in entries:
        groups[entry.subject, entry.environment].append(entry)
    return groups


def for_each_subject(
    sheet: Path, args: Namespace, tables: list[str], analyse: Callable[[Session, Channels, str], SubjectResults]
) -> None:
    """Analyse each subject of a sheet, and write ``tables`` with the rows of all, and each subject's files.

    A subject who cannot be analysed does not stop the others, but ends the command with an error.

    The sheet lists the trials, one a row. Each environment (condition of recording) of a subject is analysed apart:
    ``analyse`` gets its trials, their channels and a title. ``tables`` are names of files in ``args.output``.
    """
    entries = read_sheet(sheet)
    groups = _by_subject_and_environment(entries)
    inputs = [sheet, *{Path(entry.file) for entry in entries}]
    if args.output.is_file():
        raise InputError(f"{args.output}: is a file. Give a folder for the results.")
    check_targets([args.output / name for name in tables], inputs, args.force)
    rows = defaultdict[str, list[Record]](list)
    files: dict[Path, Writer] = {}
    failures = []
    for number, ((subject, environment), trials) in enumerate(groups.items(), 1):
        title = subject if environment == "normal" else f"{subject}, {environment}"
        tell(f"[{number}/{len(groups)}] {title}: reading {len(trials)} trials ...")
        try:
            session, channels = load_session(trials, args.rate, args.channels, args.signal)
            if args.signal == "auto":
                tell(f"note: taken as {'envelopes' if session.envelope else 'raw EMG'}; --signal overrides that.")
            results = analyse(session, channels, title)
        except InputError as error:
            failures.append(f"{sheet}, subject {title}: {error}")
            continue
        for line in f"{title}: {results.summary}".splitlines():
            say(line)
        for name, subject_rows in results.rows.items():
            rows[name] += [{"subject": subject, "environment": environment, **row} for row in subject_rows]
        files |= {args.output / name.format(slug(title)): write for name, write in results.files.items()}
    if len(failures) < len(groups):
        publish(files | {args.output / name: table_writer(rows[name]) for name in tables}, inputs, args.force)
        say(f"Wrote {', '.join([*tables, *(path.name for path in files)])} in {args.output}")
    # The last failure is raised instead, and `main` prints it.
    for failure in failures[:-1]:
        tell(f"error: {failure}")
    if failures:
        raise InputError(failures[-1])
