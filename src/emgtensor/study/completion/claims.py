"""The claims of Akmal et al. (2019). Each function's docstring is its criterion."""

import numpy as np
import pandas as pd

from emgtensor.study.statistics import anova, tukey
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Claims, Finding, by_share, count_of
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED, UNTESTABLE

CLAIMS = Claims()
BASELINES = ["nmf", "parafac"]
METHODS = [*BASELINES, "cp_wopt"]
STRETCHES = ["first", "last"]
LEAD = "RME of the better baseline less CP-WOPT's, over conditions"
IMPROVEMENTS = (50, 30)  # Percent, as published: scattered, and stretches.
SAME_SIZE = 1.5  # The factor within which an improvement counts as the published one.
FILL = 0.48


def _averages(scores: pd.DataFrame, by: list[str], how: str = "mean", **wanted: object) -> pd.DataFrame:
    """RME of the paper's three methods (columns) in each condition (rows)."""
    return require(scores, method=METHODS, **wanted).groupby([*by, "method"])["rme"].agg(how).unstack()


def _ordering(averages: pd.DataFrame, note: str = "") -> Finding:
    lead, typical = averages[BASELINES].min(axis=1) - averages["cp_wopt"], averages.median()
    measured = (
        f"CP-WOPT lowest in {count_of(lead > 0)} conditions; median RME {typical['cp_wopt']:.3f} "
        f"(NMF {typical['nmf']:.3f}, PARAFAC {typical['parafac']:.3f})"
    )
    return Finding(measured, by_share(lead > 0), lead.mean(), note)


def _synthetic(tables: Tables, pattern: str) -> Finding:
    scores = require(tables["synthetic_scores"], pattern=pattern)
    medians = _averages(scores, ["size", "percent"], "median")
    each = _averages(scores, ["size", "percent", "draw"])
    lowest = each["cp_wopt"] < each[BASELINES].min(axis=1)
    return _ordering(medians, f"It is lowest in {count_of(lowest)} single draws.")


def _against_mean(tables: Tables, patterns: list[str]) -> str:
    scores = where(tables["emg_scores"], pattern=patterns, method=["cp_wopt", "mean"])
    typical = scores.groupby("method")["rme_restored"].median()
    if "mean" not in typical:
        return ""
    return (
        f"With the observed samples restored its median RME is {typical['cp_wopt']:.3f}, "
        f"and that of filling with the channel mean {typical['mean']:.3f}."
    )


@CLAIMS.add(
    1,
    "On synthetic tensors with scattered gaps, CP-WOPT has the lowest RME.",
    "lowest at 60-95 %, three sizes",
    "fig3 synthetic",
    "synthetic_scores",
    effect=LEAD,
    synthetic=True,
)
def _synthetic_scattered(tables: Tables) -> Finding:
    """The median RME over draws is below both baselines' at every size and percentage; partly, in at least half."""
    return _synthetic(tables, "scattered")


@CLAIMS.add(
    2,
    "On synthetic tensors with missing columns, CP-WOPT has the lowest RME.",
    "lowest for 10-50 columns",
    "fig4 synthetic",
    "synthetic_scores",
    effect=LEAD,
    synthetic=True,
)
def _synthetic_columns(tables: Tables) -> Finding:
    """The median RME over draws is below both baselines' at every number of columns; partly, in at least half."""
    return _synthetic(tables, "fibres")


@CLAIMS.add(
    3,
    "On EMG with scattered gaps, CP-WOPT has significantly lower RME for every movement and percentage.",
    "P < 0.05",
    "fig7 tukey",
    "emg_scores",
    effect=LEAD,
)
def _emg_scattered(tables: Tables) -> Finding:
    """Mean RME is below both baselines' for every movement and percentage, and both Tukey tests favour CP-WOPT at
    0.05; partly, if it is lowest in at least half of the conditions."""
    scores = require(tables["emg_scores"], method=METHODS, pattern="scattered")
    found = _ordering(_averages(scores, ["movement", "percent"]), _against_mean(tables, ["scattered"]))
    if scores["subject"].nunique() < 2:
        return found._replace(verdict=UNTESTABLE, note="The test needs two subjects or more.")
    tests = tukey(scores, "rme", "method", anova(scores, "rme", ["method", "movement", "percent"]))
    largest = tests.loc[tests[["first", "second"]].eq("cp_wopt").any(axis=1), "p"].max()
    p = "P < 0.001" if largest < 0.001 else f"P <= {largest:.3f}"
    verdict = PARTLY if found.verdict == REPRODUCED and not largest < 0.05 else found.verdict
    return found._replace(measured=f"{found.measured}; Tukey {p}", verdict=verdict)


@CLAIMS.add(
    4,
    "On EMG with a missing stretch, CP-WOPT has the lowest RME in both halves.",
    "lowest up to 50 %",
    "fig8 emg",
    "emg_scores",
    effect=LEAD,
)
def _emg_stretch(tables: Tables) -> Finding:
    """Mean RME is below both baselines' for both halves at every percentage; partly, in at least half."""
    means = _averages(tables["emg_scores"], ["pattern", "percent"], pattern=STRETCHES)
    return _ordering(means, _against_mean(tables, STRETCHES))


@CLAIMS.add(
    5,
    "NMF and PARAFAC have nearly equal RME.",
    "nearly equal",
    "fig7 fig8 emg",
    "emg_scores",
    effect="Their difference as a percentage of the larger, over conditions",
)
def _baselines_agree(tables: Tables) -> Finding:
    """On EMG, mean RMEs differ by at most 10 % of the larger in every pattern and percentage; partly, in half."""
    means = _averages(tables["emg_scores"], ["pattern", "percent"])[BASELINES]
    apart = 100 * (1 - means.min(axis=1) / means.max(axis=1))
    measured = f"within 10 % in {count_of(apart <= 10)} conditions; at most {apart.max():.1f} % apart"
    return Finding(measured, by_share(apart <= 10), apart.mean())


@CLAIMS.add(
    6,
    "Both baselines get worse as more data go missing.",
    "RME rises",
    "fig7 fig8 emg",
    "emg_scores",
    effect="Rise in RME at each step of the percentage",
    note="They fit the zeros as if these were data.",
)
def _baselines_worsen(tables: Tables) -> Finding:
    """On EMG, each baseline's mean RME rises at every step of the percentage in every pattern; partly, at half."""
    means = _averages(tables["emg_scores"], ["pattern", "percent"])[BASELINES]
    steps = means.groupby("pattern").diff().dropna().to_numpy().ravel()
    verdict = by_share(steps > 0)
    return Finding(f"RME rises at {count_of(steps > 0)} steps", verdict, steps.mean())


@CLAIMS.add(
    7,
    "CP-WOPT improves on NMF's RME by up to 50 % (scattered) and 30 % (stretch).",
    "50 % and 30 %",
    "fig7 fig8 emg",
    "emg_scores",
    effect="Largest improvement with scattered gaps (%)",
    note="The size depends on how large the signal is beside its offset, which scaling to [0, 1] sets.",
    printed=True,
)
def _improvement(tables: Tables) -> Finding:
    """On EMG, the largest improvement is within a factor of 1.5 of the published one for both patterns; partly, if
    it is larger than that, or falls short in only one."""
    relative, largest = tables["readings"]["improvement"].iloc[0] == "relative", []
    for pattern in "scattered", STRETCHES:
        means = _averages(tables["emg_scores"], ["pattern", "percent"], pattern=pattern)
        gain = means["nmf"] - means["cp_wopt"]
        largest.append(100 * (gain / means["nmf"] if relative else gain).max())
    ratios = [ours / theirs for ours, theirs in zip(largest, IMPROVEMENTS, strict=True)]
    alike = min(ratios) >= 1 / SAME_SIZE and max(ratios) <= SAME_SIZE
    verdict = REPRODUCED if alike else PARTLY if max(ratios) >= 1 / SAME_SIZE else NOT_REPRODUCED
    return Finding(f"{largest[0]:.0f} % and {largest[1]:.0f} %", verdict, largest[0])


@CLAIMS.add(
    8,
    "CP-WOPT fills scattered gaps with amplitudes near 0.48.",
    "about 0.48",
    "fig5 emg_scores",
    "emg_scores",
    effect="Median fill",
    printed=True,
)
def _fill_level(tables: Tables) -> Finding:
    """The median fill, averaged over subjects and conditions, is within 0.05 of 0.48 or of these recordings' own
    offset, which is what 0.48 is in the paper's figure; partly, within 0.1."""
    scores = require(tables["emg_scores"], method="cp_wopt", pattern="scattered")
    fill, offset = scores["fill_median"].mean(), scores["signal_mean"].mean()
    apart = np.nanmin([abs(fill - FILL), abs(fill - offset)])
    verdict = by_share([apart <= 0.05, apart <= 0.1])
    return Finding(f"{fill:.2f}", verdict, fill, f"Scaling to [0, 1] puts zero volts at {offset:.2f}.")


@CLAIMS.add(
    9,
    "In a recovered half, movement and rest differ more in amplitude than in the original.",
    "larger difference",
    "fig6 emg_scores",
    "emg_scores",
    effect="Ratio of movement to rest in the fill less that in the truth",
    note="The paper shows it for one channel, in which movement and rest hardly differed to begin with.",
)
def _contrast(tables: Tables) -> Finding:
    """With 50 % missing, the ratio of RMS in movement to RMS at rest is larger in CP-WOPT's fill than in the hidden
    truth in more than half of the cases, for both halves. Partly, in a quarter of all, as the paper shows one."""
    scores = require(tables["emg_scores"], method="cp_wopt", pattern=STRETCHES, percent=50).dropna(
        subset="contrast_true"
    )
    if scores.empty:
        raise MissingResults("the recordings hold no rest")
    gain = scores["contrast_filled"] - scores["contrast_true"]
    measured = (
        f"larger in {count_of(gain > 0)} cases; median ratio {scores['contrast_filled'].median():.1f} "
        f"against {scores['contrast_true'].median():.1f} originally"
    )
    usual = ((gain > 0).groupby(scores["pattern"]).mean() > 0.5).all()
    return Finding(
        measured, REPRODUCED if usual else PARTLY if (gain > 0).mean() >= 0.25 else NOT_REPRODUCED, gain.median()
    )


@CLAIMS.add(
    10,
    "CP-WOPT is slightly slower than both baselines.",
    "slightly slower",
    "fig9 emg_scores",
    "emg_scores",
    effect="CP-WOPT's time over the slower baseline's",
    untestable=TIMES_THEIR_CODE,
    timing=True,
)
def _speed(tables: Tables) -> Finding:
    """On stretches, CP-WOPT's mean time is above both baselines' and at most three times the slower one's; partly, if
    it is above both by more."""
    seconds = require(tables["emg_scores"], method=METHODS, pattern=STRETCHES).groupby("method")["seconds"].mean()
    ratio = seconds["cp_wopt"] / seconds[BASELINES].max()
    measured = f"{seconds['cp_wopt']:.2f} s (NMF {seconds['nmf']:.2f} s, PARAFAC {seconds['parafac']:.2f} s)"
    return Finding(measured, NOT_REPRODUCED if ratio <= 1 else REPRODUCED if ratio <= 3 else PARTLY, ratio)
