"""Each detector's F1 against the SNR of injected noise: a row for each data set, a column for each configuration.

Tables: same_placements.csv (the scores), detection_scores.csv (to count the arrays) and published.csv.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.channels import panels
from emgtensor.study.tables import require, where

DETECTORS = ["interpolation", "rms", "nmi", "auto"]
# The arrangement and number of noisy channels, the panel's title, and the paper's table for them.
CONFIGURATIONS = [
    ("scattered", 1, "One channel", "Table 2"),
    ("contiguous", 8, "Eight contiguous", "Table 5"),
    ("scattered", 8, "Eight scattered", "Table 8"),
]


def draw(same_placements: pd.DataFrame, detection_scores: pd.DataFrame, published: pd.DataFrame) -> Figure:
    scores = require(where(same_placements, method=DETECTORS)).fillna(0)  # No flags leave F1 undefined.
    figure, grid = style.panels(scores["data"].nunique(), len(CONFIGURATIONS), sharex=True, sharey=True)
    for row, (data, data_scores) in zip(grid, scores.groupby("data", sort=False), strict=True):
        name = panels.data_and_arrays(detection_scores, data)
        for axes, (arrangement, count, title, source) in zip(row, CONFIGURATIONS, strict=True):
            rows = where(data_scores, arrangement=arrangement, count=count)
            if len(rows):
                plot.curves(axes, rows, "snr", "f1", unit="data")
            paper = where(published, source=source, method="interpolation", metric="f1_pct")
            snrs = pd.to_numeric(paper["snr_db"])
            axes.plot(snrs, paper["value"].fillna(0), ":", color=style.BLUE, label="Interpolation, as published")
            axes.set(title=title, xlabel="SNR (dB)", ylabel=f"{name}\nF1 (%)")
            axes.label_outer()
    title = "White noise on interior channels (counts pooled over arrays and placements)"
    return style.finish(figure, title, columns=5)
