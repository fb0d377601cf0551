"""The Tucker core size and Fisher threshold for each classifier: by cross-validation, or as published."""

import csv
import math
from collections import defaultdict

from emgtensor.study.locations import CONFIG
from emgtensor.study.storage import Row

DECIMALS = 9  # Mean accuracies are rounded, so that equal ones tie.


def _core_entries(core: str) -> int:
    """The number of entries in one channel's core, such as 182 for ``14x13``."""
    return math.prod(map(int, core.split("x")))


def _best_setting(accuracies: dict[tuple[str, float], list[float]]) -> Row:
    """The core and threshold with the best mean accuracy. Ties favour the smaller core, then the lower threshold."""
    candidates = [
        {"core": core, "threshold": threshold, "validation": round(sum(scores) / len(scores), DECIMALS)}
        for (core, threshold), scores in accuracies.items()
    ]
    return min(candidates, key=_preference)


def _preference(candidate: Row) -> tuple[float, int, float]:
    """A key that sorts the best candidate first."""
    return -candidate["validation"], _core_entries(candidate["core"]), candidate["threshold"]


def choose_settings(searches: list[Row], unsearched: list[Row]) -> list[Row]:
    """For each classifier, the setting with the best accuracy over subjects, as the paper prints one choice for all.

    ``searches`` has each subject's cross-validated accuracy for each setting. If it is empty, the choices are
    ``unsearched``.
    """
    if not searches:
        return unsearched
    accuracies: dict[str, dict[tuple[str, float], list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in searches:
        accuracies[row["classifier"]][row["core"], row["threshold"]].append(row["accuracy"])
    labels = {key: searches[0][key] for key in ("data", "environment")}
    return [labels | {"classifier": name} | _best_setting(by_setting) for name, by_setting in accuracies.items()]


def published_settings(environment: str) -> list[Row]:
    """Each classifier's core and threshold in the paper's Table 3 (``normal``: in air) or Table 7 (in water)."""
    source = "Table 3" if environment == "normal" else "Table 7"
    lines = (CONFIG / "published" / "gestures.csv").read_text(encoding="utf-8").splitlines()
    by_classifier: dict[str, dict[str, str]] = defaultdict(dict)
    for row in csv.DictReader(lines):
        if row["source"] == source:
            by_classifier[row["method"]][row["metric"]] = row["value"]
    return [
        {
            "classifier": name,
            "core": f"{values['core_spectral']}x{values['core_temporal']}",
            "threshold": float(values["fisher_gap_threshold"]),
        }
        for name, values in by_classifier.items()
    ]
