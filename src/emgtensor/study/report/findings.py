"""What we found of each paper, and what the controls add. Every number comes from the tables.

A finding takes one study's tables and returns a sentence. It raises ``MissingResults`` if the run lacks its rows.
"""

from collections.abc import Callable

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.report.wording import (
    by_method,
    join_with_and,
    list_by_dataset,
    list_datasets,
    list_values,
    percent_change,
    value_range,
)
from emgtensor.study.tables import Tables, require, where


def least_missing(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """These methods' completion scores on EMG, at the lowest percentage of scattered missing samples."""
    rows = require(tables["emg"], pattern="scattered", method=methods)
    return rows[rows["percent"] == rows["percent"].min()]


def _cp_wopt_against_nmf(tables: Tables) -> str:
    """Completion: the paper's own comparison, by its relative mean error."""
    rows = least_missing(tables, ["cp_wopt", "nmf"])
    rme = by_method(rows, "rme")
    return (
        f"With {rows['percent'].iloc[0]} % of raw EMG missing ({list_datasets(rme.index)}), the paper's tensor fit to "
        f"the observed samples, CP-WOPT, has a relative error of {value_range(rme['cp_wopt'], '.2f')}, against "
        f"{value_range(rme['nmf'], '.2f')} for NMF, which takes gaps for zeros."
    )


def _channel_mean_baseline(tables: Tables) -> str:
    """Completion: the error in the gaps of each channel's mean, against CP-WOPT's."""
    error = by_method(least_missing(tables, ["cp_wopt", "mean"]), "gap_error")
    return (
        "Filling the gaps with each channel's mean, which the paper did not try, gives "
        f"{percent_change(error['mean'] / error['cp_wopt'])} error there than CP-WOPT."
    )


def _best_rank(tables: Tables) -> str:
    """Completion: CP-WOPT at each data set's best rank, with the fewest samples missing."""
    rows = require(tables["rank"])
    rows = rows[rows["percent"] == rows["percent"].min()]
    lowest_error = rows.groupby("data", sort=False)["gap_error"].min()
    return (
        f"At the best rank that we tried, CP-WOPT has {percent_change(lowest_error)} error in the gaps than the mean."
    )


def _synthetic_tensors(tables: Tables) -> str:
    """Completion: CP-WOPT's median error where its model holds."""
    rows = require(tables["synthetic_scores"], pattern="scattered", method="cp_wopt")
    error = pd.Series([rows["gap_error"].median()])
    return f"On synthetic tensors, which are low-rank, it has {percent_change(error)} error in the gaps than the mean."


def _detection_against_rivals(tables: Tables) -> str:
    """Channels: the paper's detector against its two rivals, for one channel at a signal-to-noise ratio of 0 dB."""
    rows = require(tables["detection"], count=1, snr=0, method=["interpolation", "rms", "nmi"])
    f1 = by_method(rows.fillna(0), "f1")
    best_rival = f1[["rms", "nmi"]].max(axis=1)
    return (
        "For one channel with added noise as strong as its signal, the paper's detector has an F1 of "
        f"{list_by_dataset(f1['interpolation'], '.0f')}, against {list_values(best_rival, '.0f')} for the better of "
        "the RMS and mutual-information detectors."
    )


def _spline_error(tables: Tables) -> str:
    """Channels: the percent residual difference of the paper's spline from 24 neighbours."""
    rows = require(tables["table1"], method="spline", neighbours=24)
    error = by_method(rows, "prd")["spline"]
    return f"Its spline rebuilds a channel with an error of {list_by_dataset(error, '.0f', ' %')} of the channel's RMS."


def _weaker_noise(tables: Tables) -> str:
    """Channels: the paper's detector at a signal-to-noise ratio of 5 dB."""
    rows = require(tables["faults"], method="interpolation", fault="noise", level=5)
    f1 = value_range(rows.fillna(0)["f1"], ".0f")
    return f"For noise 5 dB below the signal, the detector's F1 is {f1}; the paper reports such a fall too."


def _knn_accuracy_in_air(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """Data sets x methods, on the paper's task."""
    rows = require(tables["accuracy"], task="paper", environment="normal", split="ordered", classifier="KNN")
    return by_method(require(rows, method=methods), "accuracy")


def _tucker_against_time_features(tables: Tables) -> str:
    """Gestures: the lead of the Tucker features on each data set."""
    accuracy = _knn_accuracy_in_air(tables, ["tensor", "time"])
    phrases = []
    for data, lead in (accuracy["tensor"] - accuracy["time"]).items():
        direction = "ahead" if lead > 0 else "behind"
        phrases.append(f"{abs(lead):.1f} points {direction} ({data_label(data)})")
    return (
        "In air, which is all that public recordings offer, and with KNN, Tucker features' accuracy is "
        f"{join_with_and(phrases)}, compared with plain time features."
    )


def _averaged_maps(tables: Tables) -> str:
    """Gestures: the largest difference, over data sets, between Tucker features and time-averaged maps."""
    accuracy = _knn_accuracy_in_air(tables, ["tensor", "averaged"])
    difference = (accuracy["tensor"] - accuracy["averaged"]).abs().max()
    return f"Their wavelet maps, averaged over time with no Tucker step, come within {difference:.1f} points of them."


def _correlation_with_nmf(tables: Tables, method: str) -> str:
    """The range over data sets of the correlation between a method's shared synergy and NMF's."""
    rows = require(tables["table5"], method=method)
    return value_range(by_method(rows, "shared")[method], ".2f")


def _constrained_tucker(tables: Tables) -> str:
    """Synergies: the paper's model on one degree of freedom."""
    rows = require(tables["table4"], method="constrained", dofs=1)
    return (
        f"Constrained Tucker explains {value_range(rows['explained_variance'], '.0f')} % of the variance "
        f"({list_datasets(rows['data'])}), and its shared synergy correlates with NMF's at r = "
        f"{_correlation_with_nmf(tables, 'constrained')}."
    )


def _without_shared_synergy(tables: Tables) -> str:
    """Synergies: the most explained variance, over data sets, that the shared synergy adds."""
    rows = require(tables["table4"], method=["constrained", "unshared"], dofs=1)
    variance = by_method(rows, "explained_variance")
    gain = (variance["constrained"] - variance["unshared"]).max()
    return f"A fully fitted model without the shared synergy explains at most {gain:.1f} points less."


def _mean_activity_baseline(tables: Tables) -> str:
    """Synergies: how well mean activity alone agrees with NMF."""
    correlation = _correlation_with_nmf(tables, "mean_activity")
    return f"The plain average of the two movements correlates with NMF's shared synergy at r = {correlation}."


def _planted_synergies(tables: Tables) -> str:
    """Synergies: how often the paper's two methods recover a shared synergy that is known."""
    rows = require(tables["planted"], method=["constrained", "nmf"])
    recovered = where(rows, truth="shared").groupby("method")["recovered"].mean()
    return (
        "Our planted synergies vary on their own in time and size, which the model does not allow for. It recovers "
        f"the shared one in {recovered['constrained']:.0f} % of draws, and the paper's NMF benchmark in "
        f"{recovered['nmf']:.0f} %."
    )


Finding = Callable[[Tables], str]
# By study, in the order of the text. The first of each list is also in the study's headline.
MAIN_FINDINGS: dict[str, list[Finding]] = {
    "completion": [_cp_wopt_against_nmf],
    "channels": [_detection_against_rivals, _spline_error],
    "gestures": [_tucker_against_time_features],
    "synergies": [_constrained_tucker],
}
CONTROL_FINDINGS: dict[str, list[Finding]] = {
    "completion": [_channel_mean_baseline, _best_rank, _synthetic_tensors],
    "channels": [_weaker_noise],
    "gestures": [_averaged_maps],
    "synergies": [_without_shared_synergy, _mean_activity_baseline, _planted_synergies],
}
