"""The config as nested settings."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import yaml

from emgtensor.study.locations import CONFIG

Config: TypeAlias = dict[str, Any]
"""Its keys and values are those of ``workflow/schemas/config.schema.yaml``."""
STUDIES = ("completion", "channels", "gestures", "synergies")
# Each part of the config that lists subjects, and the study that their data sets must suit.
PARTS_WITH_SUBJECTS = {study: study for study in STUDIES} | {
    "completion.gaps": "completion",
    "completion.accuracy": "gestures",
    "gestures.sessions": "gestures",
}


def defaults() -> Config:
    """The settings of ``config/config.yaml``, as a fresh copy."""
    return yaml.safe_load((CONFIG / "config.yaml").read_text(encoding="utf-8"))


def deep_merge(base: Config, changes: Mapping[str, Any]) -> Config:
    """Mappings merge, and all else is replaced. Neither argument is changed.

    >>> deep_merge({"a": {"b": 1, "c": [2]}}, {"a": {"c": [3]}})
    {'a': {'b': 1, 'c': [3]}}
    """
    merged = dict(base)
    for key, value in changes.items():
        both_nested = isinstance(value, Mapping) and isinstance(base.get(key), dict)
        merged[key] = deep_merge(base[key], value) if both_nested else value
    return merged


def section(config: Config, path: str) -> Any:
    """What stands at a path such as ``completion.gaps``."""
    value = config
    for key in path.split("."):
        value = value[key]
    return value


def at_path(path: str, value: object) -> Config:
    """The changes that set one value.

    >>> at_path("a.b", 1)
    {'a': {'b': 1}}
    """
    key, _, rest = path.partition(".")
    return {key: at_path(rest, value) if rest else value}
