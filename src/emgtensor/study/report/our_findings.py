"""How our own methods do, where they lose, and which data they were designed on."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from emgtensor.study.names import data_label, fault_label, method_style
from emgtensor.study.report.findings import mildest
from emgtensor.study.report.wording import by_method, designed, each, listed, named, relative, span
from emgtensor.study.synergies.stability import QUESTIONS
from emgtensor.study.tables import Tables, require, where

DETECTORS = ["auto", "interpolation", "rms", "nmi"]
POOR = 50  # An F1 below which a fault counts as missed.
BEHIND = 0.01  # A method loses where it is more than this share behind the best rival.


class Ours(NamedTuple):
    """A paragraph, and perhaps a small table of text under it."""

    title: str
    text: str
    table: pd.DataFrame | None = None


def _as_text(table: pd.DataFrame, form: str) -> pd.DataFrame:
    return table.map(lambda value: "" if pd.isna(value) else format(value, form)).reset_index()


def _gaps(tables: Tables) -> Ours:
    rows = mildest(tables, ["auto"])
    error = by_method(rows, "gap_error")["auto"]
    every = tables["emg"].pivot_table("gap_error", ["data", "pattern", "percent"], "method").dropna(subset="auto")
    rivals = every.drop(columns=["auto", "masked_cp"], errors="ignore").min(axis=1)
    behind = (every["auto"] > (1 + BEHIND) * rivals).sum()
    text = (
        "Our fill predicts each sample from those before and after it, on all channels. With "
        f"{rows['percent'].iloc[0]} % missing, its error in the gaps is {each(error, '.2f')} times the channel mean's. "
        f"It is ahead of the best rival, or within 1 % of it, in {len(every) - behind} of {len(every)} conditions. "
        f"{designed(error.index)}"
    )
    gaps = where(tables["gaps"], filtering="after", method="auto")
    if gaps.empty:
        return Ours("Gaps", text)
    names = (
        gaps["pattern"].replace({"channel": "one channel"}).str.capitalize() + ", " + gaps["percent"].astype(str) + " %"
    )
    table = gaps.assign(Gaps=names, data=gaps["data"].map(data_label)).pivot_table(
        "gap_error", "Gaps", "data", sort=False
    )
    return Ours("Gaps", f"{text} On realistic gaps, that ratio is:", _as_text(table, ".2f"))


def _detector(tables: Tables) -> Ours:
    """White noise would flatter ours, which sees it outside the band of EMG."""
    faults = require(tables["faults"], method=DETECTORS).fillna(0)
    f1 = by_method(require(faults, fault="band_noise", level=0), "f1")
    rival = f1.drop(columns="auto").max(axis=1)
    every = faults.pivot_table("f1", ["data", "fault", "level", "count"], "method")
    behind = (every["auto"] < every.drop(columns="auto").max(axis=1) - 100 * BEHIND).sum()
    missed = every[every["auto"] < POOR].index.get_level_values("fault")
    kinds = f" (some levels of {listed([fault_label(kind).lower() for kind in missed.unique()])})" * bool(len(missed))
    text = (
        f"Our detector compares each channel with those most like it. {designed(f1.index)} Of {len(every)} cases of "
        f"fault and grid, its F1 is below {POOR} in {len(missed)}{kinds}, and over a point behind one of the paper's "
        f"three detectors in {behind}. For noise in the band of EMG and as strong as the signal, it is "
        f"{each(f1['auto'], '.0f')}, against {listed([f'{value:.0f}' for value in rival])} for the best of those."
    )
    return Ours("Bad channels", text)


def _rebuilding(tables: Tables) -> Ours:
    rows = require(require(tables["rebuilding"], method=["auto", "thin_plate"]), method="auto", position="interior")
    ratio = rows.set_index("data")["over_best_plain"]
    text = (
        "Our kriging weights the other channels by a covariance that it fits to the recording. Inside the border, it "
        f"has {relative(ratio)} error than the best plain interpolation ({named(ratio.index)}). {designed(ratio.index)}"
    )
    return Ours("Rebuilding", text)


def _repair(tables: Tables) -> Ours:
    rows = require(tables["mending"], method=["untreated", "whole", "local"])
    names = {"untreated": "untreated", "whole": "channel rebuilt", "local": "local repair"}
    columns = rows["data"].map(data_label) + ": " + rows["method"].map(names)
    table = rows.assign(Fault=rows["fault"].map(fault_label), column=columns).pivot_table(
        "error", "Fault", "column", sort=False
    )
    replaced = where(rows, method="local", fault=["dropout", "burst"])["good_replaced"].max()
    text = (
        f"For a dropout or a burst, local repair replaces at most {replaced:.0f} % of the channel's good samples, "
        "on average. It was designed on FlexEMG. The error that is left, as a share of the channel's RMS:"
    )
    return Ours("Repair", text, _as_text(table, ".2f"))


def _lead(tables: Tables, task: str, data: str, rows: pd.DataFrame) -> str:
    """Our accuracy on one data set, and its paired difference from the best other pipeline's."""
    ours = require(rows, method="ours")["accuracy"].iloc[0]
    best = require(rows[rows["method"] != "ours"]).sort_values("accuracy").iloc[-1]
    pairs = require(tables["paired"], data=data, task=task, environment="normal", first="ours")
    pair = where(pairs, second=best["method"], classifier=best["classifier"]).dropna(subset="low")
    interval = "".join(f", 95 % interval {row.low:+z.1f} to {row.high:+z.1f}" for row in pair.itertuples())
    return f"{ours:.1f} % on {data_label(data)} ({ours - best['accuracy']:+z.1f} points{interval})"


def _classifier(tables: Tables) -> Ours:
    told = [
        "Our classifier works on the channels' covariances in several bands. It is tested on later trials, against "
        "the best other pair of features and classifier."
    ]
    for task, words in ("paper", "On the paper's task"), ("full", "On all gestures and channels"):
        rows = require(tables["accuracy"], task=task, environment="normal", split="ordered")
        leads = [_lead(tables, task, str(data), own) for data, own in rows.groupby("data", sort=False)]
        told.append(f"{words} it reaches {listed(leads)}.")
    return Ours("Gestures", " ".join([*told, designed(pd.Index(rows["data"].unique()))]))


def _adapting(tables: Tables) -> Ours:
    rows = require(tables["sessions"], when="later", subjects=["all", "other"])
    held_out = by_method(require(rows, method=["ours_adapted", "time_standardised"], subjects="other"), "accuracy")
    within = require(tables["sessions"], when="same sitting", subjects="all", method=["ours", "ours_adapted"])
    same = by_method(within, "accuracy")
    columns = rows["data"].map(data_label) + rows["subjects"].map({"all": ", all subjects", "other": ", held out"})
    table = rows.assign(Method=rows["method"].map(lambda method: method_style(method).label), column=columns)
    text = (
        "Adapting uses a short recording without labels. In later sessions of subjects who were held out of its "
        f"design, our adapted classifier reaches {each(held_out['ours_adapted'], '.1f', ' %')}, against "
        f"{listed([f'{value:.1f} %' for value in held_out['time_standardised']])} for time features that are "
        "standardised on the same recording. Adapting within one sitting moves accuracy by "
        f"{span(same['ours_adapted'] - same['ours'], '+z.1f')} points. Accuracy (%) in later sessions:"
    )
    return Ours("Across sessions", text, _as_text(table.pivot_table("accuracy", "Method", "column", sort=False), ".1f"))


def _planted(tables: Tables) -> Ours:
    rows = require(tables["planted"], method=["nmf_threshold", "find_shared"])
    shared = require(rows, truth="shared")
    found = shared.groupby("method")["recovered"].mean()
    invented = where(rows, truth=["none", "single"]).groupby("method")["reported"].mean()
    hardest = shared[(shared["noise"] == shared["noise"].max()) & (shared["overlap"] == shared["overlap"].max())]
    there = hardest.set_index("method")["recovered"]
    loses = "Ours is worse" if there["find_shared"] < there["nmf_threshold"] else "Ours is no worse"
    text = (
        "Our test of sharing, which was designed on these data, may answer that nothing is shared. Its rival is the "
        "NMF benchmark with a threshold, so that it may too. Ours recovers a shared synergy in "
        f"{found['find_shared']:.0f} % of draws and invents one in {invented['find_shared']:.0f} %; the rival in "
        f"{found['nmf_threshold']:.0f} % and {invented['nmf_threshold']:.0f} %. {loses} at {shared['noise'].max()} % "
        f"noise with bursts that overlap by {shared['overlap'].max()} %: {there['find_shared']:.0f} % against "
        f"{there['nmf_threshold']:.0f} %."
    )
    return Ours("Sharing in planted data", text)


def _steadiness(tables: Tables) -> Ours:
    rows = require(tables["steadiness"], method=["find_shared", "nmf_threshold"])
    ours, theirs = (where(rows, method=method).set_index("data") for method in ("find_shared", "nmf_threshold"))
    table = pd.DataFrame({"Pairs (%)": list(QUESTIONS.values())})
    for data in ours.index:
        table[data_label(data)] = [f"{ours.at[data, key]:.0f} / {theirs.at[data, key]:.0f}" for key in QUESTIONS]
    text = (
        f"Without one repetition, a count of synergies changes in {each(ours['count_changed'], '.0f', ' %')} of "
        f"refits. {designed(ours.index)} Each cell has our test, then thresholded NMF:"
    )
    return Ours("Sharing in real recordings", text, table)


OURS: dict[str, list[Callable[[Tables], Ours]]] = {
    "completion": [_gaps],
    "channels": [_detector, _rebuilding, _repair],
    "gestures": [_classifier, _adapting],
    "synergies": [_planted, _steadiness],
}
