"""Figure 6: one channel as recorded, without its first or last part, and as CP-WOPT estimates it.

It shows a signal, from examples/<data set>/<subject>/first-<percent>.npz and last-<percent>.npz.
"""

from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels


def draw(examples: list[Arrays]) -> Figure:
    traces = [("Original", panels.example_of(examples, "first")["truth"], style.BLACK)]
    for side in "first", "last":
        example = panels.example_of(examples, side)
        traces.append((f"The {side} {example['percent']} % deleted", example["truth"] * example["seen"], style.GREY))
        traces.append(("Its CP-WOPT estimate", example["estimate"], style.BLUE))
    figure = panels.stacked_traces(traces)
    return style.finish(figure, f"One channel with a missing stretch ({plot.one_subject(example)})")
