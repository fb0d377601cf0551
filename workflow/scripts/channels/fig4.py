"""Figure 4: the noisy channel of Figure 3 and its estimate, among its eight neighbours.

It shows a signal, from examples/<data set>/<subject>.npz.
"""

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style

CENTRE = 4  # Of the nine panels.


def draw(examples: list[Arrays]) -> Figure:
    (example,) = examples
    milliseconds = 1000 * np.arange(len(example["traces"])) / example["rate"]
    channels = np.insert(example["around"], CENTRE, example["injected"][0])
    figure, grid = style.panels(3, 3, height=1.6, sharex=True, sharey=True)
    for position, (axes, channel) in enumerate(zip(grid.flat, channels, strict=True)):
        if channel < 0:  # The array has no electrode there.
            continue
        trace = example["traces"][:, channel]
        if position == CENTRE:
            axes.plot(milliseconds, trace, lw=0.6, color=style.GREY, label="With injected noise")
            axes.plot(milliseconds, example["estimate"], color=style.BLUE, label="Eight-neighbour spline")
        else:
            axes.plot(milliseconds, trace, lw=0.6, color=style.BLACK, label="Neighbour")
        axes.set_title(f"Channel {channel + 1}")
    grid[2, 1].set_xlabel("Time (ms)")
    grid[1, 0].set_ylabel(f"Amplitude ({example['unit']})")
    return style.finish(figure, f"A channel with injected noise at 0 dB among its neighbours ({example['name']})")
