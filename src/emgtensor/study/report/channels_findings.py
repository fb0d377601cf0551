"""What we found of the channels paper, and what the controls add. Every number comes from the tables."""

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_by_dataset,
    list_values,
    value_range,
)
from emgtensor.study.tables import Tables, require


def _detection_against_rivals(tables: Tables) -> str:
    """The paper's detector against its two rivals, for one channel at a signal-to-noise ratio of 0 dB."""
    rows = require(tables["detection"], count=1, snr=0, method=["interpolation", "rms", "nmi"])
    f1 = by_method(rows.fillna(0), "f1")
    best_rival = f1[["rms", "nmi"]].max(axis=1)
    return (
        "For one channel with added noise as strong as its signal, the paper's detector has an F1 of "
        f"{list_by_dataset(f1['interpolation'], '.0f')}, against {list_values(best_rival, '.0f')} for the better of "
        "the RMS and mutual-information detectors."
    )


def _spline_error(tables: Tables) -> str:
    """The percent residual difference of the paper's spline from 24 neighbours."""
    rows = require(tables["table1"], method="spline", neighbours=24)
    error = by_method(rows, "prd")["spline"]
    return f"Its spline rebuilds a channel with an error of {list_by_dataset(error, '.0f', ' %')} of the channel's RMS."


def _weaker_noise(tables: Tables) -> str:
    """The paper's detector at a signal-to-noise ratio of 5 dB."""
    rows = require(tables["faults"], method="interpolation", fault="noise", level=5)
    f1 = value_range(rows.fillna(0)["f1"], ".0f")
    return f"For noise 5 dB below the signal, the detector's F1 is {f1}; the paper reports such a fall too."


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_detection_against_rivals, _spline_error]
CONTROLS: list[Finding] = [_weaker_noise]
