"""The alternative readings of ``config/readings.yaml``."""

from functools import cache
from typing import NamedTuple

import yaml

from emgtensor.study.locations import CONFIG
from emgtensor.study.settings import Config, deep_merge
from emgtensor.study.workflow.reduced_grid import reduced_grid


class Reading(NamedTuple):
    """Another way to read something that a paper leaves open, as changes to one study's settings."""

    study: str
    item: str
    """The item of the study's page."""
    text: str
    kind: str
    """``faithful`` if the paper's text allows it. A ``control`` shows something, but moves no verdict."""
    changes: Config
    """Laid over the study's part of the config."""


@cache
def all_readings() -> dict[str, Reading]:
    """Every reading (another interpretation of what a paper leaves open) in ``config/readings.yaml``, by name."""
    listed = yaml.safe_load((CONFIG / "readings.yaml").read_text(encoding="utf-8"))
    return {name: Reading(study, **entry) for study, entries in listed.items() for name, entry in entries.items()}


def _differs_from_default(config: Config, reading: Reading) -> bool:
    """Whether a reading (another interpretation of a paper) changes any setting of its study.

    The comparison is with the config as it is cut down for such runs, by ``reduced_grid``.
    """
    settings = deep_merge(config, reduced_grid(config))[reading.study]
    return deep_merge(settings, reading.changes) != settings


def requested_readings(config: Config) -> dict[str, Reading]:
    """The readings (other interpretations of a paper) that the config asks for, by name, in the order of its studies.

    Those of studies that it does not run are left out. ``all`` also leaves out any that would change no setting.
    """
    names = config["alternatives"]["readings"]
    chosen = {
        name: reading
        for name, reading in all_readings().items()
        if name in names or ("all" in names and _differs_from_default(config, reading))
    }
    return {name: reading for study in config["studies"] for name, reading in chosen.items() if reading.study == study}
