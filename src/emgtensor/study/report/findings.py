"""What we found of each paper, and what the controls add. Every number comes from the tables."""

from collections.abc import Callable

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.report.wording import by_method, each, listed, named, relative, span
from emgtensor.study.tables import Tables, require, where


def mildest(tables: Tables, methods: list[str]) -> pd.DataFrame:
    rows = require(tables["emg"], pattern="scattered", method=methods)
    return rows[rows["percent"] == rows["percent"].min()]


def _completion(tables: Tables) -> str:
    rows = mildest(tables, ["cp_wopt", "nmf"])
    rme = by_method(rows, "rme")
    return (
        f"With {rows['percent'].iloc[0]} % of raw EMG missing ({named(rme.index)}), the paper's tensor fit to the "
        f"observed samples, CP-WOPT, has a relative error of {span(rme['cp_wopt'], '.2f')}, against "
        f"{span(rme['nmf'], '.2f')} for NMF, which takes gaps for zeros."
    )


def _channel_mean(tables: Tables) -> str:
    error = by_method(mildest(tables, ["cp_wopt", "mean"]), "gap_error")
    return (
        "Filling the gaps with each channel's mean, which the paper did not try, gives "
        f"{relative(error['mean'] / error['cp_wopt'])} error there than CP-WOPT."
    )


def _ranks(tables: Tables) -> str:
    rows = require(tables["rank"])
    best = rows[rows["percent"] == rows["percent"].min()].groupby("data", sort=False)["gap_error"].min()
    return f"At the best rank that we tried, CP-WOPT has {relative(best)} error in the gaps than the mean."


def _synthetic(tables: Tables) -> str:
    rows = require(tables["synthetic_scores"], pattern="scattered", method="cp_wopt")
    error = pd.Series([rows["gap_error"].median()])
    return f"On synthetic tensors, which are low-rank, it has {relative(error)} error in the gaps than the mean."


def _detection(tables: Tables) -> str:
    f1 = by_method(require(tables["detection"], count=1, snr=0, method=["interpolation", "rms", "nmi"]).fillna(0), "f1")
    rival = f1[["rms", "nmi"]].max(axis=1)
    return (
        "For one channel with added noise as strong as its signal, the paper's detector has an F1 of "
        f"{each(f1['interpolation'], '.0f')}, against {listed([f'{value:.0f}' for value in rival])} for the better of "
        "the RMS and mutual-information detectors."
    )


def _spline(tables: Tables) -> str:
    error = by_method(require(tables["table1"], method="spline", neighbours=24), "prd")["spline"]
    return f"Its spline rebuilds a channel with an error of {each(error, '.0f', ' %')} of the channel's RMS."


def _milder_faults(tables: Tables) -> str:
    f1 = require(tables["faults"], method="interpolation", fault="noise", level=5).fillna(0)["f1"]
    return (
        f"For noise 5 dB below the signal, the detector's F1 is {span(f1, '.0f')}; the paper reports such a fall too."
    )


def _in_air(tables: Tables, methods: list[str]) -> pd.DataFrame:
    rows = require(tables["accuracy"], task="paper", environment="normal", split="ordered", classifier="KNN")
    return by_method(require(rows, method=methods), "accuracy")


def _gestures(tables: Tables) -> str:
    accuracy = _in_air(tables, ["tensor", "time"])
    leads = (accuracy["tensor"] - accuracy["time"]).items()
    told = [f"{abs(lead):.1f} points {'ahead' if lead > 0 else 'behind'} ({data_label(data)})" for data, lead in leads]
    return (
        "In air, which is all that public recordings offer, and with KNN, Tucker features' accuracy is "
        f"{listed(told)}, compared with plain time features."
    )


def _averaged(tables: Tables) -> str:
    accuracy = _in_air(tables, ["tensor", "averaged"])
    apart = (accuracy["tensor"] - accuracy["averaged"]).abs().max()
    return f"Their wavelet maps, averaged over time with no Tucker step, come within {apart:.1f} points of them."


def _agreement(tables: Tables, method: str) -> str:
    return span(by_method(require(tables["table5"], method=method), "shared")[method], ".2f")


def _synergies(tables: Tables) -> str:
    rows = require(tables["table4"], method="constrained", dofs=1)
    return (
        f"Constrained Tucker explains {span(rows['explained_variance'], '.0f')} % of the variance "
        f"({named(rows['data'])}), and its shared synergy correlates with NMF's at r = "
        f"{_agreement(tables, 'constrained')}."
    )


def _average(tables: Tables) -> str:
    agreement = _agreement(tables, "mean_activity")
    return f"The plain average of the two movements correlates with NMF's shared synergy at r = {agreement}."


def _unshared(tables: Tables) -> str:
    fits = by_method(require(tables["table4"], method=["constrained", "unshared"], dofs=1), "explained_variance")
    gain = (fits["constrained"] - fits["unshared"]).max()
    return f"A fully fitted model without the shared synergy explains at most {gain:.1f} points less."


def _planted(tables: Tables) -> str:
    rows = require(tables["planted"], method=["constrained", "nmf"])
    found = where(rows, truth="shared").groupby("method")["recovered"].mean()
    return (
        "Our planted synergies vary on their own in time and size, which the model does not allow for. It recovers "
        f"the shared one in {found['constrained']:.0f} % of draws, and the paper's NMF benchmark in "
        f"{found['nmf']:.0f} %."
    )


Finding = Callable[[Tables], str]
FOUND: dict[str, list[Finding]] = {
    "completion": [_completion],
    "channels": [_detection, _spline],
    "gestures": [_gestures],
    "synergies": [_synergies],
}
CONTROLS: dict[str, list[Finding]] = {
    "completion": [_channel_mean, _ranks, _synthetic],
    "channels": [_milder_faults],
    "gestures": [_averaged],
    "synergies": [_unshared, _average, _planted],
}
