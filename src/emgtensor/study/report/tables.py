"""Tables as text, for the report's page and for Markdown."""

from typing import Any, NamedTuple

import pandas as pd

from emgtensor.study.published import published
from emgtensor.study.tables import where

MAX_ROWS = 260  # A longer table is left to its file.


class PageTable(NamedTuple):
    """A table as the page shows it.

    Attributes:
        columns: The headings.
        rows: The text of each cell. Empty for a table too long for the page.
        length: The table's number of rows, whether or not they are shown.
    """

    columns: list[str]
    rows: list[list[str]]
    length: int


def _format_cell(value: Any) -> str:
    """A float has three significant digits, four from 10, and all its whole digits from 1000 to ten million."""
    if pd.isna(value):
        return ""
    if not isinstance(value, float):
        return str(value)
    if 1000 <= abs(value) < 1e7:
        return f"{value:.0f}"
    if abs(value) >= 10:
        return f"{value:.4g}"
    return f"{value:.3g}"


def page_table(table: pd.DataFrame) -> PageTable:
    """A table with its headings and cells as text. Beyond ``MAX_ROWS`` rows, it keeps only its headings and length."""
    headings = [str(column).replace("_", " ") for column in table]
    if len(table) > MAX_ROWS:
        return PageTable(headings, [], len(table))
    rows = [[_format_cell(value) for value in row] for row in table.itertuples(index=False)]
    return PageTable(headings, rows, len(table))


def published_table(study: str, sources: list[str]) -> PageTable | None:
    """The numbers that the ``study``'s paper prints in ``sources``, such as "Table 2"; None if there are none.

    There is a row for each condition, and a column for each method and metric.
    """
    rows = where(published(study), source=sources)
    if rows.empty:
        return None
    conditions = rows["condition"].fillna("").str.replace(";", ", ").str.replace("_", " ")
    rows = rows.assign(condition=conditions)
    wide = rows.pivot_table("value", "condition", ["method", "metric"], "first", sort=False)
    wide.columns = [f"{method} {metric}".replace("_pct", " %") for method, metric in wide.columns]
    return page_table(wide.reset_index())


def _markdown_row(cells: list[Any]) -> str:
    escaped = [str(cell).replace("|", "\\|") for cell in cells]
    return f"| {' | '.join(escaped)} |"


def as_markdown(table: pd.DataFrame) -> str:
    """A Markdown table, without the index."""
    headings = list(table)
    rule = ["---"] * len(headings)
    return "\n".join(_markdown_row(row) for row in [headings, rule, *table.to_numpy().tolist()])
