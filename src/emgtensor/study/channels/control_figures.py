"""The channels study's own figures: our detector, rebuilding and repair beside the paper's methods."""

from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.channels.faults import FAULTS
from emgtensor.study.channels.summary import SHOWN
from emgtensor.study.names import data_label, fault_label
from emgtensor.study.published import published
from emgtensor.study.tables import Tables, require, where

PUBLISHED_PRD = 15.5  # Of the 24-neighbour spline, in the paper's Table 1.
ROW_STEP = 0.17  # Between the detectors' marks in one row.


def _arrays(tables: Tables, data: object) -> str:
    """Such as ``FlexEMG, 24 arrays``."""
    rows = where(tables["detection_scores"], data=data)
    count = len(rows.groupby(["subject", "array"])) if len(rows) else 0
    return data_label(data) + f", {count} array{'s' * (count != 1)}" * bool(count)


def f1_by_snr(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(where(tables["same_placements"], method=SHOWN)).fillna(0)
    shown = [
        ("scattered", 1, "One channel", 2),
        ("contiguous", 8, "Eight contiguous", 5),
        ("scattered", 8, "Eight scattered", 8),
    ]
    figure, axes = style.panels(scores["data"].nunique(), 3, sharex=True, sharey=True)
    for row, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        for panel, (arrangement, count, title, number) in zip(row, shown, strict=True):
            if len(rows := where(own, arrangement=arrangement, count=count)):
                plot.curves(panel, rows, "snr", "f1", unit="data")
            paper = where(published("channels"), source=f"Table {number}", method="interpolation", metric="f1_pct")
            panel.plot(
                paper["snr_db"].astype(int),
                paper["value"].fillna(0),
                ":",
                color=style.BLUE,
                label="Interpolation, as published",
            )
            panel.set(title=title, xlabel="SNR (dB)", ylabel=f"{_arrays(tables, data)}\nF1 (%)")
            panel.label_outer()
    return style.finish(figure, "White noise on interior channels (counts pooled over arrays and placements)", 5)


def _case(fault: str, level: int, count: int) -> str:
    unit = FAULTS[fault][3]
    return fault_label(fault) + f", {level} {unit}" * bool(unit) + ", 8 contiguous" * (count == 8)


def faults(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["faults"]).fillna({"f1": 0})
    scores["case"] = [
        _case(fault, level, count)
        for fault, level, count in zip(scores["fault"], scores["level"], scores["count"], strict=True)
    ]
    cases = scores["case"].unique().tolist()
    figure, (axes,) = style.panels(1, scores["data"].nunique(), height=0.28 * scores["case"].nunique() + 1, sharey=True)
    for panel, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        methods = own.groupby("method", sort=False)
        for slot, (method, rows) in enumerate(methods):
            places = rows["case"].map(cases.index) + ROW_STEP * (slot - (len(methods) - 1) / 2)
            panel.plot(rows["f1"], places, ls="", ms=7 if method == "auto" else 4, **plot.style(method))
        panel.set(title=_arrays(tables, data), xlabel="F1 (%)", xlim=(-3, 103), ylim=(len(cases) - 0.5, -0.5))
        panel.set_yticks(range(len(cases)), cases)
        for place in range(0, len(cases), 2):
            panel.axhspan(place - 0.5, place + 0.5, color="0.95", zorder=0)
    return style.finish(figure, "Injected faults at any position (counts pooled over arrays and placements)")


def rebuilding(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = where(require(tables["rebuilding"]), position=["interior", "border", "cluster"])
    figure, (axes,) = style.panels(1, scores["data"].nunique(), height=3)
    for panel, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        plot.bars(panel, own, "position", "prd", spread="prd_sd")
        panel.axhline(PUBLISHED_PRD, color=style.BLUE, ls=":", label="Spline, as published")
        panel.set(
            title=_arrays(tables, data),
            ylabel="Error (PRD, %)",
            xlabel="Position of the withheld channel",
            ylim=(0, None),
        )
    return style.finish(figure, "Error of rebuilt channels (mean and SD over channels)", 3)


def mending(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = where(require(tables["mending"]), method=["spline", "whole", "local"])
    figure, (axes,) = style.panels(1, scores["data"].nunique(), height=3, sharey=True)
    for panel, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        plot.bars(panel, own, "fault", "error", spread="error_sd")
        untreated = where(tables["mending"], data=data, method="untreated")
        names = [f"{fault_label(row.fault)}\n({row.error:.2f})" for row in untreated.itertuples()]
        panel.set_xticks(range(len(names)), names)
        panel.set(title=_arrays(tables, data), xlabel="Fault (and its error if left)")
    axes[0].set_ylim(bottom=0)
    axes[0].set_ylabel("Error, as a share of the channel's RMS")
    return style.finish(figure, "Mending a fault, or its whole channel (mean and SD over placements)", 3)
