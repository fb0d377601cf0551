"""What we found of the completion paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_datasets,
    list_values,
    percent_change,
    value_range,
)
from emgtensor.study.tables import MissingResults, Tables, require, where


def least_missing(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """These methods' completion scores on EMG, at the lowest percentage of scattered missing samples."""
    rows = require(tables["emg"], pattern="scattered", method=methods)
    return rows[rows["percent"] == rows["percent"].min()]


def _by_percent(fits: pd.DataFrame) -> pd.DataFrame:
    """The gap error over the whole tensor, as data sets x percentages."""
    return fits.pivot_table("gap_error_tensor", "data", "percent")


def _at_extremes(errors: pd.DataFrame) -> str:
    """Errors relative to another's, as data sets x percentages, with the least and the most missing."""
    least = errors.columns[0]
    most = errors.columns[-1]
    text = f"{percent_change(errors[least].dropna())} error with {least} % missing"
    return text if most == least else f"{text}, and {percent_change(errors[most].dropna())} with {most} %"


def _times_without_samples(tables: Tables, percent: int) -> str:
    """A clause on the times at which every channel of every movement is missing; empty if they round to 0 %."""
    fits = require(tables["emg_scores"], pattern="scattered", method="cp_wopt", percent=percent)
    shares = 100 * fits.groupby("data")["empty_slices"].mean()
    return f", where {value_range(shares, '.0f')} % of times have no sample left" if round(shares.max()) else ""


def _gaps_in_raw_emg(tables: Tables) -> str:
    """The central question: CP-WOPT's error on the missing samples, against the channel mean's."""
    fits = require(tables["signals"], signal="raw", method="cp_wopt")
    errors = _by_percent(fits)
    ranks = fits.groupby("data")["rank"].first().drop_duplicates()
    our_rank = f"our {'rank' if len(ranks) == 1 else 'ranks'} of {list_values(ranks, '.0f')}"
    return (
        f"On the missing samples of raw EMG ({list_datasets(errors.index)}), compared with filling in each channel's "
        f"mean, the paper's tensor fit, CP-WOPT, at {our_rank}, has {_at_extremes(errors)}"
        f"{_times_without_samples(tables, errors.columns[-1])}."
    )


def _correlation_with_truth(tables: Tables) -> str:
    """A fill can follow the truth and yet have more error than the mean."""
    correlations = require(tables["signals"], signal="raw", method="cp_wopt")["correlation"]
    return f"Its fill correlates with the hidden samples at r = {value_range(correlations, '.2f')}."


def _envelope_errors(tables: Tables) -> pd.DataFrame:
    """CP-WOPT's gap error on envelopes at each data set's best rank, as data sets x percentages."""
    fits = require(tables["signals"], signal="envelope", method="cp_wopt")
    rank_error = fits.groupby(["data", "rank"])["gap_error_tensor"].transform("mean")
    return _by_percent(fits[rank_error == rank_error.groupby(fits["data"]).transform("min")])


def _gaps_in_envelopes(tables: Tables) -> str:
    """Where the channels rise and fall together, as a low-rank model needs."""
    return (
        "On envelopes of the same recordings, with samples deleted after smoothing, its best rank has, against the "
        f"mean, {_at_extremes(_envelope_errors(tables))}."
    )


def _cp_wopt_against_nmf(tables: Tables) -> str:
    """The paper's own comparison, by its relative mean error."""
    rows = least_missing(tables, ["cp_wopt", "nmf"])
    rme = by_method(rows, "rme")
    return (
        f"By the paper's own score, the relative error of the whole signal, CP-WOPT has "
        f"{value_range(rme['cp_wopt'], '.2f')} with {rows['percent'].iloc[0]} % of raw EMG missing, against "
        f"{value_range(rme['nmf'], '.2f')} for NMF, which takes gaps for zeros."
    )


def _papers_comparison(tables: Tables) -> str:
    """Whether CP-WOPT's mean RME is below NMF's in every condition and data set; empty in a run without NMF."""
    rows = where(tables["emg"], method=["cp_wopt", "nmf"])
    if rows["method"].nunique() < 2:
        return ""
    rme = rows.pivot_table("rme", ["data", "pattern", "percent"], "method")
    wins = rme["cp_wopt"] < rme["nmf"]
    if wins.all():
        return "The paper's own comparison holds: by its relative error, CP-WOPT beats NMF in every condition."
    return f"By the paper's own relative error, CP-WOPT beats NMF in {wins.sum()} of {len(wins)} conditions."


def _channel_mean_baseline(tables: Tables) -> str:
    """The control under the paper's own score. It keeps the observed samples, so CP-WOPT's are restored too."""
    rows = least_missing(tables, ["cp_wopt", "mean"])
    rme = by_method(rows, "rme_restored")
    control = (
        "Filling the gaps with each channel's mean, which the paper did not try, scores "
        f"{value_range(rme['mean'], '.3f')} by the paper's error with {rows['percent'].iloc[0]} % missing, "
        f"against {value_range(rme['cp_wopt'], '.3f')} for CP-WOPT, where both keep the observed samples."
    )
    return f"{_papers_comparison(tables)} {control}".strip()


def _best_rank(tables: Tables) -> str:
    """CP-WOPT on raw EMG, at the rank and percentage that suit it best in each data set."""
    rows = require(tables["rank"])
    if "gap_error_tensor" not in rows:
        raise MissingResults("this run has no gap errors of the whole tensor")
    lowest_error = rows.groupby("data", sort=False)["gap_error_tensor"].min()
    people = rows.groupby("data")["n"].max()
    swept = f"{value_range(people, '.0f')} {'person' if people.max() == 1 else 'people'}"
    return (
        f"On raw EMG, at the best rank and percentage that we tried on {swept} of each data set, CP-WOPT has "
        f"{percent_change(lowest_error)} error in the gaps than the mean."
    )


def _linear_on_envelopes(tables: Tables) -> str:
    """The strongest plain rival on envelopes."""
    linear = _by_percent(require(tables["signals"], signal="envelope", method="linear"))
    ratios = linear / _envelope_errors(tables)
    return f"On envelopes, against CP-WOPT at its best rank, linear interpolation has {_at_extremes(ratios)}."


def _synthetic_tensors(tables: Tables) -> str:
    """CP-WOPT's median error where its model holds."""
    rows = require(tables["synthetic_scores"], pattern="scattered", method="cp_wopt")
    error = pd.Series([rows["gap_error"].median()])
    return f"On low-rank synthetic tensors, CP-WOPT has {percent_change(error)} error in the gaps than the mean."


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_gaps_in_raw_emg, _correlation_with_truth, _cp_wopt_against_nmf, _gaps_in_envelopes]
CONTROLS: list[Finding] = [_channel_mean_baseline, _best_rank, _linear_on_envelopes, _synthetic_tensors]
