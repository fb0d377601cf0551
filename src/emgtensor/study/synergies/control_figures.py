"""The synergies study's own figures: tests of sharing where the truth is known."""

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label, method_style
from emgtensor.study.tables import Tables, require, where

QUESTIONS = {
    "shared": 'Answers "shared"',
    "conclusive": "Gives an answer",
    "turned_round": "Reverses without one repetition",
    "halves_contradict": "Odd and even repetitions contradict",
    "shared_when_permuted": '"Shared" with permuted channels',
    "strong_recovered": "Recovers a strong added synergy",
    "weak_recovered": "Recovers a weak added synergy",
    "weak_denied": '"None" despite a weak added synergy',
}


def planted(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["planted"])
    scores = scores.assign(at=scores["overlap"].astype(str))
    noises = scores["noise"].unique()
    figure, axes = style.panels(len(noises), 3, height=2.0, sharey=True, sharex=True)
    titles = "One is shared: recovered", "None is shared: one reported", "One a movement: one reported"
    for row, noise in zip(axes, noises, strict=True):
        for panel, truth in zip(row, ("shared", "none", "single"), strict=True):
            rows = where(scores, truth=truth, noise=noise)
            plot.bars(panel, rows, "at", "recovered" if truth == "shared" else "reported")
            panel.set_ylim(0, 103)
        row[0].set_ylabel(f"Draws (%), noise {noise} %")
    for (top, *_), bottom, title in zip(axes.T, axes[-1], titles, strict=True):
        top.set_title(title)
        bottom.set_xlabel("Overlap in time (%)")
    return style.finish(figure, f"Shared synergies in planted data ({scores['n'].max()} draws a bar)", 3)


def steadiness(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["steadiness"])
    figure, (axes,) = style.panels(1, scores["data"].nunique(), height=3, sharey=True, sharex=True)
    for panel, (data, rows) in zip(axes, scores.groupby("data", sort=False), strict=True):
        for slot, (_, row) in enumerate(rows.iterrows()):
            places = plot.bar_places(np.arange(len(QUESTIONS)), slot, len(rows))
            label, colour, _ = method_style(row["method"])
            drawn = panel.barh(places, row[list(QUESTIONS)], 0.92 * plot.GROUP / len(rows), color=colour, label=label)
            panel.bar_label(drawn, fmt="%.0f", padding=2, fontsize=8)
        panel.set(
            title=f"{data_label(data)}, {rows['pairs'].max()} pairs", xlabel="Pairs of movements (%)", xlim=(0, 112)
        )
    axes[0].set_yticks(range(len(QUESTIONS)), list(QUESTIONS.values()))
    axes[0].invert_yaxis()
    return style.finish(figure, "Tests of sharing on real recordings")
