"""Figures of the experiments on realistic gaps and on accuracy."""

from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label
from emgtensor.study.tables import Tables, first_dataset, require, where

PATTERNS = {"scattered": "scattered", "packets": "packets", "channel": "one channel"}
CLASSIFIERS = {"time": "Time features, LDA", "ours": "Covariance classifier"}


def realistic_gaps(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["gap_scores"])
    figure, axes = style.panels(scores["data"].nunique(), scores["pattern"].nunique(), height=2.5, sharey="row")
    for row, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        for panel, (pattern, rows) in zip(row, own.groupby("pattern", sort=False), strict=True):
            plot.curves(panel, where(rows, filtering="after"), "percent", "gap_error")
            panel.set(title=f"{data_label(data)}: {PATTERNS[str(pattern)]}", xlabel="Missing (%)")
        style.log_scale(row[0])
        row[0].set_ylabel("Error in the gaps\n(channel mean = 1)")
    return style.finish(figure, f"Realistic gaps ({plot.data_name(scores)}; mean and range)", 3)


def accuracy(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(tables["accuracy_scores"])
    figure, axes = style.panels(2, 3, height=2.3, sharey=True)
    for (left, *others), (name, title) in zip(axes, CLASSIFIERS.items(), strict=True):
        own = where(scores, classifier=name)
        plot.curves(left, own, "percent", "accuracy")
        left.axhline(own["accuracy_without_gaps"].mean(), color=style.BLACK, ls=":", lw=0.8, label="No gaps")
        left.set(xlabel="Missing (%)", ylabel=f"{title}\naccuracy (%)")
        for panel, score, label in zip(
            others, ("rme", "gap_error"), ("RME", "Error in the gaps (channel mean = 1)"), strict=True
        ):
            for method, rows in own.groupby("method", sort=False):
                means = rows.groupby("percent")[[score, "accuracy"]].mean()
                panel.plot(means[score], means["accuracy"], lw=0.5, **plot.style(method))
            panel.set(xlabel=label, xscale="log")
            style.plain_numbers(panel.xaxis)
    return style.finish(figure, f"Accuracy after filling scattered gaps ({plot.data_name(scores)}; mean and range)")
