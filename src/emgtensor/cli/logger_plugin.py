"""The Snakemake logger plugin of ``emgtensor study``. Run as a program, this module is Snakemake with the plugin.

Snakemake finds by itself only top-level packages named ``snakemake_logger_plugin_*``, and loads them in every run.
This one is registered by hand instead, so that it needs no package of its own, and neither plain ``snakemake`` nor a
cluster's jobs meet it. It sends events down a pipe, one JSON object a line, and ``progress`` shows them.
"""

import json
import logging
import os
import signal
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent, logger_plugin_module_prefix
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    pipe: int = field(default=2, metadata={"help": "The file descriptor that events are written to."})


def event_of(record: logging.LogRecord) -> dict[str, Any] | None:
    """A Snakemake log record as an event for ``Progress.handle``: its ``"kind"`` and details. None if of no use."""
    fields = vars(record)
    if fields.get("during_interrupt"):
        return {"kind": "stopping"}
    if "results_folder" in fields:  # From workflow/rules/common.smk.
        return {"kind": "results", "folder": fields["results_folder"]}
    if record.levelno == logging.WARNING and Path(record.pathname).parent.name == "caching":
        return None  # Without --cache, Snakemake warns of every rule that could be cached.
    match fields.get("event"):
        case LogEvent.WORKFLOW_STARTED:
            return {"kind": "planning"}
        case LogEvent.RUN_INFO if "stats" in fields:
            return {"kind": "progress", "finished": 0, "total": fields["stats"]["total"]}
        case LogEvent.PROGRESS:
            return {"kind": "progress", "finished": fields["done"], "total": fields["total"]}
        case LogEvent.JOB_INFO:
            return {"kind": "job", "rule": fields["rule_name"]}
        case LogEvent.JOB_ERROR:
            output = next(iter(fields["output"]), "")
            log = next(iter(fields["log"]), "")
            return {"kind": "failure", "rule": fields["rule_name"], "output": output, "log": log}
        case LogEvent.ERROR | None:
            return {"kind": "message", "text": record.getMessage(), "is_error": record.levelno >= logging.ERROR}
    return None


class LogHandler(LogHandlerBase):
    """Takes the place of Snakemake's output to the terminal, except in a dry run, where that output is the result."""

    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        logging.Handler.__init__(self)  # Release 1 of the interface leaves this to the plugin.
        assert isinstance(self.settings, LogHandlerSettings)
        self.pipe: int | None = None if self.common_settings.dryrun else int(self.settings.pipe)

    @property
    def writes_to_stream(self) -> bool:
        """Whether this handler replaces Snakemake's own output to the terminal."""
        return not self.common_settings.dryrun

    def emit(self, record: logging.LogRecord) -> None:
        """Send the record's event. If the command that listens is gone, stop the run as Ctrl-C would."""
        event = event_of(record)
        if self.pipe is None or event is None:
            return
        try:
            with os.fdopen(self.pipe, "w", encoding="utf-8", closefd=False) as stream:
                print(json.dumps(event), file=stream)
        except BrokenPipeError:
            self.pipe = None
            os.kill(os.getpid(), signal.SIGINT)


def _mark_interrupt(record: logging.LogRecord) -> bool:
    """Mark a record that is logged while Ctrl-C is being handled, for which Snakemake has no event.

    This is a filter of the logger, because a handler runs in another thread and cannot see the exception.
    """
    record.during_interrupt = isinstance(sys.exception(), KeyboardInterrupt)
    return True


def run_snakemake() -> None:
    """Snakemake's command line, on which ``--logger emgtensor`` names this plugin."""
    from snakemake.cli import main
    from snakemake.logging import logger

    LoggerPluginRegistry().register_plugin(f"{logger_plugin_module_prefix}emgtensor", sys.modules[__name__])
    logger.addFilter(_mark_interrupt)
    sys.argv[0] = "snakemake"  # For its usage, and the command that its log records.
    main()


if __name__ == "__main__":
    run_snakemake()
