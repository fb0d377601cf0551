"""Synergies of one subject's own recordings, as tables and a figure."""

from collections.abc import Iterator
from textwrap import fill, shorten
from typing import TypedDict

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.core.errors import InputError
from emgtensor.core.session import REST, Session
from emgtensor.display import style
from emgtensor.synergies.envelopes import stack_repetitions
from emgtensor.synergies.sharing import Sharing, Synergy, find_shared

ANSWERS = {"shared": "", "none": ": the data show no shared synergy", "inconclusive": ": sharing is inconclusive"}


class Weight(TypedDict):
    """One channel's weight in one synergy, with its 95 % interval."""

    synergy: int
    kind: str
    movements: str
    channel: str
    weight: float
    low: float
    high: float


def analyse(session: Session) -> Sharing:
    """Rest is no movement, and is left out."""
    trials = [trial for trial in session.trials if trial.movement.lower() not in REST]
    if not trials:
        raise InputError("Every trial is rest. List two movements or more.")
    return find_shared(stack_repetitions(session, trials), [trial.movement for trial in trials])


def _owners(synergy: Synergy) -> str:
    return " + ".join(map(str, synergy.movements))


def weights(found: Sharing, channels: list[str]) -> Iterator[Weight]:
    for number, synergy in enumerate(found.synergies, 1):
        kind = "shared" if len(synergy.movements) > 1 else "specific"
        for name, weight, low, high in zip(channels, synergy.weights, synergy.low, synergy.high, strict=True):
            yield Weight(
                synergy=number, kind=kind, movements=_owners(synergy), channel=name, weight=weight, low=low, high=high
            )


def figure(found: Sharing, title: str) -> Figure:
    columns = min(3, len(found.synergies))
    drawn, axes = style.panels(-(-len(found.synergies) // columns), columns, height=1.7, sharey=True)
    for number, (panel, synergy) in enumerate(zip(axes.flat, found.synergies, strict=False), 1):
        shared, x = len(synergy.movements) > 1, np.arange(1, found.channels + 1)
        panel.bar(
            x,
            synergy.weights,
            color=style.PURPLE if shared else style.SKY,
            label="Shared" if shared else "Task-specific",
        )
        panel.vlines(x, synergy.low, synergy.high, color=style.BLACK, lw=1)
        panel.set_title(fill(shorten(f"{number}. {_owners(synergy)}", 110), 40), loc="left")
        panel.set_xlabel("Channel")
        panel.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    for panel in axes.flat[len(found.synergies) :]:
        panel.set_axis_off()
    drawn.supylabel("Weight, with 95 % interval", fontsize=9)
    return style.finish(drawn, title + ANSWERS[found.answer])
