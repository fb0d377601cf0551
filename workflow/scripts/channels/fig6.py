"""Figure 6: three good channels, each withheld and rebuilt, whose errors (PRD) are nearest to the paper's examples.

It shows a signal, from examples/<data set>/<subject>.npz.
"""

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study.channels.examples import PUBLISHED_PRDS


def draw(examples: list[Arrays]) -> Figure:
    (example,) = examples
    milliseconds = 1000 * np.arange(len(example["targets"])) / example["rate"]
    figure, grid = style.panels(len(PUBLISHED_PRDS), 1, height=1.5, sharex=True)
    for index, axes in enumerate(grid[:, 0]):
        truth = example["targets"][:, index]
        estimate = example["target_estimates"][:, index]
        axes.plot(milliseconds, truth, color=style.BLACK, lw=0.9, label="Withheld channel")
        axes.plot(milliseconds, estimate, color=style.BLUE, lw=0.9, label="24-neighbour spline")
        axes.set_title(f"PRD {example['target_prds'][index]:.1f} %", loc="left")
    grid[1, 0].set_ylabel(f"Amplitude ({example['unit']})")
    grid[-1, 0].set_xlabel("Time (ms)")
    low, middle, high = PUBLISHED_PRDS
    title = f"Rebuilt channels nearest to the paper's PRDs of {low}, {middle} and {high} % ({example['name']})"
    return style.finish(figure, title)
