"""What we found of the channels paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.channels.published_results import printed_mean, printed_prd
from emgtensor.study.report.wording import Finding, by_method, list_by_dataset, list_values
from emgtensor.study.tables import Tables, require


def _f1_in_strong_noise(tables: Tables, detectors: list[str]) -> pd.DataFrame:
    """Data sets x detectors: the mean F1 over every configuration and signal-to-noise ratio up to 0 dB."""
    rows = require(tables["detection"])
    return by_method(require(rows[rows["snr"] <= 0], method=detectors).fillna(0), "f1")


def _interior_prd(tables: Tables, method: str) -> pd.Series:
    """Each data set's percent residual difference (PRD) from 24 neighbours, over all interior channels."""
    return by_method(require(tables["rebuilding"], method=method, position="interior"), "prd")[method]


def _detection_against_rivals(tables: Tables) -> str:
    """The paper's detector against the better of its two rivals, and how like the paper's each data set is."""
    f1 = _f1_in_strong_noise(tables, ["interpolation", "rms", "nmi"])
    best_rival = f1[["rms", "nmi"]].max(axis=1)
    unlikeness = _interior_prd(tables, "nearest").reindex(f1.index)
    return (
        "The interpolation detector finds channels with added noise of 0 dB and stronger with a mean F1 of "
        f"{list_by_dataset(f1['interpolation'], '.0f')}, against {list_values(best_rival, '.0f')} for the better of "
        "the RMS and mutual-information detectors. It needs alike neighbours: they differ by "
        f"{list_values(unlikeness, '.0f', ' %')} here, and by {printed_prd('nearest'):.1f} % in the paper."
    )


def _detection_at_the_limit(tables: Tables) -> str:
    """The paper's detector at 0 dB, averaged over the configurations."""
    rows = require(tables["detection"], method="interpolation", snr=0)
    means = rows.groupby("data", sort=False)[["recall", "precision"]].mean()
    return (
        f"At 0 dB alone its recall is {list_by_dataset(means['recall'], '.0f')}, where the paper has "
        f"{printed_mean('recall_pct', 'interpolation', 0):.0f}, and its precision is "
        f"{list_values(means['precision'], '.0f')}. Its limit of 50 points above the median error is absolute, and the "
        "authors set it empirically on their own recordings."
    )


def _rms_flags_without_noise(tables: Tables) -> str:
    """The false alarms on the arrays as recorded."""
    flags = by_method(require(tables["screened_scores"], method="rms"), "fp")["rms"]
    return (
        f"Before any noise is added, the RMS detector flags {list_by_dataset(flags, '.1f')} good channels an array; "
        "any such flags count against it in the simulation, and inflate the interpolation detector's lead over it."
    )


def _robust_z_score(tables: Tables) -> str:
    """The central claim's control."""
    f1 = _f1_in_strong_noise(tables, ["interpolation", "robust_z"])
    return (
        "A plain robust z-score of each channel's RMS finds noise of 0 dB and stronger with a mean F1 of "
        f"{list_by_dataset(f1['robust_z'], '.0f')}, against the interpolation detector's "
        f"{list_values(f1['interpolation'], '.0f')}."
    )


def _spline_error(tables: Tables) -> str:
    """The paper's spline, beside the abstract's figure."""
    error = _interior_prd(tables, "spline")
    return (
        f"The paper's spline rebuilds a channel with an error of {list_by_dataset(error, '.0f', ' %')} of its RMS, "
        f"where the paper has {printed_prd('spline'):.1f} %."
    )


def _weaker_noise(tables: Tables) -> str:
    """The paper's simulation at a signal-to-noise ratio of 5 dB, averaged over the configurations."""
    f1 = by_method(require(tables["detection"], method=["interpolation", "nmi"], snr=5).fillna(0), "f1")
    return (
        "For noise 5 dB below the signal, the interpolation detector's F1 is "
        f"{list_by_dataset(f1['interpolation'], '.0f')}, and that of mutual information "
        f"{list_values(f1['nmi'], '.0f')}; the paper has {printed_mean('f1_pct', 'interpolation', 5):.0f} for the "
        f"first and {printed_mean('f1_pct', 'nmi', 5):.0f} for the second."
    )


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_detection_against_rivals, _detection_at_the_limit, _rms_flags_without_noise, _spline_error]
CONTROLS: list[Finding] = [_robust_z_score, _weaker_noise]
