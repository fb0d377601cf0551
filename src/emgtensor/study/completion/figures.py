"""The completion paper's figures, with its three methods alone. Numbers are the paper's."""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.core.arrays import Array, Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label
from emgtensor.study.tables import MissingResults, Tables, first_dataset, require, where

PAPER_METHODS = ["nmf", "parafac", "cp_wopt"]
PATTERNS = {"first": "From the start", "last": "From the end"}
MISSING = "Missing (%)"
SHOWN = 400  # Samples, in Figure 5.


def _rme(panels: dict[str, pd.DataFrame], unit: str = "subject", xlabel: str = MISSING) -> Figure:
    figure, (axes,) = style.panels(1, len(panels), height=2.8, sharey=True)
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        shown = require(where(table, method=PAPER_METHODS))
        plot.curves(panel, shown, "percent", "rme", unit, average="median" if unit == "draw" else "mean")
        panel.set(title=title, xlabel=xlabel)
    # A rare fit diverges, and its whisker would flatten all else.
    highest = max(line.get_ydata().max() for panel in axes for line in panel.lines)
    axes[0].set(ylabel="Relative mean error (RME)", ylim=(0, 1.15 * highest))
    return figure


def by_size(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {str(size).replace("x", " x "): rows for size, rows in scores.groupby("size", sort=False)}


def fig3(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["synthetic_scores"], pattern="scattered")
    title = f"Scattered gaps in synthetic tensors ({scores['draw'].nunique()} draws; median and range)"
    return style.finish(_rme(by_size(scores), "draw"), title)


def fig4(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["synthetic_scores"], pattern="fibres")
    title = f"Missing columns in synthetic tensors ({scores['draw'].nunique()} draws; median and range)"
    return style.finish(_rme(by_size(scores), "draw", "Missing columns of each slice (%)"), title)


def _example(examples: list[Arrays], pattern: str) -> Arrays:
    for example in examples:
        if example["pattern"] == pattern:
            return example
    raise MissingResults(f"this run has no CP-WOPT fit for the pattern {pattern}")


def _traces(traces: list[tuple[str, Array, str]], example: Arrays, title: str) -> Figure:
    figure, axes = style.panels(len(traces), 1, height=1.25, sharex=True, sharey=True)
    for letter, panel, (name, trace, colour) in zip("abcde", axes[:, 0], traces, strict=False):
        panel.plot(trace, color=colour, lw=0.6)
        panel.set_title(f"({letter}) {name}", loc="left")
    panel.set(xlabel="Sample", ylim=(-0.05, 1.05))
    figure.supylabel("Normalised amplitude", fontsize=9)
    return style.finish(figure, f"{title} ({data_label(example['data'])}, subject {example['subject']})")


def fig5(tables: Tables, examples: list[Arrays]) -> Figure:
    example = _example(examples, "scattered")
    truth, seen, estimate = (example[name][:SHOWN] for name in ("truth", "seen", "estimate"))
    traces = [
        ("Original", truth, style.BLACK),
        (f"{example['percent']} % of samples zeroed", truth * seen, style.GREY),
        ("CP-WOPT estimate; the dashed line is the published 0.48", estimate, style.BLUE),
    ]
    figure = _traces(traces, example, "One channel with scattered gaps")
    figure.axes[-1].axhline(0.48, color=style.BLACK, ls="--", lw=0.7)
    return figure


def fig6(tables: Tables, examples: list[Arrays]) -> Figure:
    traces = [("Original", _example(examples, "first")["truth"], style.BLACK)]
    for side in "first", "last":
        example = _example(examples, side)
        traces.append((f"The {side} {example['percent']} % deleted", example["truth"] * example["seen"], style.GREY))
        traces.append(("Its CP-WOPT estimate", example["estimate"], style.BLUE))
    return _traces(traces, example, "One channel with a missing stretch")


def fig7(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(tables["emg_scores"], pattern="scattered"))
    figure = _rme({str(name).capitalize(): rows for name, rows in scores.groupby("movement", sort=False)})
    return style.finish(figure, f"Scattered gaps in EMG ({plot.data_name(scores)}; mean and range)")


def fig8(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(tables["emg_scores"], pattern=list(PATTERNS)))
    figure = _rme({title: where(scores, pattern=side) for side, title in PATTERNS.items()})
    return style.finish(figure, f"A missing stretch in one movement ({plot.data_name(scores)}; mean and range)")


def fig9(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(where(tables["emg_scores"], method=PAPER_METHODS), pattern=list(PATTERNS)))
    figure, ((axes,),) = style.panels(1, 1, height=2.8)
    plot.curves(axes, scores, "percent", "seconds")
    axes.set(xlabel=MISSING, ylabel="Time for one fit (s)", ylim=(0, None))
    return style.finish(figure, f"Run time with a missing stretch ({plot.data_name(scores)}; mean and range)")
