"""The claims that CP-WOPT has the lowest relative mean error (RME). Each function's docstring is its criterion."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from emgtensor.core.arrays import Array
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import above
from emgtensor.study.verdicts.claims import Control, Finding, claim
from emgtensor.study.verdicts.scores import Scores, best_rival, by_person, permuted, replaced

BASELINES = {"nmf": "NMF", "parafac": "PARAFAC"}
METHODS = [*BASELINES, "cp_wopt"]
STRETCHES = ["first", "last"]
CHANNEL_MEAN = Control("The channel mean", replaced("cp_wopt", by="mean"))
ORDERING = {
    "effect": "The better baseline's RME less CP-WOPT's, over their sum, averaged over conditions",
    "effect_range": (-1, 1),
    "false_draw": permuted(METHODS),
    "control": CHANNEL_MEAN,
}
ZERO_FILLING = "The baselines fit zeros in the gaps of a signal whose level is near 0.5, which is most of their error."
UNEQUAL_RIVALS = (
    "CP-WOPT gets up to five starts and its rivals one, though the paper mentions no restarts; the reading one_start "
    "gives all one. NMF cannot represent these signed data."
)


def _rme_by(table: str, patterns: list[str], conditions: list[str]) -> Callable[[Tables], Scores]:
    """Each unit's RME by method and ``conditions``: that of the paper's methods, and the mean's if the run has it."""

    def scores(tables: Tables) -> Scores:
        require(tables[table], pattern=patterns, method=METHODS)
        rows = where(tables[table], pattern=patterns, method=[*METHODS, "mean"])
        return by_person(rows, "rme", ["method", *conditions])

    return scores


def _lead(rme: Array, rival: Array) -> Array:
    """From -1 to 1. Unlike a ratio or a difference, it lets no single fit that diverged outweigh all the others."""
    return (rival - rme) / (rival + rme)


def _lowest_rme(scores: Scores) -> Finding:
    """A check of CP-WOPT's lead over each baseline in each condition."""
    rme = {method: scores[method].to_numpy() for method in METHODS}
    conditions = [" ".join(map(str, np.atleast_1d(condition))) + " %" for condition in scores["cp_wopt"].columns]
    leads = {baseline: _lead(rme["cp_wopt"], rme[baseline]) for baseline in BASELINES}
    checks = [
        above(f"{label}, {condition}", values)
        for baseline, label in BASELINES.items()
        for condition, values in zip(conditions, leads[baseline].T, strict=True)
    ]
    rival = best_rival(scores, list(BASELINES), lower_is_better=True)
    median = {method: np.nanmedian(values) for method, values in rme.items()}
    measured = f"median RME {median['cp_wopt']:.3f} (NMF {median['nmf']:.3f}, PARAFAC {median['parafac']:.3f})"
    return Finding(checks, pd.DataFrame(leads[rival], scores.index).mean(axis=1), measured)


def _against_mean(tables: Tables, patterns: list[str]) -> str:
    """The mean keeps the observed samples, so CP-WOPT is compared with it with those restored."""
    rows = where(tables["emg_scores"], pattern=patterns, method=["cp_wopt", "mean"])
    median = rows.groupby("method")["rme_restored"].median()
    if "mean" not in median:
        return ""
    return (
        f"With the observed samples restored its median RME is {median['cp_wopt']:.3f}, "
        f"and that of filling with the channel mean {median['mean']:.3f}."
    )


def _papers_test(tables: Tables) -> str:
    """The outcome of the paper's own analysis of scattered gaps; empty where too few subjects allow none."""
    effect = where(tables["anova"], pattern="scattered", score="rme", term="method")
    pairs = where(tables["tukey"], pattern="scattered", score="rme", factor="method")
    if effect.empty or pairs.empty:
        return ""
    largest_p = pairs.loc[pairs[["first", "second"]].eq("cp_wopt").any(axis=1), "p"].max()
    return (
        f"The paper's own three-way ANOVA gives {_p_value(effect['p'].iloc[0])} for the method, and Tukey's HSD "
        f"{_p_value(largest_p)} between CP-WOPT and the nearer baseline."
    )


def _p_value(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {p:.3f}"


@claim(
    1,
    "On synthetic tensors with scattered gaps, CP-WOPT has the lowest RME.",
    published="lowest at 60-95 %, three sizes",
    shown_in="fig3 synthetic",
    reads="synthetic_scores",
    scores=_rme_by("synthetic_scores", ["scattered"], ["size", "percent"]),
    note=UNEQUAL_RIVALS,
    synthetic=True,
    **ORDERING,
)
def synthetic_scattered(scores: Scores) -> Finding:
    """Over draws, CP-WOPT's RME is below each baseline's at every size and percentage."""
    return _lowest_rme(scores)


@claim(
    2,
    "On synthetic tensors with missing columns, CP-WOPT has the lowest RME.",
    published="lowest for 10-50 columns",
    shown_in="fig4 synthetic",
    reads="synthetic_scores",
    scores=_rme_by("synthetic_scores", ["fibres"], ["percent"]),
    note=(
        f"{UNEQUAL_RIVALS} The paper's Figure 2 allows its columns to be whole slices (the reading slices), but the "
        "paper itself disclaims that case: its section II-E2 says that a wholly missing slice cannot be recovered."
    ),
    synthetic=True,
    **ORDERING,
)
def synthetic_columns(scores: Scores) -> Finding:
    """Over draws, CP-WOPT's RME is below each baseline's at every number of columns."""
    return _lowest_rme(scores)


@claim(
    3,
    "On EMG with scattered gaps, CP-WOPT has significantly lower RME for every movement and percentage.",
    published="P < 0.05",
    shown_in="fig7 tukey",
    reads="emg_scores anova tukey",
    scores=_rme_by("emg_scores", ["scattered"], ["movement", "percent"]),
    note=ZERO_FILLING,
    remark=lambda tables: f"{_papers_test(tables)} {_against_mean(tables, ['scattered'])}".strip(),
    **ORDERING,
)
def emg_scattered(scores: Scores) -> Finding:
    """Over people, CP-WOPT's RME is below each baseline's for every movement and percentage."""
    return _lowest_rme(scores)


@claim(
    4,
    "On EMG with a missing stretch, CP-WOPT has the lowest RME in both halves.",
    published="lowest up to 50 %",
    shown_in="fig8 emg",
    reads="emg_scores",
    scores=_rme_by("emg_scores", STRETCHES, ["pattern", "percent"]),
    note=ZERO_FILLING,
    remark=lambda tables: _against_mean(tables, STRETCHES),
    **ORDERING,
)
def emg_stretch(scores: Scores) -> Finding:
    """Over people, CP-WOPT's RME is below each baseline's for both halves at every percentage."""
    return _lowest_rme(scores)


CLAIMS = [synthetic_scattered, synthetic_columns, emg_scattered, emg_stretch]
