"""The numbers that the papers print."""

import pandas as pd

from emgtensor.study.locations import CONFIG
from emgtensor.study.tables import Tables

DEPENDS_ON = ["config/published/*.csv"]


def _parse_condition(text: str) -> dict[str, str]:
    """``"dof=1;synergy=2"`` gives ``{"dof": "1", "synergy": "2"}``."""
    return dict(part.split("=") for part in text.split(";"))


def published(study: str) -> pd.DataFrame:
    """The numbers that a paper prints, with each part of ``condition`` as a text column of its own."""
    table = pd.read_csv(CONFIG / "published" / f"{study}.csv")
    # A row without a condition gets the placeholder column `none`.
    conditions = [_parse_condition(text) for text in table["condition"].fillna("none=")]
    return table.join(pd.DataFrame(conditions))


def published_table(study: str) -> Tables:
    """The numbers that the study's paper prints, as the run's table ``published``, from which figures draw them.

    Each part of their condition is a column, so the joined text and the placeholder ``none`` are dropped.
    """
    return {"published": published(study).drop(columns=["condition", "none"], errors="ignore")}
