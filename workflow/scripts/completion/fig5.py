"""Figure 5: one channel as recorded, with scattered gaps, and as CP-WOPT estimates it.

It shows a signal, from examples/<data set>/<subject>/scattered-<percent>.npz. Table: published.csv.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import where

SAMPLES = 400


def draw(examples: list[Arrays], published: pd.DataFrame) -> Figure:
    example = panels.example_of(examples, "scattered")
    truth = example["truth"][:SAMPLES]
    observed = example["seen"][:SAMPLES]
    estimate = example["estimate"][:SAMPLES]
    published_level = where(published, metric="recovered_amplitude")["value"].iloc[0]
    figure = panels.stacked_traces(
        [
            ("Original", truth, style.BLACK),
            (f"{example['percent']} % of samples zeroed", truth * observed, style.GREY),
            (f"CP-WOPT estimate; the dashed line is the published {published_level:g}", estimate, style.BLUE),
        ]
    )
    figure.axes[-1].axhline(published_level, color=style.BLACK, ls="--", lw=0.7)
    return style.finish(figure, f"One channel with scattered gaps ({plot.one_subject(example)})")
