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
    conditions = [_parse_condition(text) for text in table["condition"].fillna("none=")]
    return table.join(pd.DataFrame(conditions))


def published_table(study: str) -> Tables:
    """The same numbers as a table of the run, from which figures draw them."""
    return {"published": published(study).drop(columns=["condition", "none"], errors="ignore")}
