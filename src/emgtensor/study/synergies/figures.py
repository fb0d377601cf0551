"""The synergies paper's figures, with its methods alone. Numbers are the paper's."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label
from emgtensor.study.published import published
from emgtensor.study.tables import Tables, first_dataset, require, where

COLOURS = style.INDIGO, style.GREEN, style.PURPLE
MARKERS = ("s", 6), ("^", 4.5), ("o", 2.5)  # Each fits inside the one before, so equal factors all show.
MODES = ("Temporal", "Sample"), ("Spatial", "Channel"), ("Repetition", "Repetition")


def _whose(example: Arrays) -> str:
    return f"{data_label(example['data'])}, subject {example['subject']}"


def _names(example: Arrays) -> list[str]:
    return list(dict.fromkeys(example["movements"].tolist()))


def fig2(tables: Tables, examples: list[Arrays]) -> Figure:
    (example,) = examples
    figure, axes = style.panels(2, 2, height=2.6, sharey=True)
    channels, step = example["tensor"].shape[1], float(np.percentile(example["tensor"], 99.5))
    for (top, bottom), name, letters in zip(axes.T, _names(example), ("ac", "bd"), strict=True):
        own = example["tensor"][..., example["movements"] == name] / step
        top.plot(own[..., 0] + np.arange(1, channels + 1), color=style.BLACK, lw=0.6)
        bottom.plot(np.vstack(np.moveaxis(own, 2, 0)) + np.arange(1, channels + 1), color=style.BLACK, lw=0.4)
        top.set_title(f"({letters[0]}) {name.capitalize()}, one repetition")
        bottom.set(title=f"({letters[1]}) {own.shape[2]} repetitions", xlabel="Sample")
        bottom.set_yticks(range(1, channels + 1, 1 + channels // 17))
    figure.supylabel(f"Channel (one step is {step:.3g} {example['unit']})", fontsize=9)
    return style.finish(figure, f"Envelopes of the first degree of freedom ({_whose(example)})")


def _factors(row: Any, example: Arrays, model: str, names: list[str], prefix: str = "") -> None:
    for mode, (axes, (title, xlabel)) in enumerate(zip(row, MODES, strict=True)):
        runs = example[f"{model} {mode}"]
        x, alone = np.arange(1, runs.shape[1] + 1), runs.shape[2] == 1
        drawn = zip(runs.mean(axis=0).T, runs.std(axis=0).T, names, COLOURS, MARKERS, strict=False)
        for mean, spread, name, colour, (marker, size) in drawn:
            look = (
                {"color": style.BLACK}
                if alone
                else {"color": colour, "label": name, "ls": "--" if name == "Shared" else "-"}
            )
            axes.plot(x, mean, marker=marker if mode else "", ms=size, mfc="none", **look)
            axes.fill_between(x, mean - spread, mean + spread, color=colour, alpha=0.2, lw=0)
        axes.set(title=prefix + title, xlabel=xlabel)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    row[0].set_ylabel("Weight (unit length)")


def fig4(tables: Tables, examples: list[Arrays]) -> Figure:
    (example,) = examples
    figure, axes = style.panels(2, 3, height=2.2)
    for row, model, name in zip(axes, ("tucker", "parafac"), ("(a) Tucker: ", "(b) PARAFAC: "), strict=True):
        _factors(row, example, model, [f"Component {n}" for n in (1, 2, 3)], name)
    runs = len(example["tucker 0"])
    return style.finish(figure, f"Three components, mean and SD over {runs} runs ({_whose(example)})")


def _constrained(example: Arrays, model: str, title: str) -> Figure:
    figure, (row,) = style.panels(1, 3, height=2.4)
    _factors(row, example, model, [*(f"Started on {name}" for name in _names(example)), "Shared"])
    return style.finish(figure, f"{title} ({_whose(example)})")


def fig5(tables: Tables, examples: list[Arrays]) -> Figure:
    return _constrained(examples[0], "constrained", "Constrained Tucker [1,3,3]")


def fig6(tables: Tables, examples: list[Arrays]) -> Figure:
    (example,) = examples
    figure, (row,) = style.panels(1, 2, height=2.4, sharey=True)
    for axes, letter, name, means in zip(row, "ab", _names(example), example["nmf"], strict=True):
        x = np.arange(1, len(means) + 1)
        axes.bar(x - 0.2, means[:, 0], 0.4, color=COLOURS[0], label="Task-specific")
        axes.bar(x + 0.2, means[:, 1], 0.4, color=COLOURS[2], label="Taken as shared")
        axes.set(title=f"({letter}) {name.capitalize()}", xlabel="Channel")
        axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    row[0].set_ylabel("Mean weight")
    return style.finish(figure, f"Mean NMF synergies ({_whose(example)})")


def fig7(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(tables["agreement_scores"], method="constrained", dof=1))
    figure, (row,) = style.panels(1, 2, height=2.8, sharey=True)
    printed, edges = where(published("synergies"), source="Table 5"), np.linspace(-1, 1, 21)
    names = ["Its own task synergy", "The other task synergy", "Shared synergy"]
    for side, (axes, (movement, rows)) in enumerate(zip(row, scores.groupby("movement", sort=False), strict=True)):
        for place, (column, colour) in enumerate(zip(("own", "other", "shared"), COLOURS, strict=True)):
            heights = np.histogram(rows[column].clip(-1, 1), edges)[0] / len(rows)
            axes.barh(edges[:-1], 0.8 * heights, 0.1, place, align="edge", color=colour, alpha=0.6)
            axes.plot(place, rows[column].mean(), "x", color=style.BLACK, ms=8, label="Mean")
            theirs = where(printed, movement=movement.replace(" ", "_"), synergy=str([1 + side, 2 - side, 3][place]))
            axes.plot(
                [place] * len(theirs),
                theirs["value"],
                "o",
                mfc="none",
                mec=style.BLACK,
                label="Published mean" if len(theirs) else None,
            )
        axes.set_xticks(range(3), [name.replace(" task", "\ntask") for name in names])
        axes.set(title=f"({'ab'[side]}) {movement.capitalize()}", xlim=(-0.3, 2.9))
    row[0].set_ylabel("Correlation with NMF")
    return style.finish(figure, f"Constrained Tucker against NMF ({plot.data_name(scores)}; histograms)")


def fig8(tables: Tables, examples: list[Arrays]) -> Figure:
    return _constrained(examples[0], "shuffled", "Constrained Tucker [1,3,3] of shuffled repetitions")
