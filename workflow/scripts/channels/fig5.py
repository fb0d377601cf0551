"""Figure 5: the array of Figure 3, on its colour scale, once a spline has replaced the flagged channels.

Table: rms_maps.csv, with a row for each electrode.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study.channels import panels
from emgtensor.study.tables import require


def draw(rms_maps: pd.DataFrame) -> Figure:
    electrodes = require(rms_maps)
    before = electrodes["rms_one_fault"]
    figure, axes = panels.single_map(electrodes)
    image = panels.rms_map(
        axes, electrodes, rms="rms_repaired", flagged="flagged_one_fault", vmin=before.min(), vmax=before.max()
    )
    figure.colorbar(image, label=panels.rms_label(electrodes))
    title = "The same array after the 24-neighbour spline replaced the flagged channels"
    return style.finish(figure, f"{title} ({panels.array_name(electrodes)})")
