"""What we found of the gestures paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.gestures.remarks import best_conventional
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.names import data_label
from emgtensor.study.report.wording import Finding, join_with_and, value_range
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


def _best_conventional(tables: Tables) -> str:
    """Each data set's best pipeline without Tucker features, whatever its classifier."""
    phrases = []
    for data in require(main_experiment(tables["scores"]), method="tensor")["data"].unique():
        best = best_conventional(require(tables["scores"], data=data))
        phrases.append(f"{best.accuracy:.1f} against {best.tucker_accuracy:.1f} % ({data_label(data)}; {best.name})")
    return (
        "In air, the best conventional pipeline (picked after testing) and Tucker features with KNN average "
        f"{join_with_and(phrases)}."
    )


def _averaged_maps(tables: Tables) -> str:
    """The gain of Tucker features on their own maps, averaged over time."""
    gains = _gains_with_knn(tables, ["averaged"])
    points = _points_by_dataset(gains)
    if "low" in gains and (gains["low"] <= 0).all():
        return (
            "With KNN, a fixed average of the wavelet maps over time does as well as learned factors, as far as the "
            f"intervals can tell: the factors change accuracy by {points}."
        )
    return f"With KNN, learned factors in place of a fixed average over time change accuracy by {points}."


def _all_pixels(tables: Tables) -> str:
    """The gain of Tucker features on the maps as they are, and how many features each keeps."""
    points = _points_by_dataset(_gains_with_knn(tables, ["all_pixels"]))
    rows = require(main_experiment(tables["accuracy"]), environment="normal", classifier="KNN")
    tucker, averaged, pixels = (
        value_range(require(rows, method=method)["n_features_median"], ",.0f")
        for method in ("tensor", "averaged", "all_pixels")
    )
    return (
        f"Against all {pixels} pixels of the maps, the Tucker and Fisher steps change accuracy by {points}. "
        f"They keep a median of {tucker} features, and the average over time keeps {averaged}."
    )


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_tucker_against_rivals, _best_conventional]
CONTROLS: list[Finding] = [_averaged_maps, _all_pixels]
