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


def _with_text(table: pd.DataFrame, change: Callable[[Any], Any]) -> pd.DataFrame:
    table = table.rename(columns=change)
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(change)
    return table


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula is escaped."""
    _with_text(table, escape_formula).to_csv(path, index=False, float_format="%.7g", lineterminator="\n")


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
    return _with_text(table, unescape_formula)


def where(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Rows whose columns hold the wanted values; a list allows any of its values. May be empty."""
    for column, value in wanted.items():
        if table.empty:
            break
        table = table[table[column].isin(value if isinstance(value, list) else [value])]
    return table


def require(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Like ``where``, but raises Lacking unless every wanted value is present."""
    found = where(table, **wanted)
    if found.empty or any(
        found[key].nunique() < len(value) for key, value in wanted.items() if isinstance(value, list)
    ):
        raise MissingResults(
            "this run has no results" + " for " * bool(wanted) + ", ".join(f"{k} {v}" for k, v in wanted.items())
        )
    return found


def first_dataset(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The wanted rows of the first data set. Raises Lacking, as ``need`` does."""
    return require(table, data=require(table)["data"].iloc[0], **wanted)


def as_table(rows: Iterable[Any]) -> pd.DataFrame:
    """A table of rows. With no rows it still has a header, so that its file opens."""
    table = pd.DataFrame(list(rows))
    return table if len(table) else pd.DataFrame(columns=["data"])


def summarise(table: pd.DataFrame, by: list[str], scores: list[str]) -> pd.DataFrame:
    """Count, then mean, SD and median of each score, for each group in order of appearance."""
    if table.empty:
        return as_table([])
    groups = table.groupby(by, sort=False)
    summary = groups[scores].agg(["mean", "std", "median"])
    summary.columns = [score + {"mean": "", "std": "_sd", "median": "_median"}[kind] for score, kind in summary.columns]
    summary.insert(0, "n", groups.size())
    return summary.reset_index()
