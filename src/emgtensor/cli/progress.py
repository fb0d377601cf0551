"""What a person sees of a Snakemake run: progress, notes, and the cause of a failure."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from emgtensor.cli.terminal import tell

PROGRESS_LINES = 10  # Where there is no terminal for a bar.
MAX_FAILURES = 5
MAX_MESSAGE_LINES = 25
WHOLE_STUDY_RULES = ("all", "default")
DEFAULT_PROFILE = "profiles/default"


class Failure(NamedTuple):
    """A failed job: its rule, its first output and its log."""

    rule: str
    output: str
    log: str


class Progress:
    """Follows the events of ``logger_plugin`` for a run in ``folder``."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.results: Path | None = None
        self.started = False
        self.whole_study = False
        self.stopping = False
        self._failures: list[Failure] = []
        self._messages: list[str] = []
        self._errors: list[str] = []
        self._unlogged_lines: list[str] = []
        self._bar: tqdm | None = None
        self._lines_shown = 0

    def handle(self, event: dict[str, Any]) -> None:
        """Show an event of the Snakemake run (from ``logger_plugin.event_of``), or remember it for the run's end."""
        match event["kind"]:
            case "results":
                self.results = self.folder / event["folder"]
                self._messages.clear()  # They tell of config files.
            case "planning":
                self._messages.clear()
            case "progress":
                self._advance(event["finished"], event["total"])
            case "job" if event["rule"] in WHOLE_STUDY_RULES:
                self.whole_study = True
            case "failure":
                self._failures.append(Failure(event["rule"], event["output"], event["log"]))
            case "stopping":
                self.stopping = True
            case "message" if event["is_error"]:
                self._errors += event["text"].splitlines()
            case "message":
                self._messages += event["text"].splitlines()

    def relay_notes(self, standard_error: Iterable[str]) -> None:
        """Show the workflow's notes at once. Keep whatever else bypasses the logger, such as an error in the config."""
        for number, line in enumerate(standard_error):
            if number == 0 and DEFAULT_PROFILE in line:  # Snakemake names its profile before it has a logger.
                continue
            if line.startswith("note: "):
                tell(line.rstrip("\n"))
            else:
                self._unlogged_lines.append(line.rstrip("\n"))

    def _advance(self, finished: int, total: int) -> None:
        """Move the bar, or without a terminal print a line for each tenth of the jobs."""
        if not self.started:
            self.started = True
            tell("Running 1 job ..." if total == 1 else f"Running {total} jobs ...")
            if sys.stderr.isatty():
                self._bar = tqdm(total=total, unit="job", smoothing=0, leave=False)
        if self._bar is not None:
            self._bar.total = total
            self._bar.update(finished - self._bar.n)
            return
        lines_due = PROGRESS_LINES * finished // total
        if lines_due > self._lines_shown:
            self._lines_shown = lines_due
            tell(f"{finished} of {total} jobs are done.")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _cause(self, failure: Failure) -> str:
        """The last line of the job's log, which is its error."""
        log = self.folder / failure.log
        lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines() if log.is_file() else []
        if not lines:
            return "It left no message. It may have run out of memory."
        return lines[-1].removeprefix("error: ")

    def show_messages(self) -> None:
        """Show Snakemake's last messages, for a run that had no jobs."""
        _show_last([*self._messages, *self._errors, *self._unlogged_lines])

    def show_failures(self) -> None:
        """Show the rule, cause and log of each failed job, or else the error that stopped Snakemake itself."""
        # Snakemake reports a failure when it happens, and again at the end.
        failures = list({(failure.rule, failure.output): failure for failure in self._failures}.values())
        for failure in failures[:MAX_FAILURES]:
            tell(f"Failed: rule {failure.rule}, making {failure.output}")
            tell(f"  Cause: {self._cause(failure)}")
            tell(f"  Log: {self.folder / failure.log}")
        if len(failures) > MAX_FAILURES:
            tell(f"And {len(failures) - MAX_FAILURES} more.")
        if not failures:
            _show_last([*self._errors, *self._unlogged_lines] or self._messages)


def _show_last(lines: list[str]) -> None:
    """Print the last ``MAX_MESSAGE_LINES`` lines that are not blank, to standard error."""
    filled_lines = [line for line in lines if line.strip()]
    for line in filled_lines[-MAX_MESSAGE_LINES:]:
        tell(line)
