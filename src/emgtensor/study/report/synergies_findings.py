"""What we found of the synergies paper, and what the controls add. Every number comes from the tables."""

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_datasets,
    value_range,
)
from emgtensor.study.tables import Tables, require, where


def _correlation_with_nmf(tables: Tables, method: str) -> str:
    """The range over data sets of the correlation between a method's shared synergy and NMF's."""
    rows = require(tables["table5"], method=method)
    return value_range(by_method(rows, "shared")[method], ".2f")


def _constrained_tucker(tables: Tables) -> str:
    """The paper's model on one degree of freedom."""
    rows = require(tables["table4"], method="constrained", dofs=1)
    return (
        f"Constrained Tucker explains {value_range(rows['explained_variance'], '.0f')} % of the variance "
        f"({list_datasets(rows['data'])}), and its shared synergy correlates with NMF's at r = "
        f"{_correlation_with_nmf(tables, 'constrained')}."
    )


def _without_shared_synergy(tables: Tables) -> str:
    """The most explained variance, over data sets, that the shared synergy adds."""
    rows = require(tables["table4"], method=["constrained", "unshared"], dofs=1)
    variance = by_method(rows, "explained_variance")
    gain = (variance["constrained"] - variance["unshared"]).max()
    return f"A fully fitted model without the shared synergy explains at most {gain:.1f} points less."


def _mean_activity_baseline(tables: Tables) -> str:
    """How well mean activity alone agrees with NMF."""
    correlation = _correlation_with_nmf(tables, "mean_activity")
    return f"The plain average of the two movements correlates with NMF's shared synergy at r = {correlation}."


def _planted_synergies(tables: Tables) -> str:
    """How often the paper's two methods recover a shared synergy that is known."""
    rows = require(tables["planted"], method=["constrained", "nmf"])
    recovered = where(rows, truth="shared").groupby("method")["recovered"].mean()
    return (
        "Our planted synergies vary on their own in time and size, which the model does not allow for. It recovers "
        f"the shared one in {recovered['constrained']:.0f} % of draws, and the paper's NMF benchmark in "
        f"{recovered['nmf']:.0f} %."
    )


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_constrained_tucker]
CONTROLS: list[Finding] = [_without_shared_synergy, _mean_activity_baseline, _planted_synergies]
