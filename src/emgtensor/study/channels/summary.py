"""Tables of the channels study. Those named ``table1`` to ``table9`` have the form of the paper's."""

from collections.abc import Collection
from itertools import combinations

import pandas as pd

from emgtensor.channels.registry import CONTROL_DETECTORS
from emgtensor.study.channels.draws import COUNTS, PAPER_DETECTORS, detection_draws, rebuilding_draws
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where

ARRAY_COLUMNS = ["data", "subject", "array"]  # Together they identify an array.
NOISE_CONDITION = ["arrangement", "count", "snr", "method"]
DETECTION_SCORES = ["precision", "recall", "f1"]
LOCAL_REPAIR_SCORES = ["error", "expected_error", "good_replaced"]
# The arrangement and the number of the noisy channels in each of the paper's tables of detection.
PAPER_TABLES = {
    "table2": ("scattered", 1),
    "table3": ("contiguous", 2),
    "table4": ("contiguous", 4),
    "table5": ("contiguous", 8),
    "table6": ("scattered", 2),
    "table7": ("scattered", 4),
    "table8": ("scattered", 8),
}
MAIN_DETECTORS = [*PAPER_DETECTORS, "auto"]  # The detectors without their variants.


def channels_tables(
    simulation: list[Row],
    faults: list[Row],
    untouched: list[Row],
    rebuilding: list[Row],
    mending: list[Row],
    *,
    single_people: Collection[str] = (),
) -> Tables:
    """All tables of the study by name, from the rows of its five experiments.

    The results of the data sets ``single_people``, each of which is one person, are also split into draws.
    """
    return {
        **_noise_tables(simulation),
        "detection_draws": detection_draws(simulation, single_people),
        "rebuilding_draws": rebuilding_draws(rebuilding, single_people),
        "faults": _fault_table(faults),
        **untouched_tables(untouched),
        **_rebuilding_tables(rebuilding),
        "mending": summarise(as_table(mending), ["data", "fault", "method"], LOCAL_REPAIR_SCORES),
    }


def pooled(counts: pd.DataFrame, by: list[str], extra: tuple[str, ...] = ()) -> pd.DataFrame:
    """Precision, recall and F1 in percent, from the counts summed within each group of ``by``.

    The ``extra`` columns are summed too. Without detections, precision and F1 are NaN.
    """
    if counts.empty:
        return as_table([])
    table = counts.groupby(by, sort=False)[[*COUNTS, *extra]].sum().astype(float).reset_index()
    tp, fp, fn = (table[name] for name in COUNTS)
    f1 = (200 * tp / (2 * tp + fp + fn)).where(tp + fp > 0)
    return table.assign(precision=100 * tp / (tp + fp), recall=100 * tp / (tp + fn), f1=f1)


def _without_controls(counts: pd.DataFrame) -> pd.DataFrame:
    return counts if counts.empty else counts[~counts["method"].isin(list(CONTROL_DETECTORS))]


def _noise_tables(rows: list[Row]) -> Tables:
    """Detection of added noise: pooled over all placements, over those that all detectors share, and by array."""
    with_controls = as_table(rows).rename(columns={"level": "snr"})
    counts = _without_controls(with_controls)
    shared_counts = counts.assign(**{name: counts.get(f"same_{name}") for name in COUNTS})
    detection = pooled(with_controls, ["data", *NOISE_CONDITION])
    tables = {
        "detection": detection,
        "same_placements": pooled(shared_counts, ["data", *NOISE_CONDITION]),
        "detection_scores": counts.reindex(columns=[*ARRAY_COLUMNS, *NOISE_CONDITION, *COUNTS]),
    }
    for name, (arrangement, count) in PAPER_TABLES.items():
        tables[name] = _in_paper_layout(detection, arrangement, count)
    return tables


def _in_paper_layout(detection: pd.DataFrame, arrangement: str, count: int) -> pd.DataFrame:
    """One configuration, with a row for each data set and SNR, and a column for each paper's detector and score."""
    rows = where(detection, arrangement=arrangement, count=count, method=PAPER_DETECTORS)
    if rows.empty:
        return as_table([])
    wide = rows.set_index(["data", "snr", "method"])[DETECTION_SCORES].unstack("method")
    wide.columns = [f"{method}_{score}" for score, method in wide.columns]
    order = [f"{method}_{score}" for method in PAPER_DETECTORS for score in DETECTION_SCORES]
    return wide[[name for name in order if name in wide]].reset_index()


def _fault_table(rows: list[Row]) -> pd.DataFrame:
    """Detection of each kind of fault at each level.

    ``f1_unscreened`` counts flags on channels that were poor as recorded as false positives too. ``right_reason`` is
    the percentage of its true positives that ``auto`` names rightly.
    """
    table = pooled(as_table(rows), ["data", "fault", "level", "count", "method"], ("fp_unscreened", "named"))
    if not rows:
        return table
    tp = table["tp"]
    table["f1_unscreened"] = 200 * tp / (2 * tp + table["fn"] + table["fp_unscreened"])
    table["right_reason"] = (100 * table["named"] / tp).where(table["method"] == "auto")
    return table.drop(columns=["fp_unscreened", "named"])


def untouched_tables(rows: list[Row]) -> Tables:
    """Detection on the arrays as recorded: the flags, their counts against the poor channels, and their agreement.

    Table 9 takes only the arrays whose poor channels come from raters' labels.
    """
    rated_scores = as_table(_counts_against_poor(row) for row in rows if row["labelled"])
    return {
        "untouched": as_table(map(_describe_flags, rows)),
        "table9": pooled(_without_controls(rated_scores), ["data", "method"]),
        "screened_scores": as_table(map(_counts_against_poor, rows)),
        "rated_scores": rated_scores,
        "agreement": _agreement_table(rows),
    }


def _array_and_method(row: Row) -> Row:
    return {key: row[key] for key in (*ARRAY_COLUMNS, "method")}


def _interior_flags(row: Row) -> set[int]:
    return set(row["flagged"]) & set(row["interior"])


def _describe_flags(row: Row) -> Row:
    """One detector's flags on one array: their number, and each channel with its reason, as text."""
    flags = [f"{channel} {reason}" for channel, reason in zip(row["flagged"], row["reasons"], strict=True)]
    return _array_and_method(row) | {
        "flags": len(flags),
        "channels": "; ".join(flags) or "none",
        "poor": len(row["poor"]),
        "seconds": row["seconds"],
    }


def _counts_against_poor(row: Row) -> Row:
    """One detector's flags in the interior of one array, counted against the channels that are poor as recorded."""
    flagged = _interior_flags(row)
    poor = set(row["poor"]) & set(row["interior"])
    return _array_and_method(row) | {"tp": len(flagged & poor), "fp": len(flagged - poor), "fn": len(poor - flagged)}


def _agreement_table(rows: list[Row]) -> pd.DataFrame:
    """For each data set and every two detectors: how many interior channels both flag, and how many only one does."""
    agreement = []
    for data in dict.fromkeys(row["data"] for row in rows):
        flags: dict[str, set[tuple[str, str, int]]] = {}
        for row in rows:
            if row["data"] == data and row["method"] in MAIN_DETECTORS:
                channels = {(row["subject"], row["array"], channel) for channel in _interior_flags(row)}
                flags.setdefault(row["method"], set()).update(channels)
        for first, second in combinations(flags, 2):
            counts = {
                "both": len(flags[first] & flags[second]),
                "only_first": len(flags[first] - flags[second]),
                "only_second": len(flags[second] - flags[first]),
            }
            agreement.append({"data": data, "first": first, "second": second, **counts})
    return as_table(agreement)


def _rebuilding_tables(rows: list[Row]) -> Tables:
    """The errors of rebuilt channels: the paper's Table 1, the same for each array, and a summary by position."""
    scores = as_table(rows)
    if not rows:
        return dict.fromkeys(["table1", "table1_scores", "rebuilding"], scores)
    single_channels = scores[scores["position"] != "cluster"]
    # Table 1 wants whole 5 x 5 blocks. A grid too narrow to have one gives its interior.
    has_complete = single_channels["position"].eq("complete").groupby(single_channels["data"]).transform("any")
    table1_position = has_complete.map({True: "complete", False: "interior"})
    table1_channels = single_channels[single_channels["position"] == table1_position]
    by_array = table1_channels.groupby([*ARRAY_COLUMNS, "method", "neighbours"], sort=False)["prd"]
    return {
        "table1_scores": by_array.agg(channels="size", prd="mean").reset_index(),
        "table1": summarise(table1_channels, ["data", "position", "method", "neighbours"], ["prd", "correlation"]),
        "rebuilding": _prd_by_position(scores, single_channels),
    }


def _prd_by_position(scores: pd.DataFrame, single_channels: pd.DataFrame) -> pd.DataFrame:
    """Each method's PRD from its widest neighbourhood: in the interior, on the border, in clusters, and anywhere.

    ``over_spline`` is its ratio to the spline's, and ``over_best_plain`` to the lowest of any method but ``auto``.
    """
    place = ["data", "position"]
    complete_as_interior = scores.replace({"position": {"complete": "interior"}})
    all_positions = pd.concat([complete_as_interior, single_channels.assign(position="any")])
    widest = where(all_positions, neighbours=[0, 24])  # 0 stands for every good channel.
    table = summarise(widest, [*place, "method"], ["prd", "expected_prd"])
    spline_prd = where(table, method="spline").set_index(place)["prd"]
    best_plain_prd = table[table["method"] != "auto"].groupby(place)["prd"].min()
    for column, reference in ("over_spline", spline_prd), ("over_best_plain", best_plain_prd):
        table[column] = table["prd"] / table.join(reference.rename("reference"), on=place)["reference"]
    return table.drop(columns=["expected_prd_sd", "expected_prd_median"])
