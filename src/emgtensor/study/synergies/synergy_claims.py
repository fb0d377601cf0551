"""The paper's claims on shared and task-specific synergies. Each function's docstring is its criterion."""

import numpy as np
import pandas as pd

from emgtensor.study.synergies.roles import ROLE_SCORES
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import above, at_least
from emgtensor.study.verdicts.claims import Control, Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import Scores, by_person, from_null, moved_to, permuted, replaced

HIGH = 0.8  # A correlation. The paper calls 0.91 high and 0.89 very similar.
HIGH_IN_TABLE_5 = 0.75  # Below 0.79, the lowest mean of that table that the paper calls high.
CORRELATIONS = (-1, 1)
DIFFERENCES = (-2, 2)  # Of two correlations.
MEAN_ACTIVITY = Control("Each movement's mean activity, and their average", replaced("constrained", by="mean_activity"))
REFERENCES = {"nmf": "NMF's synergies", "shared": "planted bursts", "own_model": "planted by its own model"}


def _with_controls(table: pd.DataFrame, null: str | None = None) -> pd.DataFrame:
    """The rows of constrained Tucker, and those of the control and of the ``null`` data if the run has them."""
    require(table, method="constrained")
    return where(table, method=["constrained", "mean_activity", null])


def _several_scores(rows: pd.DataFrame, scores: list[str], columns: list[str]) -> Scores:
    """As ``by_person``, with the score as the last level of the columns."""
    long = rows.melt(["unit", *columns], scores, var_name="score").dropna(subset="value")
    return by_person(long, "value", [*columns, "score"])


def _role_scores(tables: Tables) -> Scores:
    """By method, reference, the role of the synergy that is found, and whether the reference's is ``same`` or not."""
    table = tables["role_scores"] if len(tables["role_scores"]) else tables["planted_scores"]
    rows = _with_controls(table).melt(["unit", "method", "reference"], ROLE_SCORES, var_name="score")
    roles = rows["score"].str.split("_with_", expand=True)
    rows = rows.assign(synergy=roles[0], role=np.where(roles[0] == roles[1], "same", "other"))
    return by_person(rows, "value", ["method", "role", "reference", "synergy"])


@claim(
    0,
    "Constrained Tucker tells shared synergies from task-specific ones.",
    published="It identified both for all three degrees of freedom",
    shown_in="role_scores planted_scores planted",
    reads="role_scores planted_scores",
    scores=_role_scores,
    effect="A synergy's correlation with the reference of its own role, less that with the reference of the other",
    effect_range=DIFFERENCES,
    false_draw=permuted(level="role"),
    role=CENTRAL,
    control=MEAN_ACTIVITY,
    note=(
        "Recordings have no known synergies, so NMF's are the reference, as in the paper. Planted data are our "
        "addition: one kind follows the paper's model, and in the other each synergy has a burst of its own. Leaning "
        "the right way is less than recovery, which the table planted counts."
    ),
    also_synthetic=True,
)
def tells_roles_apart(scores: Scores) -> Finding:
    """Its shared synergy correlates better with the shared reference than with the task-specific ones, and its
    task-specific synergies better with their own references than with the shared one; on planted data, in both
    kinds."""
    same = scores["constrained", "same"]
    other = scores["constrained", "other"]
    leads = same.to_numpy() - other.to_numpy()
    checks = []
    measured = []
    for (reference, synergy), lead, with_same, with_other in zip(same, leads.T, same.mean(), other.mean(), strict=True):
        name = f"{synergy}, {REFERENCES[reference]}"
        checks.append(above(name, lead))
        measured.append(f"{name}: {with_same:.2f} against {with_other:.2f}")
    return Finding(checks, pd.Series(leads.mean(axis=1), scores.index), "; ".join(measured))


def _variance_accounted_for(tables: Tables) -> Scores:
    people = require(tables["nmf"]).groupby("unit")
    share = 100 * people["above_90"].sum() / people["repetitions"].sum()
    return pd.DataFrame({"share": share, "lowest": people["lowest_vaf"].min()})


@claim(
    7,
    "Two NMF synergies give a VAF above 90 % in every repetition.",
    published="above 90 %",
    shown_in="nmf",
    reads="nmf",
    scores=_variance_accounted_for,
    effect="Repetitions above 90 % (%)",
    effect_range=(0, 100),
    false_draw=moved_to("share", lambda scores: 90),
)
def two_synergies_suffice(scores: Scores) -> Finding:
    """Every repetition of every person is above 90 %. It fails if the interval of their share lies below 100 %."""
    share = scores["share"]
    measured = f"above in {share.mean():.1f} % of repetitions; lowest {scores['lowest'].min():.1f} %"
    return Finding([at_least("share", share.clip(upper=100), 100)], share, measured)


def _pair_correlations(tables: Tables) -> Scores:
    rows = require(tables["nmf"], dof=1)
    return rows.groupby("unit")[rows.columns.intersection(["correlation", "permuted_correlation"])].mean()


@claim(
    8,
    "For the first degree of freedom, NMF finds a highly correlated pair of synergies.",
    published="0.91, for one subject",
    shown_in="fig6 nmf",
    reads="nmf",
    scores=_pair_correlations,
    effect="The pair's correlation",
    effect_range=CORRELATIONS,
    false_draw=from_null("correlation", "permuted_correlation"),
    note="The paper gives one subject as its example. We judge whether that is typical.",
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
    reads="agreement_scores",
    scores=_shared_agreement,
    effect="Its correlation with NMF",
    effect_range=CORRELATIONS,
    false_draw=from_null("constrained", "permuted"),
    control=MEAN_ACTIVITY,
    note="By default it is compared with the closer of a movement's two NMF synergies, which may be the task-specific.",
    prints_numbers=True,
)
def shared_matches_nmf(scores: Scores) -> Finding:
    """Its correlation is at least 0.75 for every movement."""
    shared = scores["constrained"]
    checks = [at_least(movement, values, HIGH_IN_TABLE_5) for (_, movement), values in shared.items()]
    return Finding(checks, shared.mean(axis=1), _span(shared.mean()))


def _specific_agreement(tables: Tables) -> Scores:
    rows = _with_controls(tables["agreement_scores"], "permuted")
    scores = _several_scores(rows, ["own", "other"], ["method", "dof", "movement"])
    return scores.reorder_levels(["method", "score", "dof", "movement"], axis=1).sort_index(axis=1)


@claim(
    10,
    "Each movement matches its own task synergy better than the other's.",
    published="0.73-0.92 against 0.10-0.58",
    shown_in="table5",
    reads="agreement_scores",
    scores=_specific_agreement,
    effect="Correlation with its own less that with the other",
    effect_range=DIFFERENCES,
    false_draw=from_null("constrained", "permuted"),
    control=MEAN_ACTIVITY,
    prints_numbers=True,
)
def specific_matches_nmf(scores: Scores) -> Finding:
    """The correlation with its own is the higher for every movement."""
    own = scores["constrained", "own"]
    other = scores["constrained", "other"]
    leads = own - other
    checks = [above(movement, lead) for (_, movement), lead in leads.items()]
    return Finding(checks, leads.mean(axis=1), f"{_span(own.mean())} against {_span(other.mean())}")


def _shuffling_scores(tables: Tables) -> Scores:
    return _several_scores(_with_controls(tables["shuffling_scores"], "unrelated"), ["shared", "task"], ["method"])


def _survival_without_synergies(tables: Tables) -> str:
    rows = where(tables["shuffling_scores"], method="permuted")
    if rows.empty:
        return ""
    return f"With each repetition's channels permuted, and new starts, it survives at r = {rows['shared'].mean():.2f}."


@claim(
    11,
    "Shuffling preserves the shared synergy, but not the task-specific ones.",
    published="0.89",
    shown_in="fig8 shuffling",
    reads="shuffling_scores",
    scores=_shuffling_scores,
    effect="The shared synergy's correlation after shuffling",
    effect_range=CORRELATIONS,
    false_draw=from_null("constrained", "unrelated"),
    control=MEAN_ACTIVITY,
    note=(
        "By default the fits have a common random start, which helps them to agree; the reading new_starts gives each "
        "its own. The plain average survives by construction, as a mean has no order. The paper"
        " prints no number for the task-specific synergies."
    ),
    remark=_survival_without_synergies,
    prints_numbers=True,
)
def shared_survives_shuffling(scores: Scores) -> Finding:
    """After shuffling, the shared synergy's correlation with its former self is at least 0.8, and is above that of the
    task-specific synergies."""
    correlations = scores["constrained"]
    shared = correlations["shared"]
    checks = [at_least("preserved", shared, HIGH)]
    measured = f"{shared.mean():.2f}"
    if "task" in correlations:
        checks.append(above("better than the task synergies", shared - correlations["task"]))
        measured += f" (task synergies {correlations['task'].mean():.2f})"
    return Finding(checks, shared, measured)


CLAIMS = [
    tells_roles_apart,
    two_synergies_suffice,
    nmf_finds_a_pair,
    shared_matches_nmf,
    specific_matches_nmf,
    shared_survives_shuffling,
]
