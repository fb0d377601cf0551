"""The two tables that the claims read: each subject's results, split into draws where a data set is one person.

Draws count from 1. Draw 0 is all of a subject's results together. To keep the files small, methods are columns.
"""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from emgtensor.channels.registry import CONTROL_DETECTORS
from emgtensor.study.storage import Row
from emgtensor.study.tables import as_table, where

PAPER_DETECTORS = ["interpolation", "rms", "nmi"]
PAPER_REBUILDERS = ["spline", "cubic", "planar", "nearest"]
CONDITION = ["arrangement", "count", "snr"]
COUNTS = ["tp", "fp", "fn"]  # True positives, false positives and false negatives.
BATCHES = 5  # Of placements.
WHOLE = 0  # In the column `draw`.


def _batches(row: Row) -> Iterator[Row]:
    """One row of the simulation as a row for each batch. Placements are dealt to the batches in turn."""
    placements = np.array(row["by_placement"])
    for batch in range(min(BATCHES, len(placements))):
        counts = placements[batch::BATCHES].sum(axis=0)
        yield row | dict(zip(COUNTS, counts, strict=True)) | {"draw": batch + 1}


def counts_by_detector(counts: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The counts summed within each group of ``by``, in columns such as ``rms_tp``."""
    wide = counts.groupby([*by, "method"])[COUNTS].sum().unstack("method")
    columns = [(count, method) for method in counts["method"].unique() for count in COUNTS]
    return wide[columns].set_axis([f"{method}_{count}" for count, method in columns], axis=1).reset_index()


def detection_draws(rows: list[Row], single_people: Collection[str]) -> pd.DataFrame:
    """The counts of the paper's detectors and the control in each condition, summed over a subject's arrays.

    In the data sets ``single_people`` a draw is a batch of placements. Results that hold only totals stay whole.
    """
    judged_rows = [row for row in rows if row["method"] in PAPER_DETECTORS or row["method"] in CONTROL_DETECTORS]
    if not judged_rows:
        return as_table([])
    to_split = set(single_people) - {row["data"] for row in judged_rows if "by_placement" not in row}
    draws: list[Row] = []
    for row in judged_rows:
        draws += _batches(row) if row["data"] in to_split else [row | {"draw": WHOLE}]
    counts = as_table(draws).rename(columns={"level": "snr"})
    return counts_by_detector(counts, ["data", "subject", *CONDITION, "draw"])


def prd_by_rebuilder(errors: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The mean PRD within each group of ``by``, in a column for each method."""
    return errors.pivot_table("prd", by, "method").rename_axis(columns=None).reset_index()


def rebuilding_draws(rows: list[Row], single_people: Collection[str]) -> pd.DataFrame:
    """The mean PRD of the paper's methods from each neighbourhood, over all of a subject's good interior channels.

    In the data sets ``single_people``, draw n is the nth such channel of each array.
    """
    errors = where(as_table(rows), method=PAPER_REBUILDERS, position=["interior", "complete"])
    if errors.empty:
        return as_table([])
    channel_numbers = errors.groupby(["data", "subject", "array", "method", "neighbours"]).cumcount() + 1
    draws = channel_numbers.where(errors["data"].isin(list(single_people)), WHOLE)
    return prd_by_rebuilder(errors.assign(draw=draws), ["data", "subject", "neighbours", "draw"])
