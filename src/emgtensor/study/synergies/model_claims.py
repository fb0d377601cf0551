"""The paper's claims on its three tensor models: their fit, repeatability, speed and size.

Each function's docstring is its criterion. The paper prints medians over people; the criteria test means.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from emgtensor.study.synergies.remarks import all_of, outside_scope
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.checks import above, at_least, below, essential, outcome
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Control, Finding, claim
from emgtensor.study.verdicts.scale import BY_CONSTRUCTION, INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED
from emgtensor.study.verdicts.scores import Scores, by_person, moved_to, permuted, replaced

# All in percent.
INVALID = 50  # The core consistency below which the paper calls a model problematic.
ACCEPTABLE_FIT = 70  # The explained variance that the paper says its model passes.
UNSHARED_FIT = 59.3  # That of the smaller model, which the paper rejects.
PUBLISHED_GAIN = 47  # Of the smaller model's residual, what the shared component removes: 59.3 to 78.28 %.
CONSISTENT = 5  # The SD of a synergy between runs, as a share of its length. The paper shows it, but gives no limit.
NO_VARIATION = 1  # A smaller SD counts as this, so that the solver's tolerance cannot sway a geometric mean.

FIGURE_RANK = 3  # Of the Tucker and PARAFAC models whose runs the paper's Figure 4 shows.
SPEED_RATIO = 10
IMPROVEMENT = {
    REPRODUCED: "it improves the fit",
    NOT_REPRODUCED: "it does not improve the fit",
    INCONCLUSIVE: "whether it improves the fit at all is unclear",
}


def _by_size(method: str, score: str) -> Callable[[Tables], Scores]:
    """One model's ``score``, by its number of components and of degrees of freedom."""

    def scores(tables: Tables) -> Scores:
        rows = require(tables["model_scores"], method=method)
        if rows["components"].nunique() < 2:
            raise MissingResults(f"this run has {method} at one size only")
        return by_person(rows, score, ["components", "dofs"], "median")

    return scores


def _by_method(rows: pd.DataFrame, score: str) -> Scores:
    """By model and number of degrees of freedom. As in the paper, a person has the median of their runs."""
    return by_person(rows, score, ["method", "dofs"], "median")


def _size_by_size(scores: Scores) -> str:
    """The medians of ``_by_size``, in words."""
    medians = scores.median().unstack()
    return "; ".join(", ".join(f"{value:.1f}" for value in medians[dofs]) + f" % ({dofs} DoF)" for dofs in medians)


@claim(
    1,
    "Tucker's explained variance rises with size.",
    published="87.8, 92.2, 94.3 %; 77.5, 86.4, 89.8 %",
    shown_in="table2",
    reads="model_scores",
    scores=_by_size("tucker", "explained_variance"),
    effect="Rise at each step (points)",
    false_draw=permuted(),
    role=BY_CONSTRUCTION,
    note="It is true by construction: the models are nested, so only a poor solver could fail it.",
    prints_numbers=True,
)
def tucker_fit_rises(scores: Scores) -> Finding:
    """It rises at every step of the size, for both tensors."""
    sizes = scores.columns.unique("components")
    tensors = scores.columns.unique("dofs")
    rises = np.diff(scores.to_numpy().reshape(len(scores), len(sizes), len(tensors)), axis=1)
    checks = [
        above(f"to {size} components, {dofs} DoF", rises[:, step, position])
        for step, size in enumerate(sizes[1:])
        for position, dofs in enumerate(tensors)
    ]
    return Finding(checks, pd.Series(rises.mean(axis=(1, 2)), scores.index), _size_by_size(scores))


@claim(
    2,
    "PARAFAC's core consistency falls with rank, until the model is invalid.",
    published="95.2, 30, 6 %; 91.1, 64.6, 29.3 %",
    shown_in="table3",
    reads="model_scores agreement_scores",
    scores=_by_size("parafac", "core_consistency"),
    effect="Its fall from the lowest rank to the highest (points)",
    effect_range=(-100, 100),
    false_draw=permuted(),
    remark=outside_scope,
    prints_numbers=True,
)
def core_consistency_falls(scores: Scores) -> Finding:
    """For both tensors, it is lower at the highest rank than at the lowest, and there below the paper's limit of 50 %.
    A consistency below 0 counts as 0."""
    ranks = scores.columns.unique("components")
    lowest = scores[ranks.min()].clip(lower=0)
    highest = scores[ranks.max()].clip(lower=0)
    fall = lowest - highest
    checks = [above(f"falls, {dofs} DoF", fall[dofs]) for dofs in fall]
    checks += [below(f"invalid, {dofs} DoF", highest[dofs], INVALID) for dofs in highest]
    return Finding(checks, fall.mean(axis=1), _size_by_size(scores))


def _constrained_fit(tables: Tables) -> Scores:
    require(tables["model_scores"], method="constrained")
    return _by_method(where(tables["model_scores"], method=["constrained", "unstructured"]), "explained_variance")


def _degenerate_and_unstructured(tables: Tables) -> str:
    sentences = []
    unstructured = where(tables["model_scores"], method="unstructured")
    if len(unstructured):
        sentences.append(f"Values in random order give {unstructured['explained_variance'].mean():.0f} %.")
    fits = where(tables["model_scores"], method="constrained")
    if "degenerate" in fits and fits["degenerate"].notna().any():
        sentences.append(f"{100 * fits['degenerate'].mean():.0f} % of the fits are degenerate.")
    return " ".join(sentences)


@claim(
    3,
    "Constrained Tucker explains over 70 % of the variance.",
    published="78.28 % (1 DoF), 73.21 % (2 DoF)",
    shown_in="fig5 table4",
    reads="model_scores agreement_scores",
    scores=_constrained_fit,
    effect="Explained variance (%)",
    effect_range=(-np.inf, 100),
    false_draw=moved_to("constrained", lambda scores: UNSHARED_FIT),
    control=Control("The same model of the same values in random order", replaced("constrained", by="unstructured")),
    note="Variance is taken about zero, so a constant alone explains much of an envelope.",
    remark=all_of(outside_scope, _degenerate_and_unstructured),
    prints_numbers=True,
)
def constrained_fits(scores: Scores) -> Finding:
    """It is above 70 % for both tensors."""
    explained = scores["constrained"]
    checks = [above(f"{dofs} DoF", explained[dofs], ACCEPTABLE_FIT) for dofs in explained]
    measured = ", ".join(f"{value:.1f} % ({dofs} DoF)" for dofs, value in explained.mean().items())
    return Finding(checks, explained.mean(axis=1), measured)


def _with_and_without_shared(tables: Tables) -> Scores:
    rows = require(tables["model_scores"], method=["constrained", "unshared"], dofs=1)
    return by_person(rows, "explained_variance", ["method"], "median")


@claim(
    4,
    "The shared component improves the explained variance, by at least half as much as the paper prints.",
    published="78.28 % against 59.3 %",
    shown_in="table4 singular",
    reads="model_scores agreement_scores",
    scores=_with_and_without_shared,
    effect="Share of the smaller model's residual that it removes (%)",
    effect_range=(-np.inf, 100),
    false_draw=permuted(),
    note=(
        "The paper says only that it improved the fit, in preliminary results. Any further component should do so a "
        "little, so we judge the size that it prints; the half is our limit. Both models are fitted by the same "
        "algorithm, which by default is the toolbox's own."
    ),
    remark=outside_scope,
    prints_numbers=True,
)
def shared_component_adds(scores: Scores) -> Finding:
    """It removes at least half of the published 47 % of the smaller model's residual."""
    whole = scores["constrained"]
    smaller = scores["unshared"]
    gain = 100 * (whole - smaller) / (100 - smaller)
    improvement = IMPROVEMENT[outcome([above("any gain", gain)])]
    measured = f"{whole.mean():.1f} % against {smaller.mean():.1f} %; {improvement}"
    return Finding([at_least("gain", gain, PUBLISHED_GAIN / 2)], gain, measured)


def _variation(tables: Tables) -> Scores:
    """Results of earlier releases have only the mean variation of all three factors."""
    table = tables["model_scores"]
    parts = [
        require(table, method="constrained"),
        require(table, method="tucker", components=FIGURE_RANK),
        require(table, method="parafac", components=FIGURE_RANK, dofs=1),
    ]
    rows = pd.concat(parts)
    has_spatial = "synergy_variation" in rows and rows["synergy_variation"].notna().all()
    return _by_method(rows, "synergy_variation" if has_spatial else "variation")


def _without_a_random_start(scores: Scores) -> Scores:
    substituted = scores.copy()
    substituted["constrained"] = 0.0
    return substituted


@claim(
    5,
    "Constrained Tucker's synergies are consistent between runs, unlike Tucker's; so are PARAFAC's for one degree of "
    "freedom.",
    published="SD zero for PARAFAC",
    shown_in="fig4 model_scores",
    reads="model_scores agreement_scores",
    scores=_variation,
    effect="SD of constrained Tucker's synergies between runs (% of their length)",
    effect_range=(0, 100),
    false_draw=permuted(["constrained", "tucker"]),
    control=Control("Mean activity, which has no random start", _without_a_random_start),
    note=(
        "The paper says so of both constrained models. It prints no SD, so the limit is ours. Columns are matched "
        "between runs, which forgives a swap of the shared and a task-specific synergy. The control is consistent by "
        "construction."
    ),
    remark=outside_scope,
)
def synergies_are_repeatable(scores: Scores) -> Finding:
    """The SD of the synergies between runs, as a geometric mean over people, is below 5 % of their length for
    constrained Tucker on both tensors and for rank-3 PARAFAC on the smaller. That of Tucker [3,3,3] is above the same
    person's for constrained Tucker, on both; this is needed, but alone earns nothing. An SD below 1 % counts as 1 %."""
    names = {"constrained": "constrained Tucker", "parafac": "PARAFAC", "tucker": "Tucker"}
    log_deviations = dict(zip(scores.columns, np.log(scores.to_numpy().clip(min=NO_VARIATION)).T, strict=True))
    checks = []
    measured = []
    for (method, dofs), values in log_deviations.items():
        name = f"{names[method]} on {dofs} DoF"
        measured.append(f"{name} {np.exp(np.nanmean(values)):.1f} %")
        if method != "tucker":
            checks.append(below(name, values, np.log(CONSISTENT)))
        elif ("constrained", dofs) in log_deviations:
            checks.append(essential(above(f"unlike {name}", values - log_deviations["constrained", dofs])))
    return Finding(checks, scores["constrained"].mean(axis=1), f"SD: {', '.join(measured)}")


def _seconds(tables: Tables) -> Scores:
    rows = require(tables["model_scores"], method=["constrained", "tucker"])
    return by_person(rows, "seconds", ["method", "dofs", "components"], "median")


@claim(
    6,
    "Constrained Tucker is about ten times faster than Tucker.",
    published="0.26-0.65 s against 12.5-75.2 s",
    shown_in="table2 table4",
    reads="model_scores",
    scores=_seconds,
    effect="Tucker's time over constrained Tucker's (log10)",
    false_draw="it has no verdict",
    untestable=TIMES_THEIR_CODE,
    note="Our Tucker solver is compiled whole, and our constrained one only in part.",
    prints_numbers=True,
    timing=True,
)
def constrained_is_faster(scores: Scores) -> Finding:
    """Its time is at most a tenth of Tucker's, for every size and both tensors."""
    constrained = scores["constrained"].droplevel("components", axis=1)
    log_ratios = np.log10(scores["tucker"].div(constrained, level="dofs"))
    checks = [
        at_least(f"{size} components, {dofs} DoF", log_ratios[dofs, size], np.log10(SPEED_RATIO))
        for dofs, size in log_ratios
    ]
    ratios = 10 ** log_ratios.mean()
    return Finding(checks, log_ratios.mean(axis=1), f"{ratios.min():.2f} to {ratios.max():.2f} times as fast")


def _entries(tables: Tables) -> Scores:
    sizes = tables["sizes"]
    rows = pd.concat([require(sizes, method="constrained"), require(sizes, method="tucker", components=2)])
    return by_person(rows.assign(entries=rows["factor_entries"] + rows["core_entries"]), "entries", ["method"])


@claim(
    12,
    "Constrained Tucker has fewer parameters than the smallest Tucker.",
    published="590 + 9 against 1060 + 8",
    shown_in="sizes",
    reads="sizes",
    scores=_entries,
    effect="Entries that it saves",
    false_draw=permuted(),
    role=BY_CONSTRUCTION,
    note="It is true by construction, for any tensor that is much longer in time than in its other modes.",
    prints_numbers=True,
)
def constrained_is_smaller(scores: Scores) -> Finding:
    """The factors and core of the [1,3,3] model have fewer entries than those of Tucker [2,2,2] on the same tensor."""
    saved = scores["tucker"] - scores["constrained"]
    measured = f"{scores['constrained'].mean():.0f} against {scores['tucker'].mean():.0f}"
    return Finding([above("entries", saved)], saved, measured)


CLAIMS = [
    tucker_fit_rises,
    core_consistency_falls,
    constrained_fits,
    shared_component_adds,
    synergies_are_repeatable,
    constrained_is_faster,
    constrained_is_smaller,
]
