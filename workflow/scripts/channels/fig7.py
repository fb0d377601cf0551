"""Figure 7: each electrode's RMS with white noise on two channels, and what each of four detectors flags.

Table: rms_maps.csv, with a row for each electrode.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study.channels import panels
from emgtensor.study.names import method_style
from emgtensor.study.tables import require

DETECTORS = {
    "rms": method_style("rms").label,
    "nmi": method_style("nmi").label,
    "interpolation": method_style("interpolation").label,
    "phi3": "The same at 3 SD",
}


def draw(rms_maps: pd.DataFrame) -> Figure:
    electrodes = require(rms_maps)
    noisy = electrodes.dropna(subset="injected_snr")
    if panels.is_tall(electrodes):
        figure, grid = style.panels(1, len(DETECTORS), height=3.4)
    else:
        figure, grid = style.panels(len(DETECTORS), 1, height=1.6)
    for axes, (detector, name) in zip(grid.flat, DETECTORS.items(), strict=True):
        image = panels.rms_map(axes, electrodes, rms="rms_two_faults", flagged=f"flagged_{detector}")
        label = "Injected noise (0 and 10 dB)"
        axes.scatter(noisy["column"], noisy["row"], c="white", edgecolors="black", s=22, label=label)
        axes.set_title(name)
        axes.label_outer()
    figure.colorbar(image, ax=grid, label=panels.rms_label(electrodes), shrink=0.8)
    title = "Injected faults, not raters' labels; each detector's flags are outlined"
    return style.finish(figure, f"{title} ({panels.array_name(electrodes)})")
