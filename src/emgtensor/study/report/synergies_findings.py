"""What we found of the synergies paper, and what the controls add. Every number comes from the tables."""

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_datasets,
    value_range,
)
from emgtensor.study.synergies.remarks import HIGH
from emgtensor.study.synergies.synergy_claims import COINCIDING
from emgtensor.study.tables import Tables, require, where


def _with_nmf(tables: Tables, method: str, score: str) -> str:
    """The range over data sets of one of a method's correlations with NMF's synergies, by their roles."""
    rows = require(tables["role_scores"], method=method)
    return value_range(by_method(rows, score)[method], ".2f")


def _shared_with_nmf(tables: Tables, method: str) -> str:
    """The correlation of a method's shared synergy with NMF's, and as Table 5 measures it."""
    in_table_5 = by_method(require(tables["table5"], method=method), "shared")[method]
    by_role = _with_nmf(tables, method, "shared_with_shared")
    return f"r = {by_role} ({value_range(in_table_5, '.2f')} by the measure of Table 5)"


def _recovered(tables: Tables, method: str, truth: str, coinciding: bool = True) -> str:
    """The share of planted draws in which the method finds the shared synergy, with one time course or without."""
    rows = require(tables["planted"], method=method, truth=truth)
    rows = require(rows[(rows["overlap"] == COINCIDING) == coinciding])
    return f"{rows['recovered'].mean():.0f} %"


def _shared_synergy(tables: Tables) -> str:
    """The central question: is what it calls shared the shared synergy? A run may have no planted data."""
    correlation = _shared_with_nmf(tables, "constrained")
    sentence = f"Constrained Tucker's shared synergy correlates with NMF's of the same role at {correlation}"
    if where(tables["planted"], method="constrained", truth="own_model").empty:
        return f"{sentence}."
    recovered = _recovered(tables, "constrained", "own_model")
    return f"{sentence}, and it recovers a planted one in {recovered} of the draws that follow its own model."


def _task_specific_synergies(tables: Tables) -> str:
    """The other half of the central question."""
    return (
        "Its task-specific synergies correlate with NMF's task-specific ones at r = "
        f"{_with_nmf(tables, 'constrained', 'specific_with_specific')}, and with NMF's shared one at r = "
        f"{_with_nmf(tables, 'constrained', 'specific_with_shared')}."
    )


def _weak_reference(tables: Tables) -> str:
    """How far NMF's pair deserves to be called shared."""
    share = 100 * (require(tables["nmf"])["correlation"] < HIGH).mean()
    return (
        f"NMF's shared synergy is only its most alike pair, which correlates below {HIGH} in {share:.0f} % of the "
        "tensors; matching by role asks more than the paper's Table 5."
    )


def _explained_variance(tables: Tables) -> str:
    """The paper's model on one degree of freedom."""
    rows = require(tables["table4"], method="constrained", dofs=1)
    explained = value_range(rows["explained_variance"], ".0f")
    return f"It explains {explained} % of the variance ({list_datasets(rows['data'])})."


def _mean_activity_baseline(tables: Tables) -> str:
    """How well mean activity alone agrees with NMF."""
    correlation = _shared_with_nmf(tables, "mean_activity")
    return f"The plain average of the two movements correlates with NMF's shared synergy at {correlation}."


def _separate_bursts(tables: Tables) -> str:
    """How often the paper's two methods recover a known shared synergy, in data that suit NMF."""
    return (
        "Where planted synergies burst at different times, which its model does not allow for, constrained Tucker "
        f"recovers the shared one in {_recovered(tables, 'constrained', 'shared', coinciding=False)} of draws, and the "
        f"paper's NMF benchmark in {_recovered(tables, 'nmf', 'shared', coinciding=False)}."
    )


def _coinciding_bursts(tables: Tables) -> str:
    """The same with one time course."""
    return (
        "Where the bursts coincide, constrained Tucker recovers it in "
        f"{_recovered(tables, 'constrained', 'shared')} of draws, and NMF in {_recovered(tables, 'nmf', 'shared')}."
    )


def _planted_by_own_model(tables: Tables) -> str:
    """The rivals, in data that suit the paper's model."""
    return (
        "In data that follow the paper's model, NMF recovers it in "
        f"{_recovered(tables, 'nmf', 'own_model')} of draws, and the plain average in "
        f"{_recovered(tables, 'mean_activity', 'own_model')}."
    )


def _without_shared_synergy(tables: Tables) -> str:
    """The range over data sets of a difference of medians, which does not bound any one person's gain."""
    rows = require(tables["table4"], method=["constrained", "unshared"], dofs=1)
    variance = by_method(rows, "explained_variance")
    gain = value_range(variance["constrained"] - variance["unshared"], "+.1f")
    return f"The median explained variance with the shared synergy, less that without it, is {gain} points."


def _unstructured_data(tables: Tables) -> str:
    """What the model explains of data with no structure."""
    explained = require(tables["table4"], method="unstructured", dofs=1)["explained_variance"]
    return f"Of the same values in random order, the model explains {value_range(explained, '.0f')} %."


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_shared_synergy, _task_specific_synergies, _weak_reference, _explained_variance]
CONTROLS: list[Finding] = [
    _mean_activity_baseline,
    _separate_bursts,
    _coinciding_bursts,
    _planted_by_own_model,
    _without_shared_synergy,
    _unstructured_data,
]
