"""Tidy tables: their files, and small helpers."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from emgtensor.io.output import escape_formula, unescape_formula

Tables: TypeAlias = dict[str, pd.DataFrame]
TEXT_COLUMNS = ("data", "subject", "movement", "predicted", "array")  # Text, even where all values look like numbers.


class MissingResults(LookupError):
    """The run holds no results of the kind that a claim or figure needs."""


def _map_text(table: pd.DataFrame, change: Callable[[Any], Any]) -> pd.DataFrame:
    """A copy with ``change`` applied to the header, and to every cell of the columns that may hold text."""
    table = table.rename(columns=change)
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(change)
    return table


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a CSV file, to seven significant digits. Text that a spreadsheet would run as a formula is escaped."""
    _map_text(table, escape_formula).to_csv(path, index=False, float_format="%.7g", lineterminator="\n")


def read_table(path: Path) -> pd.DataFrame:
    """The table that ``write_table`` wrote. Only an empty cell is missing."""
    table = pd.read_csv(path, dtype=dict.fromkeys(TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
    return _map_text(table, unescape_formula)


def where(table: pd.DataFrame, **criteria: Any) -> pd.DataFrame:
    """Rows whose columns hold the wanted values; a list allows any of its values. May be empty."""
    for column, value in criteria.items():
        if table.empty:
            break
        table = table[table[column].isin(value if isinstance(value, list) else [value])]
    return table


def require(table: pd.DataFrame, **criteria: Any) -> pd.DataFrame:
    """Like ``where``, but raises MissingResults unless every wanted value is present."""
    rows = where(table, **criteria)
    lists = {column: values for column, values in criteria.items() if isinstance(values, list)}
    if rows.empty or any(rows[column].nunique() < len(values) for column, values in lists.items()):
        conditions = ", ".join(f"{column} {value}" for column, value in criteria.items())
        raise MissingResults(f"this run has no results for {conditions}" if criteria else "this run has no results")
    return rows


def first_dataset(table: pd.DataFrame, **criteria: Any) -> pd.DataFrame:
    """The rows that match ``criteria``, as in ``where``, of the data set that comes first in the column ``data``.

    Raises MissingResults unless every wanted value is present.
    """
    return require(table, data=require(table)["data"].iloc[0], **criteria)


def as_table(rows: Iterable[Any]) -> pd.DataFrame:
    """A table of rows. With no rows it still has a header, so that its file opens."""
    table = pd.DataFrame(list(rows))
    return table if len(table) else pd.DataFrame(columns=["data"])


def summarise(table: pd.DataFrame, by: list[str], scores: list[str]) -> pd.DataFrame:
    """Count, then mean, SD and median of each score, for each group in order of appearance.

    A group is the rows that agree in the columns ``by``. The result has those, ``n``, and for each score ``<score>``
    (the mean), ``<score>_sd`` and ``<score>_median``.
    """
    if table.empty:
        return as_table([])
    groups = table.groupby(by, sort=False)
    summary = groups[scores].agg(["mean", "std", "median"])
    suffixes = {"mean": "", "std": "_sd", "median": "_median"}
    summary.columns = [score + suffixes[statistic] for score, statistic in summary.columns]
    summary.insert(0, "n", groups.size())
    return summary.reset_index()
