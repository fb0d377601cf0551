"""The gestures study's own figures: the controls, our classifier, and accuracy across sessions."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.names import method_style
from emgtensor.study.tables import Tables, first_dataset, require, where

ACCURACY = "Accuracy (%)"
EACH_SUBJECT = "means, and a dot for each subject"
# Where the band sat on each day of myo-days, as its authors list it.
POSITIONS, POSITION_NAMES = (
    "NIONIIOONNONNOOIIINOOIOIINNINO",
    {"N": "neutral", "I": "turned inward", "O": "turned outward"},
)
BY_DAY = ["time", "tensor", "ours", "ours_adapted"]


def _pipelines(scores: pd.DataFrame, panels: dict[str, pd.DataFrame], title: str) -> Figure:
    def named(rows: pd.DataFrame) -> pd.DataFrame:
        classifiers = rows["classifier"].map(lambda name: "" if name == "ours" else f", {name}")
        return rows.assign(pipeline=rows["method"].map(lambda method: method_style(method).label) + classifiers)

    order = named(scores)["pipeline"].unique().tolist()
    figure, (axes,) = style.panels(1, len(panels), height=0.24 * len(order) + 0.5, sharey=True, sharex=True)
    for panel, (name, rows) in zip(axes, panels.items(), strict=True):
        plot.dots(panel, named(rows), "pipeline", "accuracy", order)
        panel.set(title=name, xlabel=ACCURACY)
    return style.finish(figure, f"{title} ({EACH_SUBJECT})")


def two_channels(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = where(main_experiment(tables["scores"]), environment="normal", classifier=["KNN", "LDA", "ours"])
    scores = require(where(scores, method=["time", "frequency", "tensor", "all_pixels", "averaged", "ours"]))
    panels = {plot.data_name(rows): rows for _, rows in scores.groupby("data", sort=False)}
    return _pipelines(scores, panels, "The paper's task in air, with the controls")


def all_gestures(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(tables["scores"], task="full"))
    names = {"ordered": "Tested on later trials", "shuffled": "Tested on shuffled windows, which leaks"}
    panels = {names[str(split)]: rows for split, rows in scores.groupby("split")}
    return _pipelines(scores, panels, f"All channels and gestures; {plot.data_name(scores)}")


def water_strength(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(require(tables["scores"], task="paper", split="ordered")).dropna(subset="strength")
    scores = require(where(scores, method=["time", "frequency", "tensor_published", "ours"]))
    figure, (axes,) = style.panels(1, 2, height=3, sharey=True)
    for panel, name in zip(axes, ("KNN", "LDA"), strict=True):
        plot.curves(panel, require(where(scores, classifier=[name, "ours"])), "strength", "accuracy")
        panel.set(title=f"The paper's features with {name}", xlabel="Strength of simulated water (0 is air)")
    axes[0].set_ylabel(ACCURACY)
    return style.finish(figure, f"Two channels in simulated water ({plot.data_name(scores)}; mean and range)")


def _later(tables: Tables) -> pd.DataFrame:
    scores = require(tables["session_scores"])
    return scores[scores["when"] == "later"]


def sessions(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = _later(tables).groupby(["data", "subject", "method"], sort=False)["accuracy"].mean().reset_index()
    scores["name"] = scores["method"].map(lambda method: method_style(method).label)
    order = scores["name"].unique().tolist()
    figure, (axes,) = style.panels(
        1, scores["data"].nunique(), height=0.26 * len(order) + 0.5, sharey=True, sharex=True
    )
    for panel, (_, rows) in zip(axes, scores.groupby("data", sort=False), strict=True):
        plot.dots(panel, rows, "name", "accuracy", order)
        panel.set(title=plot.data_name(rows), xlabel=ACCURACY)
    return style.finish(figure, f"Trained on the first session, and tested on the later ones ({EACH_SUBJECT})")


def _shade_positions(axes: Axes) -> None:
    for day, position in enumerate(POSITIONS, 1):
        if position != "N":
            shade = {"I": "0.93", "O": "0.82"}[position]
            axes.axvspan(day - 0.5, day + 0.5, color=shade, lw=0, zorder=0, label=f"Band {POSITION_NAMES[position]}")


def days(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = where(require(_later(tables), data="myo-days"), method=BY_DAY)
    figure, axes = style.panels(scores["subject"].nunique(), 1, height=1.9, sharex=True, sharey=True)
    figure.set_figwidth(9.5)
    for panel, (subject, rows) in zip(axes[:, 0], scores.groupby("subject", sort=False), strict=True):
        for method, own in rows.groupby("method", sort=False):
            panel.plot(own["session"], own["accuracy"], lw=0.9, ms=3.5, **plot.style(method))
        _shade_positions(panel)
        panel.set(ylabel=ACCURACY, xlim=(1.5, len(POSITIONS) + 0.5))
        panel.set_title(f"Subject {subject}", loc="left")
    panel.set_xlabel("Day (day 1 trains, with the band in its neutral position)")
    return style.finish(figure, f"Accuracy day by day ({plot.data_name(scores)})", 3)
