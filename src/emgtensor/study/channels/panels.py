"""The panels and titles that recur in the channels study's figure scripts."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from emgtensor.display import style
from emgtensor.display.plots import heat_map
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label
from emgtensor.study.tables import where


def is_tall(electrodes: pd.DataFrame) -> bool:
    """Whether an array of the table ``rms_maps`` has more rows than columns."""
    return bool(electrodes["row"].max() > electrodes["column"].max())


def single_map(electrodes: pd.DataFrame) -> tuple[Figure, Axes]:
    """An empty figure of the shape that suits one map of this array."""
    figure, ((axes,),) = style.panels(1, 1)
    width, height = (4.5, 5.5) if is_tall(electrodes) else (8, 3.2)
    figure.set_size_inches(width, height)
    return figure, axes


def rms_map(axes: Axes, electrodes: pd.DataFrame, rms: str, flagged: str, **colour_limits: float) -> AxesImage:
    """The column ``rms`` of the table ``rms_maps`` as a heat map, with a frame where the column ``flagged`` is true."""
    numbered = electrodes.assign(position=range(len(electrodes)))
    positions = numbered.pivot(index="row", columns="column", values="position").to_numpy()
    outlined = np.flatnonzero(electrodes[flagged]).tolist()
    return heat_map(axes, positions, electrodes[rms].to_numpy(), outlined, **colour_limits)


def rms_label(electrodes: pd.DataFrame) -> str:
    return f"RMS ({electrodes['unit'].iloc[0]})"


def array_name(electrodes: pd.DataFrame) -> str:
    """The data set, subject and array of a map."""
    first = electrodes.iloc[0]
    return f"{plot.one_subject(first)}, {first['array']}"


def data_and_arrays(detection_scores: pd.DataFrame, data: object) -> str:
    """Such as ``FlexEMG, 24 arrays``; the name alone if the run has no scores to count the arrays by."""
    rows = where(detection_scores, data=data)
    if rows.empty:
        return data_label(data)
    arrays = len(rows.groupby(["subject", "array"]))
    return f"{data_label(data)}, {plot.counted(arrays, 'array')}"
