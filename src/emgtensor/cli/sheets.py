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


class Outcome(NamedTuple):
    """Of one subject: what to print, rows for each table, and files with ``{}`` for the subject in their names."""

    summary: str
    rows: dict[str, Iterable[Record]]
    files: dict[str, Writer]


def _groups(entries: list[Entry]) -> dict[tuple[str, str], list[Entry]]:
    groups = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in entries:
        groups[entry.subject, entry.environment].append(entry)
    return groups


def for_each_subject(
    sheet: Path, given: Namespace, tables: list[str], analyse: Callable[[Session, Channels, str], Outcome]
) -> None:
    """A subject who cannot be analysed does not stop the others, but ends the command with an error."""
    entries = read_sheet(sheet)
    groups, inputs = _groups(entries), [sheet, *{Path(entry.file) for entry in entries}]
    if given.output.is_file():
        raise InputError(f"{given.output}: is a file. Give a folder for the results.")
    check_targets([given.output / name for name in tables], inputs, given.force)
    rows, files, failures = defaultdict[str, list[Record]](list), dict[Path, Writer](), []
    for number, ((subject, environment), own) in enumerate(groups.items(), 1):
        title = subject if environment == "normal" else f"{subject}, {environment}"
        tell(f"[{number}/{len(groups)}] {title}: reading {len(own)} trials ...")
        try:
            session, channels = load_session(own, given.rate, given.channels, given.signal)
            if given.signal == "auto":
                tell(f"note: taken as {'envelopes' if session.envelope else 'raw EMG'}; --signal overrides that.")
            outcome = analyse(session, channels, title)
        except InputError as error:
            failures.append(f"{sheet}, subject {title}: {error}")
            continue
        for line in f"{title}: {outcome.summary}".splitlines():
            say(line)
        for name, found in outcome.rows.items():
            rows[name] += [{"subject": subject, "environment": environment, **row} for row in found]
        files |= {given.output / name.format(slug(title)): write for name, write in outcome.files.items()}
    if len(failures) < len(groups):
        publish(files | {given.output / name: table_writer(rows[name]) for name in tables}, inputs, given.force)
        say(f"Wrote {', '.join([*tables, *(path.name for path in files)])} in {given.output}")
    for failure in failures[:-1]:
        tell(f"error: {failure}")
    if failures:
        raise InputError(failures[-1])
