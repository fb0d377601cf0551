"""The claims of Akmal et al. (2019), of which the central one is here. Each function's docstring is its criterion."""

import numpy as np
import pandas as pd

from emgtensor.study.completion import detail_claims, ordering_claims
from emgtensor.study.completion.ordering_claims import CHANNEL_MEAN
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import below
from emgtensor.study.verdicts.claims import Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import Scores, by_person, permuted


def _log_gap_errors(tables: Tables) -> Scores:
    """By method and percentage. Gap error is relative to the channel mean's, so that needs no job of its own."""
    fits = require(tables["signal_scores"], signal="raw", method="cp_wopt")
    errors = by_person(fits.assign(log_error=np.log(fits["gap_error_tensor"])), "log_error", ["percent"])
    return pd.concat({"cp_wopt": errors, "mean": pd.DataFrame(0.0, errors.index, errors.columns)}, axis=1)


def _from_least_to_most_missing(by_percent: pd.Series) -> str:
    """Such as ``0.42 at 60 % missing and 0.87 at 95 %``."""
    least = f"{by_percent.iloc[0]:.2f} at {by_percent.index[0]} % missing"
    return least if len(by_percent) == 1 else f"{least} and {by_percent.iloc[-1]:.2f} at {by_percent.index[-1]} %"


def _mean_score(fits: pd.DataFrame, score: str) -> str:
    return _from_least_to_most_missing(fits.groupby("percent")[score].mean())


def _correlations_and_envelopes(tables: Tables) -> str:
    """What the verdict leaves out: whether the fill follows the truth at all, and how it does on envelopes."""
    raw = where(tables["signal_scores"], signal="raw", method="cp_wopt")
    sentences = [f"The fill's correlation with the hidden samples is {_mean_score(raw, 'correlation')}."]
    envelopes = where(tables["signal_scores"], signal="envelope")
    fits = where(envelopes, method="cp_wopt")
    linear = where(envelopes, method="linear")
    if not fits.empty and not linear.empty:
        rank = fits.groupby("rank")["gap_error_tensor"].mean().idxmin()
        fits = where(fits, rank=rank)
        sentences.append(
            f"On envelopes, with samples deleted after smoothing, the best rank ({rank:.0f}) has a gap error of "
            f"{_mean_score(fits, 'gap_error_tensor')}, and a correlation of {_mean_score(fits, 'correlation')}; "
            f"linear interpolation's gap error is {_mean_score(linear, 'gap_error_tensor')}."
        )
    return " ".join(sentences)


@claim(
    0,
    "CP-WOPT recovers missing EMG samples, even with 60 to 95 % of them missing.",
    published="recovered up to 95 %",
    shown_in="emg_controls rank_sweep signals",
    reads="signal_scores",
    scores=_log_gap_errors,
    effect="Natural log of CP-WOPT's error in the gaps over the channel mean's, averaged over percentages",
    false_draw=permuted(),
    role=CENTRAL,
    control=CHANNEL_MEAN,
    note=(
        "Beating the channel mean in the gaps is our test of 'recovers'. The abstract claims it in terms of RME and "
        "against the paper's baselines, which completion-3 judges. The control compares the mean with itself, so it "
        "can never pass. At the highest percentages many times have no sample left, and their fill comes from the "
        "random start; the reading mean_rows gives them the mean row."
    ),
    remark=_correlations_and_envelopes,
)
def recovers_emg(scores: Scores) -> Finding:
    """On raw EMG with scattered gaps, CP-WOPT's error on the missing samples of the whole tensor is below the channel
    mean's at each percentage."""
    log_ratios = scores["cp_wopt"] - scores["mean"]
    checks = [below(f"{percent} %", values) for percent, values in log_ratios.items()]
    measured = f"error in the gaps over the mean's: {_from_least_to_most_missing(np.exp(log_ratios.mean()))}"
    return Finding(checks, log_ratios.mean(axis=1), measured)


CLAIMS = [recovers_emg, *ordering_claims.CLAIMS, *detail_claims.CLAIMS]
