"""``emgtensor study``: Snakemake on the workflow that came with the package."""

import csv
import os
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Timer, current_thread, main_thread

import psutil
import yaml

from emgtensor.cli.progress import Progress
from emgtensor.cli.terminal import say, tell
from emgtensor.core.errors import InputError, suggest
from emgtensor.study.locations import CONFIG, ROOT
from emgtensor.study.verdicts.scale import tally

NAMED = {"quick": "config", "paper": "paper", "original": "original", "fingers": "fingers"}
PATIENCE = 2  # Seconds for Snakemake to answer an interruption.


def _config_file(name: str) -> Path:
    """Snakemake would answer a file that is not YAML with a traceback."""
    path = CONFIG / f"{NAMED[name]}.yaml" if name in NAMED else Path(name)
    if not path.is_file():
        raise InputError(f"{name}: is neither a config file nor the name of one. {suggest(name, NAMED)}")
    try:
        loaded = yaml.safe_load(path.read_bytes().decode("utf-8"))
    except UnicodeDecodeError:
        raise InputError(f"{name}: is not UTF-8 text. Save it as UTF-8.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{name}: is not valid YAML: {' '.join(str(error).split())[:200]}") from None
    if not isinstance(loaded, dict):
        raise InputError(f"{name}: holds no settings. Write lines such as `studies: [synergies]`.")
    return path.absolute()


def _environment(stack: ExitStack) -> dict[str, str]:
    environment = dict(os.environ)
    if mirror := environment.get("EMGTENSOR_MIRROR"):
        environment["EMGTENSOR_MIRROR"] = str(Path(mirror).absolute())
    try:
        cache = Path(environment.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        cache.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=cache).close()
    except (OSError, RuntimeError):  # Snakemake cannot start without a cache that it can write to.
        environment["XDG_CACHE_HOME"] = stack.enter_context(TemporaryDirectory())
    return environment


def _follow(command: list[str], environment: dict[str, str], progress: Progress) -> int | None:
    """Run Snakemake and read its messages. Returns its exit status, or None if the user interrupted it.

    Ctrl-C reaches Snakemake and its jobs by itself, and a second signal would cut its cleaning short. One that was
    sent to this process alone is passed on.
    """
    reminders: list[Timer] = []

    def remind() -> None:
        with suppress(psutil.Error):
            snakemake = psutil.Process(running.pid)
            for process in [] if progress.stopping else [snakemake, *snakemake.children(recursive=True)]:
                with suppress(psutil.Error):
                    process.send_signal(signal.SIGINT)

    def interrupt(*_: object) -> None:
        reminders.append(Timer(PATIENCE, remind))
        reminders[-1].start()

    with ExitStack() as stack:
        stack.callback(progress.close)
        if current_thread() is main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupt))
        running = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, errors="replace")
        stack.enter_context(running)
        for line in running.stderr or []:
            progress.read(line.rstrip("\n"))
        running.wait()
    for reminder in reminders:
        reminder.cancel()
    return None if reminders else running.returncode


def _locked(folder: Path) -> bool:
    return any(folder.glob(".snakemake/locks/*"))


def _conclude(progress: Progress, whole: bool) -> None:
    if not progress.started:
        progress.show_messages()
    if progress.results is None:
        return
    if whole and (progress.results / "report.html").is_file():
        with (progress.results / "claims.csv").open(encoding="utf-8", newline="") as file:
            verdicts = [row["verdict"] for row in csv.DictReader(file)]
        say(f"Of {len(verdicts)} claims: {tally(verdicts)}.")
        say(f"Report: {progress.results / 'report.html'}")
    elif progress.started:
        say(f"Results: {progress.results}")


def run(given: Namespace) -> int:
    config, cache = _config_file(given.config), ["--cache"] * bool(os.environ.get("SNAKEMAKE_OUTPUT_CACHE"))
    given.dir.mkdir(parents=True, exist_ok=True)
    # The options that take any number of words come first, so that they do not swallow a target.
    options = [*cache, "--configfile", config, "-s", ROOT / "Snakefile", "-d", given.dir, "--cores", given.cores]
    command = [sys.executable, "-P", "-m", "snakemake", *map(str, options)]
    progress, was_locked = Progress(given.dir), _locked(given.dir)
    with ExitStack() as stack:
        environment = _environment(stack)
        status = _follow([*command, *given.snakemake], environment, progress)
        if status is None:
            if _locked(given.dir) and not was_locked:
                subprocess.run([*command, "--unlock"], env=environment, capture_output=True, check=False)
            tell("Interrupted. Finished jobs are kept, and the same command goes on from here.")
            return 130
    if status:
        progress.show_failures()
    if progress.log and progress.started:
        tell(f"Full log: {os.path.relpath(progress.log)}")
    if not status:
        _conclude(progress, progress.whole or not given.snakemake)
    return status
