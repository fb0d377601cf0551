"""Synergies of one subject's own recordings, as tables and a figure."""

import math
from collections.abc import Iterator
from textwrap import fill, shorten
from typing import TypedDict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.core.errors import InputError
from emgtensor.core.session import REST, Session
from emgtensor.display import style
from emgtensor.synergies.envelopes import stack_repetitions
from emgtensor.synergies.sharing import Sharing, Synergy, find_shared

TITLE_ENDINGS = {"shared": "", "none": ": the data show no shared synergy", "inconclusive": ": sharing is inconclusive"}
MAX_COLUMNS = 3  # Of panels.
MAX_PANEL_TITLE = 110  # Characters.
PANEL_TITLE_WIDTH = 40  # Characters a line.


class WeightRow(TypedDict):
    """A row of synergies.csv: one channel's weight in one synergy, with its 95 % interval."""

    synergy: int
    kind: str
    movements: str
    channel: str
    weight: float
    low: float
    high: float


def find_shared_in_session(session: Session) -> Sharing:
    """Test which synergies the session's movements share. Rest is no movement, and is left out."""
    trials = [trial for trial in session.trials if trial.movement.lower() not in REST]
    if not trials:
        raise InputError("Every trial is rest. List two movements or more.")
    return find_shared(stack_repetitions(session, trials), [trial.movement for trial in trials])


def _movement_names(synergy: Synergy) -> str:
    return " + ".join(map(str, synergy.movements))


def weights(sharing: Sharing, channels: list[str]) -> Iterator[WeightRow]:
    """One row for each channel of each synergy (numbered from 1): its weight, with the ends of its 95 % interval."""
    for number, synergy in enumerate(sharing.synergies, 1):
        kind = "shared" if len(synergy.movements) > 1 else "specific"
        movements = _movement_names(synergy)
        for name, weight, low, high in zip(channels, synergy.weights, synergy.low, synergy.high, strict=True):
            yield WeightRow(
                synergy=number, kind=kind, movements=movements, channel=name, weight=weight, low=low, high=high
            )


def _plot_synergy(panel: Axes, synergy: Synergy, number: int) -> None:
    """The weights as bars, with their intervals as lines."""
    channels = np.arange(1, len(synergy.weights) + 1)
    if len(synergy.movements) > 1:
        panel.bar(channels, synergy.weights, color=style.PURPLE, label="Shared")
    else:
        panel.bar(channels, synergy.weights, color=style.SKY, label="Task-specific")
    panel.vlines(channels, synergy.low, synergy.high, color=style.BLACK, lw=1)
    title = shorten(f"{number}. {_movement_names(synergy)}", MAX_PANEL_TITLE)
    panel.set_title(fill(title, PANEL_TITLE_WIDTH), loc="left")
    panel.set_xlabel("Channel")
    panel.xaxis.set_major_locator(MaxNLocator(10, integer=True))


def figure(sharing: Sharing, title: str) -> Figure:
    """One panel for each synergy. The title says so where none is shown to be shared."""
    count = len(sharing.synergies)
    columns = min(MAX_COLUMNS, count)
    canvas, axes = style.panels(math.ceil(count / columns), columns, height=1.7, sharey=True)
    for index, synergy in enumerate(sharing.synergies):
        _plot_synergy(axes.flat[index], synergy, index + 1)
    for panel in axes.flat[count:]:
        panel.set_axis_off()
    canvas.supylabel("Weight, with 95 % interval", fontsize=9)
    return style.finish(canvas, title + TITLE_ENDINGS[sharing.answer])
