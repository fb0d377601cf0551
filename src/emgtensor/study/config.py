"""Checks of the workflow's config, made before any job starts."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from jsonschema.validators import extend

from emgtensor.channels.registry import DETECTORS, REBUILDERS
from emgtensor.completion.registry import METHODS
from emgtensor.core.errors import InputError, suggest
from emgtensor.study.channels.labels import read_labels
from emgtensor.study.datasets.catalog import catalog, expand_subjects
from emgtensor.study.locations import WORKFLOW
from emgtensor.study.settings import PARTS_WITH_SUBJECTS, Config, at_path, deep_merge, defaults, section
from emgtensor.study.synergies.registry import MODELS
from emgtensor.study.workflow.readings import all_readings

REGISTRIES: dict[str, Collection[str]] = {
    "completion": METHODS,
    "detectors": DETECTORS,
    "rebuilders": REBUILDERS,
    "synergies": MODELS,
    "readings": ["all", *all_readings()],
}
FOR_ALL_DATA = ("subjects", "synthetic", "planted", "full_task", "labels")  # No data set can have its own.


def schema() -> dict[str, Any]:
    """The JSON Schema that the workflow's config must satisfy."""
    return yaml.safe_load((WORKFLOW / "schemas" / "config.schema.yaml").read_text(encoding="utf-8"))


def _check_registered(_: Any, registry: str, value: Any, __: Any) -> Iterator[ValidationError]:
    """For the schema's own keyword ``registry``: yield an error unless ``value`` is a name in ``REGISTRIES[registry]``.

    jsonschema also passes the validator and the schema, which are not needed.
    """
    if value not in list(REGISTRIES[registry]):
        what = "reading" if registry == "readings" else "method"
        yield ValidationError(f"unknown {what} {value!r}. {suggest(value, REGISTRIES[registry])}")


def _explain(error: Any) -> str:
    """A violation of the schema in plain words, with a remedy."""
    value = error.instance
    rule = error.schema
    if error.validator == "additionalProperties":
        key = next(key for key in value if key not in rule["properties"])
        return f"unknown key {key!r}. {suggest(key, rule['properties'])}"
    if error.validator == "enum":
        return f"unknown value {value!r}. {suggest(value, rule['enum'])}"
    if error.validator in ("minimum", "maximum"):
        span = f"from {rule['minimum']} to {rule['maximum']}" if "maximum" in rule else f"of {rule['minimum']} or more"
        return f"{value} is out of range. Use a value {span}."
    if error.validator == "registry":
        return error.message
    return f"{error.message}. {rule.get('description', 'See config/README.md.')}"


def _validate(validator: Any, settings: Config, source: str) -> None:
    """Raise InputError for the first violation of the schema. An unknown key comes first: it may cause the rest."""
    errors = sorted(validator.iter_errors(settings), key=lambda error: error.validator != "additionalProperties")
    if errors:
        path = ".".join(part for part in errors[0].absolute_path if isinstance(part, str))
        place = f"{source} at {path}" if path else source
        raise InputError(f"In {place}: {_explain(errors[0])}")


def _check_per_dataset(settings: Config, where: str) -> None:
    """Refuse, at any depth of one data set's settings, a key that holds for all data sets."""
    for key, value in settings.items():
        if key in FOR_ALL_DATA:
            raise InputError(f"In the config at {where}: {key!r} holds for all data sets. Set it in the study itself.")
        if isinstance(value, dict):
            _check_per_dataset(value, f"{where}.{key}")


def _checked_subjects(config: Config, part: str, study: str) -> list[str]:
    """The subjects of one part of the config, spelt out. Their data sets must suit ``study``.

    ``part`` is a dotted path such as ``completion.gaps``. Each subject is ``<data set>/<name>``, such as ``3dc/2``.
    """
    datasets = config["catalog"]
    try:
        subjects = expand_subjects(section(config, part)["subjects"], datasets)
        for dataset in {subject.split("/")[0] for subject in subjects}:
            if study not in datasets[dataset]["studies"]:
                suitable = [name for name, entry in datasets.items() if study in entry["studies"]]
                raise InputError(f"{dataset!r} does not suit this study. Choose from: {', '.join(suitable)}.")
    except InputError as error:
        raise InputError(f"In the config at {part}.subjects: {error}") from None
    return subjects


def _locate(name: str, folders: Sequence[Path]) -> Path:
    """The file in the first of ``folders`` that has it, or else in the working folder."""
    places = [folder / Path(name).expanduser() for folder in (*folders, Path())]
    return next((place for place in places if place.exists()), Path(name))


def check(user_config: Config, folders: Sequence[Path] = ()) -> Config:
    """``user_config`` over the defaults, with subjects spelt out and data sets under ``catalog``. Raises InputError.

    Files that it names are looked for in ``folders``, those of the config files, and then in the working folder.
    """
    config = deep_merge(defaults(), user_config)
    validator = extend(Draft202012Validator, {"registry": _check_registered})(schema())
    _validate(validator, config, "the config")
    for name, reading in all_readings().items():
        _validate(validator, {reading.study: reading.changes}, f"the reading {name} of config/readings.yaml")
    for name, entry in catalog().items():
        _validate(validator, entry.get("settings", {}), f"the settings of {name} in config/datasets.yaml")
    config["catalog"] = catalog()
    if config["sheet"]["file"]:
        from emgtensor.study.sheet import adopt_sheet  # Brings the readers, which other runs never need.

        layout = config["sheet"]["layout"] and _locate(config["sheet"]["layout"], folders)
        config = adopt_sheet(config, _locate(config["sheet"]["file"], folders), layout)
    for name, dataset_settings in config["datasets"].items():
        if name not in config["catalog"]:
            raise InputError(
                f"In the config at datasets: unknown data set {name!r}. {suggest(name, config['catalog'])}"
            )
        _check_per_dataset(dataset_settings, f"datasets.{name}")
    for part, study in PARTS_WITH_SUBJECTS.items():
        config = deep_merge(config, at_path(f"{part}.subjects", _checked_subjects(config, part, study)))
    channels = config["channels"]
    # The channels that a person rated as poor, by subject and array.
    rated = read_labels(_locate(channels["labels"], folders), channels["subjects"]) if channels["labels"] else {}
    return deep_merge(config, {"channels": {"rated": rated}})
