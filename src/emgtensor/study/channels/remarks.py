"""What a reader should know of one data set, beside a claim's outcome in the simulation."""

import pandas as pd

from emgtensor.study.channels.detection_scores import averaged, configurations, scores_by_condition
from emgtensor.study.tables import Tables, where

PERFECT = 99  # F1. From here up, a lead cannot exceed a point.


def tie_at_the_ceiling(f1: pd.DataFrame, rivals: dict[str, str]) -> str:
    """Names the rivals that are as perfect as interpolation, from a column of F1 for each detector."""
    is_perfect = f1.mean() >= PERFECT
    tied = [name for rival, name in rivals.items() if is_perfect[rival]]
    if not is_perfect["interpolation"] or not tied:
        return ""
    return (
        f"{', '.join(['Interpolation', *tied[:-1]])} and {tied[-1]} are perfect or nearly so "
        f"(F1 of {PERFECT} or more), which leaves no room to be better."
    )


def misses_at_0_db(tables: Tables, limit: float, **condition: int) -> str:
    """Counts the people, and the configurations, in which interpolation's mean F1 at 0 dB is below ``limit``."""
    rows = where(scores_by_condition(tables, ["interpolation"]), snr=0, **condition)
    if rows.empty:
        return ""
    f1 = averaged(rows, "f1", configurations(rows))["interpolation", "f1"]
    unit_misses = f1.mean(axis=1) < limit
    configuration_misses = f1.mean() < limit
    draws = tables["detection_draws"]
    units = "draws" if "draw" in draws and draws["draw"].any() else "people"
    return (
        f"At 0 dB, interpolation's F1 is below {limit} for {unit_misses.sum()} of {len(unit_misses)} {units}, "
        f"and in {configuration_misses.sum()} of {len(configuration_misses)} configurations."
    )
