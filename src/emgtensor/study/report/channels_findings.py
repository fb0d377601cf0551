"""What we found of the channels paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_by_dataset,
    list_values,
    value_range,
)
from emgtensor.study.tables import Tables, require


def _f1_in_strong_noise(tables: Tables, detectors: list[str]) -> pd.DataFrame:
    """Data sets x detectors: the mean F1 over every configuration and signal-to-noise ratio up to 0 dB."""
    rows = require(tables["detection"])
    return by_method(require(rows[rows["snr"] <= 0], method=detectors).fillna(0), "f1")


def _detection_against_rivals(tables: Tables) -> str:
    """The paper's detector against the better of its two rivals on each data set."""
    f1 = _f1_in_strong_noise(tables, ["interpolation", "rms", "nmi"])
    best_rival = f1[["rms", "nmi"]].max(axis=1)
    return (
        "The interpolation detector finds channels with added noise of 0 dB and stronger with a mean F1 of "
        f"{list_by_dataset(f1['interpolation'], '.0f')}, against {list_values(best_rival, '.0f')} for the better of "
        "the RMS and mutual-information detectors."
    )


def _detection_at_the_limit(tables: Tables) -> str:
    """The paper's detector at 0 dB, averaged over the configurations."""
    f1 = by_method(require(tables["detection"], method="interpolation", snr=0).fillna(0), "f1")["interpolation"]
    return f"At 0 dB alone its F1 is {list_by_dataset(f1, '.0f')}, where the paper has 99."


def _robust_z_score(tables: Tables) -> str:
    """The central claim's control."""
    f1 = _f1_in_strong_noise(tables, ["interpolation", "robust_z"])
    return (
        "A plain robust z-score of each channel's RMS finds noise of 0 dB and stronger with a mean F1 of "
        f"{list_by_dataset(f1['robust_z'], '.0f')}, against the interpolation detector's "
        f"{list_values(f1['interpolation'], '.0f')}."
    )


def _spline_error(tables: Tables) -> str:
    """The percent residual difference of the paper's spline from 24 neighbours, over all interior channels."""
    rows = require(tables["rebuilding"], method="spline", position="interior")
    error = by_method(rows, "prd")["spline"]
    return f"The paper's spline rebuilds a channel with an error of {list_by_dataset(error, '.0f', ' %')} of its RMS."


def _weaker_noise(tables: Tables) -> str:
    """The paper's detector at a signal-to-noise ratio of 5 dB."""
    rows = require(tables["faults"], method="interpolation", fault="noise", level=5)
    f1 = value_range(rows.fillna(0)["f1"], ".0f")
    return (
        f"For noise 5 dB below the signal, the interpolation detector's F1 is {f1}; the paper reports such a fall too."
    )


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_detection_against_rivals, _detection_at_the_limit, _spline_error]
CONTROLS: list[Finding] = [_robust_z_score, _weaker_noise]
