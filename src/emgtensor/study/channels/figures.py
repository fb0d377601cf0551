"""The channels paper's figures, with its methods alone. Numbers are the paper's."""

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.display.plots import heat_map
from emgtensor.study.names import method_style
from emgtensor.study.tables import Tables


def _map(example: Arrays, name: str, title: str) -> Figure:
    figure, ((axes,),) = style.panels(1, 1, height=3.4)
    values = example["rms_one"]
    image = heat_map(axes, example["grid"], example[name], example["detected"], vmin=values.min(), vmax=values.max())
    figure.colorbar(image, label=f"RMS ({example['unit']})")
    rows, columns = example["grid"].shape
    figure.set_size_inches(*((4.5, 5.5) if rows > columns else (8, 3.2)))
    return style.finish(figure, f"{title} ({example['name']})")


def fig3(tables: Tables, examples: list[Arrays]) -> Figure:
    return _map(examples[0], "rms_one", "Injected noise at 0 dB; the interpolation detector's flags are outlined")


def fig5(tables: Tables, examples: list[Arrays]) -> Figure:
    return _map(
        examples[0], "rms_repaired", "The same array after the 24-neighbour spline replaced the flagged channels"
    )


def fig4(tables: Tables, examples: list[Arrays]) -> Figure:
    example, (figure, axes) = examples[0], style.panels(3, 3, height=1.6, sharex=True, sharey=True)
    time = 1000 * np.arange(len(example["traces"])) / example["rate"]
    channels = np.insert(example["around"], 4, example["injected"][0])
    for place, (panel, channel) in enumerate(zip(axes.flat, channels, strict=True)):
        if channel >= 0:
            line = (
                {"color": style.GREY, "label": "With injected noise"}
                if place == 4
                else {"color": style.BLACK, "label": "Neighbour"}
            )
            panel.plot(time, example["traces"][:, channel], lw=0.6, **line)
            panel.set_title(f"Channel {channel + 1}")
    axes[1, 1].plot(time, example["estimate"], color=style.BLUE, label="Eight-neighbour spline")
    axes[2, 1].set_xlabel("Time (ms)")
    axes[1, 0].set_ylabel(f"Amplitude ({example['unit']})")
    return style.finish(figure, f"A channel with injected noise at 0 dB among its neighbours ({example['name']})")


def fig6(tables: Tables, examples: list[Arrays]) -> Figure:
    example, (figure, axes) = examples[0], style.panels(3, 1, height=1.5, sharex=True)
    time = 1000 * np.arange(len(example["targets"])) / example["rate"]
    for panel, truth, estimate, prd in zip(
        axes[:, 0], example["targets"].T, example["target_estimates"].T, example["target_prds"], strict=True
    ):
        panel.plot(time, truth, color=style.BLACK, lw=0.9, label="Withheld channel")
        panel.plot(time, estimate, color=style.BLUE, lw=0.9, label="24-neighbour spline")
        panel.set_title(f"PRD {prd:.1f} %", loc="left")
    axes[1, 0].set_ylabel(f"Amplitude ({example['unit']})")
    panel.set_xlabel("Time (ms)")
    return style.finish(
        figure, f"Rebuilt channels nearest to the paper's PRDs of 10.2, 20.6 and 30.0 % ({example['name']})"
    )


def fig7(tables: Tables, examples: list[Arrays]) -> Figure:
    example = examples[0]
    titles = {name: method_style(name).label for name in ("rms", "nmi", "interpolation")} | {"phi3": "The same at 3 SD"}
    tall = example["grid"].shape[0] > example["grid"].shape[1]
    figure, axes = style.panels(1, 4, height=3.4) if tall else style.panels(4, 1, height=1.6)
    rows, columns = np.nonzero(np.isin(example["grid"], example["injected"]))
    for panel, (name, title) in zip(axes.flat, titles.items(), strict=True):
        image = heat_map(panel, example["grid"], example["rms_two"], example[f"found_{name}"])
        panel.scatter(columns + 1, rows + 1, c="white", edgecolors="black", s=22, label="Injected noise (0 and 10 dB)")
        panel.set_title(title)
        panel.label_outer()
    figure.colorbar(image, ax=axes, label=f"RMS ({example['unit']})", shrink=0.8)
    return style.finish(
        figure, f"Injected faults, not raters' labels; each detector's flags are outlined ({example['name']})"
    )
