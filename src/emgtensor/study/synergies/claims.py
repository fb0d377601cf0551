"""The claims of Ebied et al. (2019). Each function's docstring is its criterion."""

import pandas as pd

from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Claims, Finding, by_share, count_of

CLAIMS = Claims()
ZERO, CONSISTENT = 1, 5  # SD between runs, in percent of a factor column's length.
PUBLISHED_GAIN = 47  # Percent of the smaller model's residual that the shared component removes: 59.3 to 78.28 %.
INVALID = 50  # Core consistency, in percent, below which the paper calls a model problematic.
HIGH = 0.8  # A correlation.


def _medians(tables: Tables, method: str, score: str) -> pd.DataFrame:
    """Components x degrees of freedom."""
    return require(tables["model_scores"], method=method).groupby(["components", "dofs"])[score].median().unstack()


def _by_size(values: pd.DataFrame) -> tuple[pd.Series, str]:
    """The change at each step of the size, and the values in words."""
    told = "; ".join(", ".join(f"{v:.1f}" for v in values[dofs]) + f" % ({dofs} DoF)" for dofs in values)
    return values.diff().iloc[1:].stack(), told


def _table5(tables: Tables) -> pd.DataFrame:
    rows = require(tables["agreement_scores"], method="constrained")
    return rows.groupby(["dof", "movement"])[["own", "other", "shared"]].mean()


def _control(table: pd.DataFrame) -> str:
    control = where(table, method="mean_activity")
    return f"The plain average of the two movements scores {control['shared'].mean():.2f}." if len(control) else ""


@CLAIMS.add(
    1,
    "Tucker's explained variance rises with size.",
    "87.8, 92.2, 94.3 %; 77.5, 86.4, 89.8 %",
    "table2",
    "model_scores",
    effect="Rise at each step (points)",
    note="It is true by construction: the models are nested, so only a poor solver could fail it.",
    printed=True,
)
def _tucker(tables: Tables) -> Finding:
    """The median rises at every step of the size, for both tensors; partly, at half of the steps."""
    steps, told = _by_size(_medians(tables, "tucker", "explained_variance"))
    return Finding(told, by_share(steps > 0), steps.mean())


@CLAIMS.add(
    2,
    "PARAFAC's core consistency falls with rank, until the model is invalid.",
    "95.2, 30, 6 %; 91.1, 64.6, 29.3 %",
    "table3",
    "model_scores",
    effect="Change at each step (points), with consistencies below 0 taken as 0",
    printed=True,
)
def _parafac(tables: Tables) -> Finding:
    """At the highest rank the median is below 50 % and below that at the lowest, for both tensors; partly, for one."""
    values = _medians(tables, "parafac", "core_consistency")
    lowest, highest = values.iloc[0], values.iloc[-1]
    if len(values) < 2:
        raise MissingResults("this run has PARAFAC at one rank only")
    return Finding(
        _by_size(values)[1], by_share(highest < lowest.clip(upper=INVALID)), _by_size(values.clip(lower=0))[0].mean()
    )


@CLAIMS.add(
    3,
    "Constrained Tucker explains over 70 % of the variance.",
    "78.28 % (1 DoF), 73.21 % (2 DoF)",
    "fig5 table4",
    "model_scores",
    effect="Explained variance (%)",
    printed=True,
)
def _constrained(tables: Tables) -> Finding:
    """The median is above 70 % for both tensors; partly, for one."""
    explained = _medians(tables, "constrained", "explained_variance").max()
    told = ", ".join(f"{value:.1f} % ({dofs} DoF)" for dofs, value in explained.items())
    return Finding(told, by_share(explained > 70), explained.mean())


@CLAIMS.add(
    4,
    "The shared component adds much to the explained variance.",
    "78.28 % against 59.3 %",
    "table4 singular",
    "model_scores",
    effect="Share of the smaller model's residual that it removes (%)",
    note=(
        "The paper calls its smaller model preliminary. Ours is the same model without that component, "
        "fitted as well as the larger."
    ),
    printed=True,
)
def _unshared(tables: Tables) -> Finding:
    """It removes at least half of the published 47 % of the smaller model's median residual; partly, at least 5 %."""
    rows = require(tables["model_scores"], method=["constrained", "unshared"], dofs=1)
    whole, without = rows.groupby("method")["explained_variance"].median()[["constrained", "unshared"]]
    gain = 100 * (whole - without) / (100 - without)
    return Finding(f"{whole:.1f} % against {without:.1f} %", by_share([gain >= PUBLISHED_GAIN / 2, gain >= 5]), gain)


@CLAIMS.add(
    5,
    "For one degree of freedom, Tucker's factors vary between runs, PARAFAC's do not, and constrained "
    "Tucker's are consistent.",
    "SD zero for PARAFAC",
    "fig4 model_scores",
    "model_scores",
    effect="Constrained Tucker's SD between runs (%)",
    note="Collapsed fits are made again, which the reading no_restarts leaves out.",
)
def _repeatable(tables: Tables) -> Finding:
    """The median SD between runs is above 1 % of a column's length for Tucker [3,3,3] and below it for rank-3 PARAFAC;
    for constrained Tucker it is below both 5 % and Tucker's. Partly, two of the three."""
    rows = require(tables["model_scores"], method=["tucker", "parafac", "constrained"], components=3, dofs=1)
    tucker, parafac, constrained = rows.groupby("method")["variation"].median()[["tucker", "parafac", "constrained"]]
    measured = f"SD: Tucker {tucker:.1f} %, PARAFAC {parafac:.1f} %, constrained Tucker {constrained:.1f} %"
    return Finding(
        measured, by_share([tucker > ZERO, parafac < ZERO, constrained < min(CONSISTENT, tucker)]), constrained
    )


@CLAIMS.add(
    6,
    "Constrained Tucker is about ten times faster than Tucker.",
    "0.26-0.65 s against 12.5-75.2 s",
    "table2 table4",
    "model_scores",
    effect="Tucker's time over constrained Tucker's",
    untestable=TIMES_THEIR_CODE,
    note="Of our two solvers, only Tucker's has extrapolation.",
    printed=True,
    timing=True,
)
def _speed(tables: Tables) -> Finding:
    """Its median time is at most a tenth of Tucker's, for every size and both tensors; partly, for half of them."""
    ratios = (_medians(tables, "tucker", "seconds") / _medians(tables, "constrained", "seconds").max()).stack()
    return Finding(f"{ratios.min():.1f} to {ratios.max():.1f} times as fast", by_share(ratios >= 10), ratios.median())


@CLAIMS.add(
    7,
    "Two NMF synergies give a VAF above 90 % in every repetition.",
    "above 90 %",
    "nmf",
    "nmf",
    effect="Repetitions above 90 % (%)",
)
def _vaf(tables: Tables) -> Finding:
    """Every repetition is above 90 %; partly, at least half are."""
    rows = require(tables["nmf"])
    above, total = int(rows["above_90"].sum()), int(rows["repetitions"].sum())
    told = f"above in {above} of {total} repetitions; lowest {rows['lowest_vaf'].min():.1f} %"
    return Finding(told, by_share([above == total, 2 * above >= total]), 100 * above / total)


@CLAIMS.add(
    8,
    "For the first degree of freedom, NMF finds a highly correlated pair of synergies.",
    "0.91, for one subject",
    "fig6 nmf",
    "nmf",
    effect="The pair's correlation",
    note="The paper gives one subject as its example, so the typical subject is judged.",
    printed=True,
)
def _pair(tables: Tables) -> Finding:
    """The median subject's pair correlates at 0.8 or more; partly, if any subject's does."""
    pairs = require(tables["nmf"], dof=1)["correlation"]
    measured = f"median {pairs.median():.2f}; 0.8 or more for {count_of(pairs >= HIGH)} subjects"
    return Finding(measured, by_share([pairs.median() >= HIGH, pairs.max() >= HIGH]), pairs.mean())


@CLAIMS.add(
    9,
    "The shared synergy matches NMF's for both movements.",
    "0.79 to 0.88",
    "fig7 table5 planted",
    "agreement_scores",
    effect="Its correlation with NMF",
    printed=True,
)
def _shared(tables: Tables) -> Finding:
    """Its mean correlation is at least 0.75 for every movement; partly, for half of them."""
    alike = _table5(tables)["shared"]
    told = (
        f"{alike.min():.2f} to {alike.max():.2f}, mean {alike.mean():.2f}; 0.75 or more for {count_of(alike >= 0.75)}"
    )
    return Finding(told, by_share(alike >= 0.75), alike.mean(), _control(tables["agreement_scores"]))


@CLAIMS.add(
    10,
    "Each movement matches its own task synergy better than the other's.",
    "0.73-0.92 against 0.10-0.58",
    "table5",
    "agreement_scores",
    effect="Correlation with its own less that with the other",
    printed=True,
)
def _specific(tables: Tables) -> Finding:
    """The mean correlation with its own is the higher for every movement; partly, for half of them."""
    rows = _table5(tables)
    own, other = (f"{rows[name].min():.2f} to {rows[name].max():.2f}" for name in ("own", "other"))
    lead = rows["own"] - rows["other"]
    return Finding(f"{own} against {other}", by_share(lead > 0), lead.mean())


@CLAIMS.add(
    11,
    "Shuffling preserves the shared synergy, but not the task-specific ones.",
    "0.89",
    "fig8 shuffling",
    "shuffling_scores",
    effect="The shared synergy's correlation after shuffling",
    note="The plain average survives by construction, as a mean has no order.",
)
def _shuffling(tables: Tables) -> Finding:
    """The shared synergy's mean correlation is at least 0.8, and the task synergies' is below that; partly, if theirs
    is as high."""
    rows = require(tables["shuffling_scores"], method="constrained")
    shared, task = rows["shared"].mean(), rows["task"].mean()
    measured = f"{shared:.2f} (task synergies {task:.2f})"
    return Finding(
        measured, by_share([shared >= HIGH, shared >= HIGH > task]), shared, _control(tables["shuffling_scores"])
    )


@CLAIMS.add(
    12,
    "Constrained Tucker has fewer parameters than the smallest Tucker.",
    "590 + 9 against 1060 + 8",
    "sizes",
    "sizes",
    effect="Entries that it saves",
    note="It is true by construction, for any tensor that is much longer in time than in its other modes.",
    printed=True,
)
def _parameters(tables: Tables) -> Finding:
    """The fitted [1,3,3] model has fewer entries than Tucker [2,2,2] on the same tensor."""
    sizes = tables["sizes"]
    both = require(sizes, method="constrained").merge(require(sizes, components=2, method="tucker"), on="tensor")
    if both.empty:
        raise MissingResults("this run has not fitted both models to one tensor")
    entries = [(int(both[f"factor_entries_{side}"][0]), int(both[f"core_entries_{side}"][0])) for side in "xy"]
    saved = sum(entries[1]) - sum(entries[0])
    return Finding(" against ".join(f"{factors} + {core}" for factors, core in entries), by_share([saved > 0]), saved)
