"""Making a sample sheet the data set ``own`` of the studies."""

import sys
from collections import Counter
from pathlib import Path
from typing import Any

from emgtensor.core.errors import InputError
from emgtensor.core.session import REST
from emgtensor.io.layouts import read_layout
from emgtensor.io.sheet import Entry, read_sheet, slug
from emgtensor.study.settings import PARTS_WITH_SUBJECTS, STUDIES, Config, at_path, deep_merge, defaults, section

MOST_PAIRS = 3  # The wrist's degrees of freedom.


def _own_settings(config: Config, movements: list[str], repetitions: int) -> Config:
    """Settings left at defaults that name what the sheet lacks follow the sheet."""
    usual, own = defaults(), dict[str, Config]()
    for study in "completion", "gestures":
        wanted = config[study]["movements"]
        if wanted == usual[study]["movements"] and not set(wanted) <= set(movements):
            own[study] = {"movements": []}
    pairs = config["synergies"]["pairs"]
    if pairs[:2] == usual["synergies"]["pairs"] and not {name for pair in pairs for name in pair} <= set(movements):
        in_turn = [list(pair) for pair in zip(movements[::2], movements[1::2], strict=False)]
        own["synergies"] = {"pairs": in_turn[:MOST_PAIRS]}
    if config["gestures"]["training"] == usual["gestures"]["training"] >= repetitions:
        own = deep_merge(own, at_path("gestures.training", repetitions - 1))
    return own


def _lacking(config: Config, movements: list[str], repetitions: int) -> dict[str, str]:
    """What each study that cannot run would need."""
    found = {}
    if not config["sheet"]["layout"]:
        found["channels"] = "sheet.layout"
    if len(movements) < 2 or repetitions < 3:
        found["gestures"] = "two movements with three repetitions each"
    if len(movements) < 2 or repetitions < 2:
        found["synergies"] = "two movements with two repetitions each"
    return found


def _studies(config: Config, lacking: dict[str, str]) -> list[str]:
    """A study that cannot run is left out with a note, unless the user asked for it."""
    for study in config["studies"]:
        if study not in lacking:
            continue
        if config["studies"] != defaults()["studies"]:
            raise InputError(
                f"In the config: the {study} study needs {lacking[study]}. Give that, or leave the study out."
            )
        print(f"note: The {study} study is left out: it needs {lacking[study]}.", file=sys.stderr)
    return [study for study in config["studies"] if study not in lacking]


def _by_subject(entries: list[Entry]) -> dict[str, list[dict[str, Any]]]:
    found: dict[str, list[dict[str, Any]]] = {}
    for entry in entries:
        found.setdefault(slug(entry.subject), []).append(entry._asdict())
    return found


def adopt_sheet(config: Config, sheet: Path, layout: Path | None) -> Config:
    """The config with ``own`` in the catalogue, and in place of each list of subjects that does not yet name it."""
    entries = read_sheet(sheet)
    movements = list(dict.fromkeys(entry.movement for entry in entries if entry.movement.lower() not in REST))
    repetitions = min(Counter((entry.subject, entry.movement, entry.environment) for entry in entries).values())
    lacking, own = _lacking(config, movements, repetitions), _own_settings(config, movements, repetitions)
    if "gestures" in lacking:
        own = deep_merge(own, at_path("completion.accuracy.methods", []))
    if len({entry.environment for entry in entries} - {"water"}) < 2:
        own = deep_merge(own, at_path("gestures.sessions.methods", []))
    for part in PARTS_WITH_SUBJECTS:
        if not any(name.partition("/")[0] == "own" for name in section(config, part)["subjects"]):
            config = deep_merge(config, at_path(f"{part}.subjects", ["own"]))
    subjects = _by_subject(entries)
    entry = {
        "title": f"Own recordings ({sheet.name})",
        "subjects": list(subjects),
        "studies": dict.fromkeys(STUDIES, "substitute"),
        "settings": own,
        "entries": subjects,
        "grid": read_layout(layout).grid.tolist() if layout else None,
    }
    name = "own" if config["name"] == defaults()["name"] else config["name"]
    return deep_merge(config, {"name": name, "studies": _studies(config, lacking), "catalog": {"own": entry}})
