"""Numbers and names as phrases of the findings. A ``number_format`` is a format specification, such as ``.2f``."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.tables import Tables

# The data sets on which our methods were designed, unless a finding says otherwise.
DESIGN_DATASETS = {"3dc", "flexemg", "vastus-lateralis", "simulated"}

Finding: TypeAlias = Callable[[Tables], str]
"""From one study's tables to a sentence. It raises ``MissingResults`` if the run lacks its rows."""


def join_with_and(items: list[str]) -> str:
    """A list as prose.

    >>> join_with_and(["a", "b", "c"])
    'a, b and c'
    """
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def list_datasets(datasets: Iterable[str]) -> str:
    """Such as ``3DC armband and BioPatRec``."""
    return join_with_and([data_label(data) for data in datasets])


def list_values(values: pd.Series, number_format: str, unit: str = "") -> str:
    """Such as ``0.03 and 0.05``."""
    return join_with_and([f"{value:{number_format}}{unit}" for value in values])


def list_by_dataset(values: pd.Series, number_format: str, unit: str = "") -> str:
    """Values indexed by data set, such as ``0.03 (3DC armband) and 0.05 (BioPatRec)``."""
    return join_with_and([f"{value:{number_format}}{unit} ({data_label(data)})" for data, value in values.items()])


def value_range(values: pd.Series, number_format: str) -> str:
    """The lowest and the highest value, or one number where they round alike.

    >>> value_range(pd.Series([0.74, 0.71]), ".2f")
    '0.71 to 0.74'
    >>> value_range(pd.Series([0.74, 0.71]), ".1f")
    '0.7'
    """
    lowest = format(values.min(), number_format)
    highest = format(values.max(), number_format)
    return lowest if lowest == highest else f"{lowest} to {highest}"


def percent_change(ratios: pd.Series) -> str:
    """The range of ratios, as percent less or more.

    >>> percent_change(pd.Series([0.7, 0.8]))
    '20 to 30 % less'
    >>> percent_change(pd.Series([1.2]))
    '20 % more'
    >>> percent_change(pd.Series([0.9, 1.2]))
    '10 % less to 20 % more'
    """
    change = 100 * (ratios - 1)
    if change.min() < 0 < change.max():
        return f"{-change.min():.0f} % less to {change.max():.0f} % more"
    direction = "less" if change.min() < 0 else "more"
    return f"{value_range(change.abs(), '.0f')} % {direction}"


def design_caveat(datasets: pd.Index) -> str:
    """A sentence that says which of these data sets, if any, are an independent test of one of our methods."""
    independent = [data_label(data) for data in datasets if data not in DESIGN_DATASETS]
    if independent:
        return f"It was not designed on {' or '.join(independent)}."
    return "It was designed on these data, so this is no independent test."


def by_method(rows: pd.DataFrame, score: str) -> pd.DataFrame:
    """The mean of a score, as data sets x methods."""
    return rows.pivot_table(score, "data", "method", sort=False)
