"""Each detector's F1 for each kind and level of injected fault, a panel for each data set.

Tables: faults.csv (the scores) and detection_scores.csv (to count the arrays).
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.channels import panels
from emgtensor.study.channels.faults import FAULTS
from emgtensor.study.names import fault_label
from emgtensor.study.tables import require

ROW_STEP = 0.17  # Between the detectors' marks in one row.


def case_label(fault: str, level: int, count: int) -> str:
    """Such as ``White noise, 0 dB, 8 contiguous``."""
    *_, unit = FAULTS[fault]
    parts = [fault_label(fault)]
    if unit:
        parts.append(f"{level} {unit}")
    if count == 8:
        parts.append("8 contiguous")
    return ", ".join(parts)


def draw(faults: pd.DataFrame, detection_scores: pd.DataFrame) -> Figure:
    scores = require(faults).fillna({"f1": 0})  # No flags leave F1 undefined.
    scores["case"] = list(map(case_label, scores["fault"], scores["level"], scores["count"]))
    cases = scores["case"].unique().tolist()
    figure, (row,) = style.panels(1, scores["data"].nunique(), height=0.28 * len(cases) + 1, sharey=True)
    for axes, (data, data_scores) in zip(row, scores.groupby("data", sort=False), strict=True):
        methods = data_scores.groupby("method", sort=False)
        for slot, (method, rows) in enumerate(methods):
            positions = rows["case"].map(cases.index) + ROW_STEP * (slot - (len(methods) - 1) / 2)
            axes.plot(rows["f1"], positions, ls="", ms=7 if method == "auto" else 4, **plot.line_style(method))
        axes.set_title(panels.data_and_arrays(detection_scores, data))
        axes.set(xlabel="F1 (%)", xlim=(-3, 103), ylim=(len(cases) - 0.5, -0.5))
        axes.set_yticks(range(len(cases)), cases)
        for position in range(0, len(cases), 2):
            axes.axhspan(position - 0.5, position + 0.5, color="0.95", zorder=0)
    return style.finish(figure, "Injected faults at any position (counts pooled over arrays and placements)")
