"""``emgtensor study``: Snakemake on the workflow that came with the package."""

import csv
import json
import os
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread, Timer, current_thread, main_thread

import psutil
import yaml

from emgtensor.cli.progress import Progress
from emgtensor.cli.terminal import say, tell
from emgtensor.core.errors import InputError, suggest
from emgtensor.study.locations import CONFIG, ROOT
from emgtensor.study.verdicts.scale import counted_verdicts, tally

NAMED_CONFIGS = {"quick": "config", **{name: name for name in ("paper", "confirmation", "original", "fingers")}}
INTERRUPT_SECONDS = 2  # For Snakemake to answer an interruption.
LOGGER = "emgtensor"  # The name under which logger_plugin registers itself.


def _config_file(name: str) -> Path:
    """The path of a config, which is checked here because Snakemake answers invalid YAML with a traceback."""
    path = CONFIG / f"{NAMED_CONFIGS[name]}.yaml" if name in NAMED_CONFIGS else Path(name)
    if not path.is_file():
        raise InputError(f"{name}: is neither a config file nor the name of one. {suggest(name, NAMED_CONFIGS)}")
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
    """Snakemake's environment variables: an absolute mirror, and if need be a cache that lasts as long as ``stack``."""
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


def _command_with_plugin(options: list[str], pipe: int) -> list[str]:
    """Snakemake with our logger plugin, beside any that the user names: only the last ``--logger`` counts."""
    words = []
    for word in ["--logger", f"--logger-{LOGGER}-pipe", str(pipe), *options]:
        if word == "--logger":
            words += [word, LOGGER]
        elif word.startswith("--logger="):
            words += ["--logger", LOGGER, word.removeprefix("--logger=")]
        else:
            words.append(word)
    return [sys.executable, "-P", "-m", "emgtensor.cli.logger_plugin", *words]


def _interrupt_with_jobs(pid: int) -> None:
    """Send to a process and all its descendants what Ctrl-C would."""
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                process.send_signal(signal.SIGINT)


def _run_snakemake(options: list[str], environment: dict[str, str], progress: Progress) -> int | None:
    """Run Snakemake and follow its events. Returns its exit status, or None if the user interrupted it.

    Ctrl-C reaches Snakemake and its jobs by itself, and a second signal would cut its cleaning short. One that was
    sent to this process alone is passed on.
    """
    timers: list[Timer] = []

    def pass_on_interrupt() -> None:
        if not progress.stopping:
            _interrupt_with_jobs(snakemake.pid)

    def on_interrupt(*_: object) -> None:
        timers.append(Timer(INTERRUPT_SECONDS, pass_on_interrupt))
        timers[-1].start()

    with ExitStack() as stack:
        stack.callback(progress.close)
        if current_thread() is main_thread():
            previous_handler = signal.signal(signal.SIGINT, on_interrupt)
            stack.callback(signal.signal, signal.SIGINT, previous_handler)
        read_end, write_end = os.pipe()
        with os.fdopen(read_end, encoding="utf-8") as events:
            try:
                snakemake = subprocess.Popen(
                    _command_with_plugin(options, write_end),
                    env=environment,
                    pass_fds=[write_end],
                    stderr=subprocess.PIPE,
                    text=True,
                    errors="replace",
                )
            finally:
                os.close(write_end)
            stack.enter_context(snakemake)
            relay = Thread(target=progress.relay_notes, args=[snakemake.stderr], daemon=True)
            relay.start()
            stack.callback(relay.join)
            for line in events:
                if line.endswith("\n"):  # A Snakemake that is killed may leave half a line.
                    progress.handle(json.loads(line))
    for timer in timers:
        timer.cancel()
    return None if timers else snakemake.returncode


def _is_locked(folder: Path) -> bool:
    return any(folder.glob(".snakemake/locks/*"))


def _full_logs(folder: Path) -> set[Path]:
    """Snakemake's own logs, one for each run. Their names sort by time."""
    return set(folder.glob(".snakemake/log/*.log"))


def _show_conclusion(progress: Progress, whole_study: bool) -> None:
    """After a successful run, show the tally of verdicts and the report, or else the folder of results."""
    if not progress.started:
        progress.show_messages()
    if progress.results is None:
        return
    if whole_study and (progress.results / "report.html").is_file():
        with (progress.results / "claims.csv").open(encoding="utf-8", newline="") as file:
            verdicts = counted_verdicts(csv.DictReader(file))
        say(f"Of {len(verdicts)} claims: {tally(verdicts)}.")
        say(f"Report: {progress.results / 'report.html'}")
    elif progress.started:
        say(f"Results: {progress.results}")


def run_study(args: Namespace) -> int:
    """Run the workflow in ``args.dir``, and return Snakemake's exit status, or 130 after Ctrl-C."""
    config = _config_file(args.config)
    args.dir.mkdir(parents=True, exist_ok=True)
    # The options that take any number of words come first, so that they do not swallow a target.
    options = ["--cache"] if os.environ.get("SNAKEMAKE_OUTPUT_CACHE") else []
    options += ["--configfile", str(config), "-s", str(ROOT / "Snakefile"), "-d", str(args.dir), "--cores", args.cores]
    progress = Progress(args.dir)
    was_locked = _is_locked(args.dir)
    earlier_logs = _full_logs(args.dir)
    with ExitStack() as stack:
        environment = _environment(stack)
        status = _run_snakemake([*options, *args.snakemake], environment, progress)
        if status is None:
            if _is_locked(args.dir) and not was_locked:
                unlock = [sys.executable, "-P", "-m", "snakemake", *options, "--unlock"]
                subprocess.run(unlock, env=environment, capture_output=True, check=False)
            tell("Interrupted. Finished jobs are kept, and the same command goes on from here.")
            return 128 + signal.SIGINT
    if status:
        progress.show_failures()
    new_logs = _full_logs(args.dir) - earlier_logs
    if new_logs and progress.started:
        tell(f"Full log: {os.path.relpath(min(new_logs))}")
    if not status:
        _show_conclusion(progress, progress.whole_study or not args.snakemake)
    return status
