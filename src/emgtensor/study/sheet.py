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

MAX_PAIRS = 3  # The wrist's degrees of freedom.


def _sheet_settings(config: Config, movements: list[str], repetitions: int) -> Config:
    """Settings for the sheet's data, in place of any defaults that name movements or repetitions which it lacks.

    ``movements`` are the sample sheet's, without rest, and ``repetitions`` is the fewest that any subject has of one.
    The synergy study's pairs of opposite movements become consecutive ones of the sheet, and the classifier trains on
    all but one of those repetitions.
    """
    default = defaults()
    settings: Config = {}
    for study in "completion", "gestures":
        configured = config[study]["movements"]
        if configured == default[study]["movements"] and not set(configured) <= set(movements):
            settings[study] = {"movements": []}  # Empty means every movement but rest.
    pairs = config["synergies"]["pairs"]
    if pairs[:2] == default["synergies"]["pairs"] and not {name for pair in pairs for name in pair} <= set(movements):
        consecutive_pairs = [list(pair) for pair in zip(movements[::2], movements[1::2], strict=False)]
        settings["synergies"] = {"pairs": consecutive_pairs[:MAX_PAIRS]}
    if config["gestures"]["training"] == default["gestures"]["training"] >= repetitions:
        settings = deep_merge(settings, at_path("gestures.training", repetitions - 1))
    return settings


def _unmet_needs(config: Config, movements: list[str], repetitions: int) -> dict[str, str]:
    """For each study that cannot run on the sample sheet, what it would need, in words for a message.

    ``movements`` are the sheet's, without rest, and ``repetitions`` is the fewest that any subject has of one.
    """
    needs = {}
    if not config["sheet"]["layout"]:
        needs["channels"] = "sheet.layout"
    if len(movements) < 2 or repetitions < 3:
        needs["gestures"] = "two movements with three repetitions each"
    if len(movements) < 2 or repetitions < 2:
        needs["synergies"] = "two movements with two repetitions each"
    return needs


def _runnable_studies(config: Config, lacking: dict[str, str]) -> list[str]:
    """The config's studies, less those in ``lacking``, which says what each study that cannot run would need.

    Each is left out with a note. If the user changed the list of studies, and so asked for it, InputError is raised.
    """
    for study in config["studies"]:
        if study not in lacking:
            continue
        if config["studies"] != defaults()["studies"]:
            raise InputError(
                f"In the config: the {study} study needs {lacking[study]}. Give that, or leave the study out."
            )
        print(f"note: The {study} study is left out: it needs {lacking[study]}.", file=sys.stderr)
    return [study for study in config["studies"] if study not in lacking]


def _rows_by_subject(entries: list[Entry]) -> dict[str, list[dict[str, Any]]]:
    """The sample sheet's rows as dicts, under each subject's name in a form that is safe in paths."""
    rows: dict[str, list[dict[str, Any]]] = {}
    for entry in entries:
        rows.setdefault(slug(entry.subject), []).append(entry._asdict())
    return rows


def adopt_sheet(config: Config, sheet: Path, layout: Path | None) -> Config:
    """The config with the user's sample sheet as the data set ``own``, and without the studies that cannot run on it.

    ``own`` joins the catalogue, and replaces each list of subjects that does not yet name it. ``layout`` is the
    electrode grid's file or product code, if there is one.
    """
    entries = read_sheet(sheet)
    movements = list(dict.fromkeys(entry.movement for entry in entries if entry.movement.lower() not in REST))
    trial_counts = Counter((entry.subject, entry.movement, entry.environment) for entry in entries)
    repetitions = min(trial_counts.values())
    lacking = _unmet_needs(config, movements, repetitions)
    settings = _sheet_settings(config, movements, repetitions)
    if "gestures" in lacking:  # Accuracy after filling gaps needs the gesture classifier too.
        settings = deep_merge(settings, at_path("completion.accuracy.methods", []))
    # Testing across sessions needs two conditions of recording, and water is no session.
    if len({entry.environment for entry in entries} - {"water"}) < 2:
        settings = deep_merge(settings, at_path("gestures.sessions.methods", []))
    for part in PARTS_WITH_SUBJECTS:
        if not any(name.partition("/")[0] == "own" for name in section(config, part)["subjects"]):
            config = deep_merge(config, at_path(f"{part}.subjects", ["own"]))
    subjects = _rows_by_subject(entries)
    entry = {
        "title": f"Own recordings ({sheet.name})",
        "subjects": list(subjects),
        "studies": dict.fromkeys(STUDIES, "substitute"),
        "settings": settings,
        "entries": subjects,
        "grid": read_layout(layout).grid.tolist() if layout else None,
    }
    name = "own" if config["name"] == defaults()["name"] else config["name"]
    return deep_merge(config, {"name": name, "studies": _runnable_studies(config, lacking), "catalog": {"own": entry}})
