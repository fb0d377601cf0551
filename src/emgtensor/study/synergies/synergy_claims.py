"""The paper's claims on shared and task-specific synergies. Each function's docstring is its criterion."""

import numpy as np
import pandas as pd

from emgtensor.study.synergies.remarks import HIGH, all_of, outside_scope, weak_reference
from emgtensor.study.synergies.roles import ROLE_SCORES
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import above, at_least, essential
from emgtensor.study.verdicts.claims import Control, Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import Scores, by_person, from_null, permuted, replaced

HIGH_IF_SHARED = 0.75  # Below 0.79, the shared synergy's lowest mean in Table 5, which the paper calls high.
HIGH_IF_SPECIFIC = 0.7  # Below 0.73, likewise for the task-specific synergies.
COINCIDING = 100  # The overlap, in percent, at which planted synergies have one time course.
CORRELATIONS = (-1, 1)
DIFFERENCES = (-2, 2)  # Of two correlations.
MEAN_ACTIVITY = Control("Each movement's mean activity, and their average", replaced("constrained", by="mean_activity"))
PLANTED = {"shared": "coinciding bursts", "own_model": "its own model"}


def _with_controls(table: pd.DataFrame, null: str | None = None) -> pd.DataFrame:
    """The rows of constrained Tucker, and those of the control and of the ``null`` data if the run has them."""
    require(table, method="constrained")
    return where(table, method=["constrained", "mean_activity", null])


def _several_scores(rows: pd.DataFrame, scores: list[str], columns: list[str]) -> Scores:
    """As ``by_person``, with the score as the last level of the columns."""
    long = rows.melt(["unit", *columns], scores, var_name="score").dropna(subset="value")
    return by_person(long, "value", [*columns, "score"])


def _role_conditions(tables: Tables) -> pd.DataFrame:
    """A ``condition`` is a degree of freedom of a recording, or a kind of planted data that has one time course."""
    if len(tables["role_scores"]):
        recorded = tables["role_scores"]
        return recorded.assign(condition="DoF " + recorded["dof"].astype(str))
    planted = require(tables["planted_scores"], overlap=COINCIDING)
    return planted.assign(condition=planted["reference"].map(PLANTED))


def _role_scores(tables: Tables) -> Scores:
    """By method, whether the reference has the ``same`` role or not, the found synergy's role, and condition."""
    rows = _with_controls(_role_conditions(tables)).melt(["unit", "method", "condition"], ROLE_SCORES, var_name="score")
    roles = rows["score"].str.split("_with_", expand=True)
    rows = rows.assign(synergy=roles[0], role=np.where(roles[0] == roles[1], "same", "other"))
    return by_person(rows, "value", ["method", "role", "synergy", "condition"])


def _separate_bursts(tables: Tables) -> str:
    rows = where(tables["planted_scores"], method="constrained")
    if rows.empty or rows["overlap"].min() == COINCIDING:
        return ""
    means = rows.loc[rows["overlap"] < COINCIDING, ROLE_SCORES].mean()
    return (
        "Bursts that do not coincide break the paper's single time course, and are not judged. They give "
        f"{means['shared_with_shared']:.2f} against {means['shared_with_specific']:.2f} (shared), and "
        f"{means['specific_with_specific']:.2f} against {means['specific_with_shared']:.2f} (specific)."
    )


@claim(
    0,
    "Constrained Tucker tells shared synergies from task-specific ones.",
    published="It identified both for all three degrees of freedom",
    shown_in="role_scores planted_scores planted",
    reads="role_scores planted_scores nmf agreement_scores",
    scores=_role_scores,
    effect="A synergy's correlation with the reference of its own role, less that with the reference of the other",
    effect_range=DIFFERENCES,
    false_draw=permuted(level="role"),
    role=CENTRAL,
    control=MEAN_ACTIVITY,
    note=(
        "On recordings NMF's synergies are the reference, as in the paper, but matching by role asks more than its "
        "Table 5. NMF's shared pair is selected as the most alike, so any average leans towards it, and the shared "
        "checks can hold even when nothing is shared. Planted data are our addition. Their repetition weights are not "
        "orthogonal, while the toolbox by default makes the fitted ones so; the reading free_repetitions does not. "
        "Leaning the right way is less than recovery, which the table planted counts."
    ),
    remark=all_of(outside_scope, weak_reference, _separate_bursts),
    also_synthetic=True,
)
def tells_roles_apart(scores: Scores) -> Finding:
    """Its shared synergy correlates better with the shared reference than with the task-specific ones, and its
    task-specific synergies better with their own references than with the shared one: for each degree of freedom, and
    for each kind of planted data with one time course. If the task-specific synergies fail on average, so does the
    claim."""
    same = scores["constrained", "same"]
    other = scores["constrained", "other"]
    leads = same - other
    checks = [essential(above("specific on average", leads["specific"].mean(axis=1)))]
    checks += [above(f"{synergy} in {condition}", lead) for (synergy, condition), lead in leads.items()]
    with_same = same.mean()
    with_other = other.mean()
    measured = [
        f"{synergy}: {with_same[synergy].mean():.2f} against {with_other[synergy].mean():.2f}"
        for synergy in ("shared", "specific")
    ]
    return Finding(checks, leads.mean(axis=1), "; ".join(measured))


def _variance_accounted_for(tables: Tables) -> Scores:
    people = require(tables["nmf"]).groupby("unit")
    share = 100 * people["above_90"].sum() / people["repetitions"].sum()
    return pd.DataFrame({"share": share, "lowest": people["lowest_vaf"].min()})


@claim(
    7,
    "Two NMF synergies give a VAF above 90 % in every repetition.",
    published="above 90 %",
    shown_in="nmf",
    reads="nmf agreement_scores",
    scores=_variance_accounted_for,
    effect="Repetitions above 90 % (%)",
    effect_range=(0, 100),
    false_draw="only a counterexample makes it false, and one always fails the criterion",
    remark=outside_scope,
)
def two_synergies_suffice(scores: Scores) -> Finding:
    """Every repetition of every person is above 90 %. One counterexample fails a data set."""
    share = scores["share"]
    measured = f"above in {share.mean():.1f} % of repetitions; lowest {scores['lowest'].min():.1f} %"
    lowest_share = np.full(len(share), share.min())  # The same for all people, so that its interval has no width.
    return Finding([at_least("every repetition", lowest_share, 100)], share, measured)


def _pair_correlations(tables: Tables) -> Scores:
    rows = require(tables["nmf"], dof=1)
    return rows.groupby("unit")[rows.columns.intersection(["correlation", "permuted_correlation"])].mean()


@claim(
    8,
    "NMF's highly correlated pair of synergies, which the paper shows for one subject, is typical.",
    published="0.91, for one subject",
    shown_in="fig6 nmf",
    reads="nmf agreement_scores",
    scores=_pair_correlations,
    effect="The pair's correlation",
    effect_range=CORRELATIONS,
    false_draw=from_null("correlation", "permuted_correlation"),
    note="This is our generalisation of the paper's example, which is of the first degree of freedom.",
    remark=outside_scope,
    prints_numbers=True,
)
def nmf_finds_a_pair(scores: Scores) -> Finding:
    """The pair's correlation is at least 0.8."""
    pair = scores["correlation"]
    measured = f"mean {pair.mean():.2f}; {HIGH} or more for {(pair >= HIGH).sum()} of {len(pair)} people"
    return Finding([at_least("pair", pair, HIGH)], pair, measured)


def _shared_agreement(tables: Tables) -> Scores:
    return by_person(_with_controls(tables["agreement_scores"], "permuted"), "shared", ["method", "dof", "movement"])


def _span(means: pd.Series) -> str:
    return f"{means.min():.2f} to {means.max():.2f}"


@claim(
    9,
    "The shared synergy matches NMF's for both movements.",
    published="0.79 to 0.88",
    shown_in="fig7 table5",
    reads="agreement_scores nmf",
    scores=_shared_agreement,
    effect="Its correlation with NMF",
    effect_range=CORRELATIONS,
    false_draw=from_null("constrained", "permuted"),
    control=MEAN_ACTIVITY,
    note=(
        "By default it is compared with the closer of a movement's two NMF synergies, which may be the task-specific. "
        "Matching by role, as the reading by_role does, asks more than Table 5."
    ),
    remark=all_of(outside_scope, weak_reference),
    prints_numbers=True,
)
def shared_matches_nmf(scores: Scores) -> Finding:
    """Its correlation is at least 0.75 for every movement."""
    shared = scores["constrained"]
    checks = [at_least(movement, values, HIGH_IF_SHARED) for (_, movement), values in shared.items()]
    return Finding(checks, shared.mean(axis=1), _span(shared.mean()))


def _specific_agreement(tables: Tables) -> Scores:
    rows = _with_controls(tables["agreement_scores"], "permuted")
    scores = _several_scores(rows, ["own", "other"], ["method", "dof", "movement"])
    return scores.reorder_levels(["method", "score", "dof", "movement"], axis=1).sort_index(axis=1)


@claim(
    10,
    "Each movement is highly correlated with its own task synergy, and less with the other's.",
    published="0.73-0.92 against 0.10-0.58",
    shown_in="table5",
    reads="agreement_scores",
    scores=_specific_agreement,
    effect="Correlation with its own less that with the other",
    effect_range=DIFFERENCES,
    false_draw=from_null("constrained", "permuted"),
    control=MEAN_ACTIVITY,
    note="The paper calls means down to 0.73 highly correlated, so the floor is just below that.",
    remark=outside_scope,
    prints_numbers=True,
)
def specific_matches_nmf(scores: Scores) -> Finding:
    """For every movement, the correlation with its own is the higher, and is at least 0.7."""
    own = scores["constrained", "own"]
    other = scores["constrained", "other"]
    leads = own - other
    checks = [above(f"{movement} higher", lead) for (_, movement), lead in leads.items()]
    checks += [at_least(f"{movement} high", values, HIGH_IF_SPECIFIC) for (_, movement), values in own.items()]
    return Finding(checks, leads.mean(axis=1), f"{_span(own.mean())} against {_span(other.mean())}")


def _shuffling_scores(tables: Tables) -> Scores:
    return _several_scores(_with_controls(tables["shuffling_scores"], "permuted"), ["shared", "task"], ["method"])


def _survival_without_synergies(tables: Tables) -> str:
    rows = where(tables["shuffling_scores"], method="permuted")
    if rows.empty:
        return ""
    return f"With each repetition's channels permuted, and new starts, it survives at r = {rows['shared'].mean():.2f}."


@claim(
    11,
    "Shuffling the repetitions leaves the shared synergy nearly the same.",
    published="0.89",
    shown_in="fig8 shuffling",
    reads="shuffling_scores agreement_scores",
    scores=_shuffling_scores,
    effect="The shared synergy's correlation after shuffling",
    effect_range=CORRELATIONS,
    false_draw=from_null("constrained", "permuted"),
    control=MEAN_ACTIVITY,
    note=(
        "By default the fits have a common random start, which helps them to agree; the reading new_starts gives each "
        "its own. The plain average survives by construction, as a mean has no order, so survival does not show that "
        "a synergy is shared. False draws shuffle a tensor in which each repetition's channels are permuted, from new "
        "starts: that is a lenient null, as no synergy at all recurs in it. The paper expects the task-specific "
        "synergies to change, so they are not judged; they are matched the better way, which raises their correlation."
    ),
    remark=all_of(outside_scope, _survival_without_synergies),
    prints_numbers=True,
)
def shared_survives_shuffling(scores: Scores) -> Finding:
    """After shuffling, the shared synergy's correlation with its former self is at least 0.8."""
    correlations = scores["constrained"]
    shared = correlations["shared"]
    measured = f"{shared.mean():.2f}"
    if "task" in correlations:
        measured += f" (task synergies {correlations['task'].mean():.2f})"
    return Finding([at_least("preserved", shared, HIGH)], shared, measured)


CLAIMS = [
    tells_roles_apart,
    two_synergies_suffice,
    nmf_finds_a_pair,
    shared_matches_nmf,
    specific_matches_nmf,
    shared_survives_shuffling,
]
