"""Figure 3: each electrode's RMS with white noise on one channel, and the interpolation detector's flags.

Table: rms_maps.csv, with a row for each electrode.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study.channels import panels
from emgtensor.study.tables import require


def draw(rms_maps: pd.DataFrame) -> Figure:
    electrodes = require(rms_maps)
    figure, axes = panels.single_map(electrodes)
    image = panels.rms_map(axes, electrodes, rms="rms_one_fault", flagged="flagged_one_fault")
    figure.colorbar(image, label=panels.rms_label(electrodes))
    title = "Injected noise at 0 dB; the interpolation detector's flags are outlined"
    return style.finish(figure, f"{title} ({panels.array_name(electrodes)})")
