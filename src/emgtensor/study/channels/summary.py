"""Tables of the channels study."""

from itertools import combinations

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where

ARRAY = ["data", "subject", "array"]
COUNTS = ["tp", "fp", "fn"]
PAPER_TABLES = {"table2": ("scattered", 1)} | {
    f"table{3 + 3 * which + step}": (arrangement, count)
    for which, arrangement in enumerate(["contiguous", "scattered"])
    for step, count in enumerate([2, 4, 8])
}
PAPER_DETECTORS = ["interpolation", "rms", "nmi"]
MENDING_SCORES = ["error", "expected_error", "good_replaced"]
SHOWN = [*PAPER_DETECTORS, "auto"]


def pooled(counts: pd.DataFrame, by: list[str], extra: tuple[str, ...] = ()) -> pd.DataFrame:
    """Precision, recall and F1 in percent from counts pooled over arrays. Without detections, the first and last are
    NaN."""
    if counts.empty:
        return as_table([])
    table = counts.groupby(by, sort=False)[[*COUNTS, *extra]].sum().astype(float).reset_index()
    tp, fp, fn = (table[name] for name in COUNTS)
    f1 = (200 * tp / (2 * tp + fp + fn)).where(tp + fp > 0)
    return table.assign(precision=100 * tp / (tp + fp), recall=100 * tp / (tp + fn), f1=f1)


def _as_printed(detection: pd.DataFrame, arrangement: str, count: int) -> pd.DataFrame:
    rows = where(detection, arrangement=arrangement, count=count, method=PAPER_DETECTORS)
    if rows.empty:
        return as_table([])
    wide = rows.set_index(["data", "snr", "method"])[["precision", "recall", "f1"]].unstack("method")
    wide.columns = [f"{method}_{score}" for score, method in wide.columns]
    order = [f"{method}_{score}" for method in PAPER_DETECTORS for score in ("precision", "recall", "f1")]
    return wide[[name for name in order if name in wide]].reset_index()


def _untouched(rows: list[Row]) -> Tables:
    flags, screened, rated, agreement = [], [], [], []
    for row in rows:
        labels = {key: row[key] for key in ("data", "subject", "array", "method")}
        listed = "; ".join(
            f"{channel} {reason}" for channel, reason in zip(row["flagged"], row["reasons"], strict=True)
        )
        flags.append(
            labels
            | {
                "flags": len(row["flagged"]),
                "channels": listed or "none",
                "poor": len(row["poor"]),
                "seconds": row["seconds"],
            }
        )
        found, poor = (set(row[key]) & set(row["interior"]) for key in ("flagged", "poor"))
        screened.append(labels | {"tp": len(found & poor), "fp": len(found - poor), "fn": len(poor - found)})
        if row["labelled"]:
            rated.append(screened[-1])
    for data in dict.fromkeys(row["data"] for row in rows):
        marks: dict[str, set[tuple[str, str, int]]] = {}
        for row in (row for row in rows if row["data"] == data and row["method"] in SHOWN):
            inside = set(row["flagged"]) & set(row["interior"])
            marks.setdefault(row["method"], set()).update((row["subject"], row["array"], channel) for channel in inside)
        for (first, a), (second, b) in combinations(marks.items(), 2):
            agreement.append(
                {
                    "data": data,
                    "first": first,
                    "second": second,
                    "both": len(a & b),
                    "only_first": len(a - b),
                    "only_second": len(b - a),
                }
            )
    return {
        "untouched": as_table(flags),
        "table9": pooled(as_table(rated), ["data", "method"]),
        "screened_scores": as_table(screened),
        "rated_scores": as_table(rated),
        "agreement": as_table(agreement),
    }


def _rebuilding(rows: list[Row]) -> Tables:
    scores = as_table(rows)
    if not rows:
        return dict.fromkeys(["table1", "table1_scores", "rebuilding"], scores)
    single = scores[scores["position"] != "cluster"]
    # Table 1 wants whole 5 x 5 blocks. A grid too narrow to have one gives its interior.
    has_complete = single["position"].eq("complete").groupby(single["data"]).transform("any")
    table1 = single[single["position"] == has_complete.map({True: "complete", False: "interior"})]
    scores = pd.concat([scores.replace({"position": {"complete": "interior"}}), single.assign(position="any")])
    by_position = summarise(where(scores, neighbours=[0, 24]), ["data", "position", "method"], ["prd", "expected_prd"])
    spline = where(by_position, method="spline").set_index(["data", "position"])["prd"]
    by_position["over_spline"] = by_position["prd"] / by_position.join(spline.rename("s"), on=["data", "position"])["s"]
    plain = by_position[by_position["method"] != "auto"].groupby(["data", "position"])["prd"].min().rename("best")
    by_position["over_best_plain"] = by_position["prd"] / by_position.join(plain, on=["data", "position"])["best"]
    by_array = table1.groupby([*ARRAY, "method", "neighbours"], sort=False)["prd"].agg(channels="size", prd="mean")
    return {
        "table1_scores": by_array.reset_index(),
        "table1": summarise(table1, ["data", "position", "method", "neighbours"], ["prd", "correlation"]),
        "rebuilding": by_position.drop(columns=["expected_prd_sd", "expected_prd_median"]),
    }


def _faults(rows: list[Row]) -> pd.DataFrame:
    table = pooled(as_table(rows), ["data", "fault", "level", "count", "method"], ("fp_unscreened", "named"))
    if rows:
        tp, fn = table["tp"], table["fn"]
        table["f1_unscreened"] = 200 * tp / (2 * tp + fn + table.pop("fp_unscreened"))
        table["right_reason"] = (100 * table.pop("named") / tp).where(table["method"] == "auto")
    return table


def tables(
    simulation: list[Row], faults: list[Row], untouched: list[Row], rebuilding: list[Row], mending: list[Row]
) -> Tables:
    counts = as_table(simulation).rename(columns={"level": "snr"})
    by = ["data", "arrangement", "count", "snr", "method"]
    detection = pooled(counts, by)
    same = pooled(counts.assign(**{name: counts.get(f"same_{name}") for name in COUNTS}), by)
    by_array = counts.reindex(columns=[*ARRAY, "arrangement", "count", "snr", "method", *COUNTS])
    printed = {name: _as_printed(detection, *configuration) for name, configuration in PAPER_TABLES.items()}
    return (
        {"detection": detection, "same_placements": same, "detection_scores": by_array, "faults": _faults(faults)}
        | printed
        | _untouched(untouched)
        | _rebuilding(rebuilding)
        | {"mending": summarise(as_table(mending), ["data", "fault", "method"], MENDING_SCORES)}
    )
