"""Figure 2: the envelopes of one subject's first two movements, for one repetition and for all of them in a row.

It shows a signal, from examples/<data set>/<subject>.npz.
"""

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot

STEP_PERCENTILE = 99.5  # Of all samples: the amplitude that the distance between two channels stands for.
MOST_TICKS = 17


def draw(examples: list[Arrays]) -> Figure:
    (example,) = examples
    tensor = example["tensor"]  # Time x channel x repetition.
    channels = np.arange(1, tensor.shape[1] + 1)
    step = float(np.percentile(tensor, STEP_PERCENTILE))
    movements = dict.fromkeys(example["movements"].tolist())
    figure, grid = style.panels(2, 2, height=2.6, sharey=True)
    for (top, bottom), movement, letters in zip(grid.T, movements, ("ac", "bd"), strict=True):
        repetitions = np.moveaxis(tensor[..., example["movements"] == movement] / step, 2, 0)
        top.plot(repetitions[0] + channels, color=style.BLACK, lw=0.6)
        top.set_title(f"({letters[0]}) {movement.capitalize()}, one repetition")
        bottom.plot(np.vstack(list(repetitions)) + channels, color=style.BLACK, lw=0.4)
        bottom.set(title=f"({letters[1]}) {len(repetitions)} repetitions", xlabel="Sample")
        bottom.set_yticks(channels[:: 1 + len(channels) // MOST_TICKS])
    figure.supylabel(f"Channel (one step is {step:.3g} {example['unit']})", fontsize=9)
    return style.finish(figure, f"Envelopes of the first degree of freedom ({plot.one_subject(example)})")
