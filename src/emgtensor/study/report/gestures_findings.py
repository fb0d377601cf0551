"""What we found of the gestures paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.report.wording import Finding, join_with_and
from emgtensor.study.tables import Tables, require


def _gains_with_knn(tables: Tables, others: list[str]) -> pd.DataFrame:
    """The paired differences of Tucker features from each of ``others``, in air on the paper's task."""
    return require(
        tables["paired"], task="paper", environment="normal", classifier="KNN", first="tensor", second=others
    )


def _points_by_dataset(differences: pd.DataFrame) -> str:
    """Such as ``+1.6 points (3DC armband; 95 % interval -0.3 to +3.6)``. One subject gives no interval."""
    phrases = []
    for row in differences.to_dict("records"):
        interval = f"; 95 % interval {row['low']:+.1f} to {row['high']:+.1f}" if pd.notna(row.get("low")) else ""
        phrases.append(f"{row['difference']:+.1f} points ({data_label(row['data'])}{interval})")
    return join_with_and(phrases)


def _tucker_against_rivals(tables: Tables) -> str:
    """The gain of Tucker features on each data set's better rival."""
    gains = _gains_with_knn(tables, ["time", "frequency"])
    on_better_rival = gains.loc[gains.groupby("data", sort=False)["difference"].idxmin()]
    return (
        "In air and with KNN, Tucker features in place of the better of time and frequency features change accuracy by "
        f"{_points_by_dataset(on_better_rival)}."
    )


def _averaged_maps(tables: Tables) -> str:
    """The gain of Tucker features on their own maps, averaged over time."""
    return (
        "Against the same wavelet maps simply averaged over time, the Tucker and Fisher steps change accuracy by "
        f"{_points_by_dataset(_gains_with_knn(tables, ['averaged']))}."
    )


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_tucker_against_rivals]
CONTROLS: list[Finding] = [_averaged_maps]
