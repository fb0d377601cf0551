"""How our own methods do, where they lose, and which data they were designed on.

A finding takes one study's tables and returns a section. It raises ``MissingResults`` if the run lacks its rows.
"""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from emgtensor.study.names import data_label, fault_label, method_style
from emgtensor.study.report.completion_findings import least_missing
from emgtensor.study.report.wording import (
    by_method,
    design_caveat,
    join_with_and,
    list_by_dataset,
    list_datasets,
    list_values,
    percent_change,
    value_range,
)
from emgtensor.study.synergies.stability import QUESTIONS
from emgtensor.study.tables import Tables, require, where

DETECTORS = ["auto", "interpolation", "rms", "nmi"]  # Ours, then the paper's three.
POOR_F1 = 50  # Below this, a fault counts as missed.
F1_MARGIN = 1  # Our detector loses where its F1 is more than this many points below the best rival's.
ERROR_MARGIN = 0.01  # Our fill loses where its error is more than this share above the best rival's.


class Section(NamedTuple):
    """A titled paragraph, and perhaps a small table of text under it."""

    title: str
    text: str
    table: pd.DataFrame | None = None


def _format_cells(table: pd.DataFrame, number_format: str) -> pd.DataFrame:
    """The numbers as text, with blanks for missing ones, and the index as the first column."""
    return table.map(lambda value: "" if pd.isna(value) else format(value, number_format)).reset_index()


def _gap_filling(tables: Tables) -> Section:
    """Our fill against the channel mean and the best rival, with a table for realistic gaps if the run has them.

    Our default method is "auto". ``gap_error`` is the RMS error at the missing samples, over that of filling with the
    channel mean: 0 is perfect, and 1 is no better.
    """
    rows = least_missing(tables, ["auto"])  # Scattered gaps, at the lowest percentage.
    error = by_method(rows, "gap_error")["auto"]
    by_condition = tables["emg"].pivot_table("gap_error", ["data", "pattern", "percent"], "method")
    by_condition = by_condition.dropna(subset="auto")
    # "masked_cp" is ours too, and so no rival.
    best_rival = by_condition.drop(columns=["auto", "masked_cp"], errors="ignore").min(axis=1)
    n_conditions = len(by_condition)
    n_behind = (by_condition["auto"] > (1 + ERROR_MARGIN) * best_rival).sum()
    text = (
        "Our fill predicts each sample from those before and after it, on all channels. With "
        f"{rows['percent'].iloc[0]} % missing, its error in the gaps is {list_by_dataset(error, '.2f')} times the "
        f"channel mean's. It is ahead of the best rival, or within 1 % of it, in {n_conditions - n_behind} of "
        f"{n_conditions} conditions. {design_caveat(error.index)}"
    )
    gaps = where(tables["gaps"], filtering="after", method="auto")  # Gaps made after the band-pass filter.
    if gaps.empty:
        return Section("Gaps", text)
    patterns = gaps["pattern"].replace({"channel": "one channel"}).str.capitalize()
    row_labels = patterns + ", " + gaps["percent"].astype(str) + " %"
    labelled = gaps.assign(Gaps=row_labels, data=gaps["data"].map(data_label))
    table = labelled.pivot_table("gap_error", "Gaps", "data", sort=False)
    return Section("Gaps", f"{text} On realistic gaps, that ratio is:", _format_cells(table, ".2f"))


def _bad_channel_detection(tables: Tables) -> Section:
    """Our detector of bad channels ("auto") against the paper's three, over all faults and for band-limited noise.

    The score is F1, in percent. White noise would flatter ours, which sees it outside the band of EMG.
    """
    faults = require(tables["faults"], method=DETECTORS).fillna(0)  # F1 is NaN where nothing was flagged.
    noise_f1 = by_method(require(faults, fault="band_noise", level=0), "f1")  # A signal-to-noise ratio of 0 dB.
    best_rival_in_noise = noise_f1.drop(columns="auto").max(axis=1)

    f1 = faults.pivot_table("f1", ["data", "fault", "level", "count"], "method")
    best_rival = f1.drop(columns="auto").max(axis=1)
    n_behind = (f1["auto"] < best_rival - F1_MARGIN).sum()
    missed = f1[f1["auto"] < POOR_F1].index.get_level_values("fault")
    missed_kinds = [fault_label(kind).lower() for kind in missed.unique()]
    aside_on_kinds = f" (some levels of {join_with_and(missed_kinds)})" if missed_kinds else ""
    text = (
        f"Our detector compares each channel with those most like it. {design_caveat(noise_f1.index)} Of {len(f1)} "
        f"cases of fault and grid, its F1 is below {POOR_F1} in {len(missed)}{aside_on_kinds}, and over a point behind "
        f"one of the paper's three detectors in {n_behind}. For noise in the band of EMG and as strong as the signal, "
        f"it is {list_by_dataset(noise_f1['auto'], '.0f')}, against {list_values(best_rival_in_noise, '.0f')} for the "
        "best of those."
    )
    return Section("Bad channels", text)


def _kriging(tables: Tables) -> Section:
    """Our rebuilding of interior channels by kriging ("auto") against the best plain interpolation.

    ``over_best_plain`` is our percentage residual difference (PRD) over the lowest of any other method.
    """
    # Raises if the run lacks the thin-plate spline, without which the comparison would be incomplete.
    with_rival = require(tables["rebuilding"], method=["auto", "thin_plate"])
    rows = require(with_rival, method="auto", position="interior")
    ratio = rows.set_index("data")["over_best_plain"]
    text = (
        "Our kriging weights the other channels by a covariance that it fits to the recording. Inside the border, it "
        f"has {percent_change(ratio)} error than the best plain interpolation ({list_datasets(ratio.index)}). "
        f"{design_caveat(ratio.index)}"
    )
    return Section("Rebuilding", text)


def _local_repair(tables: Tables) -> Section:
    """The error that each fault leaves: untreated, with its channel rebuilt, and with local repair.

    Local repair is ``repair``, which treats a fault only where it is. Errors are RMS, over the channel's true RMS.
    """
    treatments = {"untreated": "untreated", "whole": "channel rebuilt", "local": "local repair"}
    rows = require(tables["mending"], method=list(treatments))
    column_labels = rows["data"].map(data_label) + ": " + rows["method"].map(treatments)
    labelled = rows.assign(Fault=rows["fault"].map(fault_label), column=column_labels)
    table = labelled.pivot_table("error", "Fault", "column", sort=False)
    replaced = where(rows, method="local", fault=["dropout", "burst"])["good_replaced"].max()
    text = (
        f"For a dropout or a burst, local repair replaces at most {replaced:.0f} % of the channel's good samples, "
        "on average. It was designed on FlexEMG. The error that is left, as a share of the channel's RMS:"
    )
    return Section("Repair", text, _format_cells(table, ".2f"))


def _accuracy_and_lead(tables: Tables, task: str, data: str, rows: pd.DataFrame) -> str:
    """A phrase with our classifier's accuracy (%), and its lead in points over the best other pipeline.

    ``rows`` has one mean accuracy for each pipeline (features, in "method", and a classifier) on this ``data`` and
    ``task``, in air (environment "normal"). The lead's 95 % interval is from differences paired by subject.
    """
    accuracy = require(rows, method="ours")["accuracy"].iloc[0]
    rivals = require(rows[rows["method"] != "ours"])
    best_rival = rivals.sort_values("accuracy").iloc[-1]
    lead = accuracy - best_rival["accuracy"]
    differences = require(tables["paired"], data=data, task=task, environment="normal", first="ours")
    from_best = where(differences, second=best_rival["method"], classifier=best_rival["classifier"])
    with_interval = from_best.dropna(subset="low")  # One row, or none where the differences do not vary.
    interval = "".join(f", 95 % interval {row.low:+z.1f} to {row.high:+z.1f}" for row in with_interval.itertuples())
    return f"{accuracy:.1f} % on {data_label(data)} ({lead:+z.1f} points{interval})"


def _covariance_classifier(tables: Tables) -> Section:
    """Our classifier's accuracy on the paper's task (two channels, four gestures) and on all channels and gestures.

    The recordings are in air, not water (environment "normal"), and the test trials are the later ones ("ordered").
    """
    sentences = [
        "Our classifier works on the channels' covariances in several bands. It is tested on later trials, against "
        "the best other pair of features and classifier."
    ]
    openings = {"paper": "On the paper's task", "full": "On all gestures and channels"}
    for task, opening in openings.items():
        rows = require(tables["accuracy"], task=task, environment="normal", split="ordered")
        leads = [_accuracy_and_lead(tables, task, str(data), group) for data, group in rows.groupby("data", sort=False)]
        sentences.append(f"{opening} it reaches {join_with_and(leads)}.")
    sentences.append(design_caveat(pd.Index(rows["data"].unique())))
    return Section("Gestures", " ".join(sentences))


def _adaptation(tables: Tables) -> Section:
    """Our adapted classifier in later sessions, and what adapting does within one sitting.

    It is trained on the first session, and adapted to the unlabelled start of each later one. Subjects "other" are
    those whose data played no part in its design.
    """
    later = require(tables["sessions"], when="later", subjects=["all", "other"])
    held_out = by_method(require(later, method=["ours_adapted", "time_standardised"], subjects="other"), "accuracy")
    same_sitting = require(tables["sessions"], when="same sitting", subjects="all", method=["ours", "ours_adapted"])
    accuracy_within = by_method(same_sitting, "accuracy")
    change_within = accuracy_within["ours_adapted"] - accuracy_within["ours"]
    text = (
        "Adapting uses a short recording without labels. In later sessions of subjects who were held out of its "
        f"design, our adapted classifier reaches {list_by_dataset(held_out['ours_adapted'], '.1f', ' %')}, against "
        f"{list_values(held_out['time_standardised'], '.1f', ' %')} for time features that are "
        "standardised on the same recording. Adapting within one sitting moves accuracy by "
        f"{value_range(change_within, '+z.1f')} points. Accuracy (%) in later sessions:"
    )
    subject_groups = later["subjects"].map({"all": ", all subjects", "other": ", held out"})
    column_labels = later["data"].map(data_label) + subject_groups
    row_labels = later["method"].map(lambda method: method_style(method).label)
    labelled = later.assign(Method=row_labels, column=column_labels)
    table = labelled.pivot_table("accuracy", "Method", "column", sort=False)
    return Section("Across sessions", text, _format_cells(table, ".1f"))


def _sharing_in_planted_data(tables: Tables) -> Section:
    """How often our test and thresholded NMF recover a shared synergy, or invent one, in synthetic data.

    NMF is non-negative matrix factorisation. ``truth`` is what was planted in two movements: a "shared" synergy, two
    each with "none" shared, or a "single" one each. Scores are percentages of the draws. The hardest condition has the
    most noise, and the most overlap in time between the synergies' bursts.
    """
    rows = require(tables["planted"], method=["nmf_threshold", "find_shared"])
    shared = require(rows, truth="shared")
    recovered = shared.groupby("method")["recovered"].mean()
    invented = where(rows, truth=["none", "single"]).groupby("method")["reported"].mean()

    max_noise = shared["noise"].max()
    max_overlap = shared["overlap"].max()
    hardest = where(shared, noise=max_noise, overlap=max_overlap).set_index("method")["recovered"]
    comparison = "Ours is worse" if hardest["find_shared"] < hardest["nmf_threshold"] else "Ours is no worse"
    text = (
        "Our test of sharing, which was designed on these data, may answer that nothing is shared. Its rival is the "
        "NMF benchmark with a threshold, so that it may too. Ours recovers a shared synergy in "
        f"{recovered['find_shared']:.0f} % of draws and invents one in {invented['find_shared']:.0f} %; the rival in "
        f"{recovered['nmf_threshold']:.0f} % and {invented['nmf_threshold']:.0f} %. {comparison} at {max_noise} % "
        f"noise with bursts that overlap by {max_overlap} %: {hardest['find_shared']:.0f} % against "
        f"{hardest['nmf_threshold']:.0f} %."
    )
    return Section("Sharing in planted data", text)


def _sharing_in_real_recordings(tables: Tables) -> Section:
    """How stable the answer is, on real recordings, to whether two movements share a synergy.

    Our test is set against thresholded non-negative matrix factorisation (NMF). The table has a row for each score in
    ``QUESTIONS``, as a percentage of the pairs of movements, and a column for each data set.
    """
    rows = require(tables["steadiness"], method=["find_shared", "nmf_threshold"])
    our_test = where(rows, method="find_shared").set_index("data")
    nmf = where(rows, method="nmf_threshold").set_index("data")
    table = pd.DataFrame({"Pairs (%)": list(QUESTIONS.values())})
    for data in our_test.index:
        table[data_label(data)] = [f"{our_test.at[data, key]:.0f} / {nmf.at[data, key]:.0f}" for key in QUESTIONS]
    count_changed = list_by_dataset(our_test["count_changed"], ".0f", " %")
    text = (
        f"Without one repetition, a count of synergies changes in {count_changed} of refits. "
        f"{design_caveat(our_test.index)} Each cell has our test, then thresholded NMF:"
    )
    return Section("Sharing in real recordings", text, table)


# By study, in the order of the text.
OUR_FINDINGS: dict[str, list[Callable[[Tables], Section]]] = {
    "completion": [_gap_filling],
    "channels": [_bad_channel_detection, _kriging, _local_repair],
    "gestures": [_covariance_classifier, _adaptation],
    "synergies": [_sharing_in_planted_data, _sharing_in_real_recordings],
}
