"""Runs the figure scripts of workflow/scripts/.

A script defines ``draw``, which returns a Matplotlib figure. Each argument of ``draw`` names a table of the run, except
``examples``, which holds the arrays of recorded samples for a figure that shows a signal.
"""

from inspect import signature
from pathlib import Path
from runpy import run_path
from textwrap import fill
from typing import Any

from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.study.tables import MissingResults, Tables, where

NOTICE_INCHES = (8, 1.5)
NOTICE_LINE_LENGTH = 110  # Characters.


def run_script(script: Path, tables: Tables, examples: list[Arrays] | None = None, data: str | None = None) -> Figure:
    """The figure that a script draws.

    Args:
        script: The script's file.
        tables: The tables that the script names.
        examples: The arrays of recorded samples, if the script shows a signal.
        data: A data set. The script then sees only its rows, and all the published values.

    Raises:
        MissingResults: The run has no results of the kind that the figure shows.
    """
    draw = run_path(str(script))["draw"]
    arguments: dict[str, Any] = {}
    for name in signature(draw).parameters:
        if name == "examples":
            arguments[name] = examples
        elif data and name != "published":
            arguments[name] = where(tables[name], data=data)
        else:
            arguments[name] = tables[name]
    return draw(**arguments)


def figure_or_notice(script: Path, tables: Tables, examples: list[Arrays], data: str | None, title: str) -> Figure:
    """As ``run_script``, but a run that lacks the results gets a notice that says so, under the figure's ``title``."""
    try:
        return run_script(script, tables, examples, data)
    except MissingResults as error:
        notice = Figure(figsize=NOTICE_INCHES)
        reason = fill(f"Not drawn: {error}.", NOTICE_LINE_LENGTH)
        notice.text(0.5, 0.5, f"{title}\n{reason}", ha="center", va="center")
        return notice
