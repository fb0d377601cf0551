"""Checks of the arguments and config paths in every rule's ``call`` and ``using``, made before any job is planned.

A function receives only what its signature names, so a mistyped argument would otherwise be dropped in silence. Where
the job chooses the function, an argument is valid if any function of that family takes it. The family is found by
asking with a trial job for every registered method or data set, whichever of them the config runs.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any

from emgtensor.channels.registry import DETECTORS, REBUILDERS
from emgtensor.completion.registry import METHODS
from emgtensor.core.errors import InputError, suggest
from emgtensor.study.settings import Config
from emgtensor.study.synergies.registry import MODELS
from emgtensor.study.workflow.digest import parameters
from emgtensor.study.workflow.runs import Job, Run
from emgtensor.study.workflow.wiring import Rule, Setting, Using, Wiring

OPTIONS_OF_USING = ("settings",)
OPTIONS_OF_CALL = ("settings", "depends_on", "also_runs", "pinned")


def check_calls(wiring: Wiring, rules: Iterable[Rule]) -> None:
    """Raise InputError for the first rule with an argument that nothing takes, or a path that the config lacks."""
    for rule in rules:
        call = wiring.call_of(rule)
        if call is None:
            continue
        jobs = _trial_jobs(wiring.default, rule.wildcard_names)
        try:
            _check_alternatives([call], jobs, wiring.default.config, OPTIONS_OF_CALL)
        except InputError as error:
            raise InputError(f"In rule {rule.name}: {error}") from None


def _trial_jobs(run: Run, wildcard_names: Collection[str]) -> list[Job]:
    """A job for every value of the wildcard by which a rule may choose its function. It has no other wildcards.

    These jobs are never run. They only serve to ask the rule which functions it may call.
    """
    if "method" in wildcard_names:
        return [Job(run, {"method": name}) for name in METHODS | DETECTORS | REBUILDERS | MODELS]
    if "dataset" in wildcard_names:
        return [Job(run, {"dataset": name}) for name in run.config["catalog"]]
    return [Job(run, {})]


def _answers(function: Callable[[Job], Any], jobs: list[Job]) -> list[Any]:
    """What ``function`` returns for each of ``jobs``, leaving out those for which it raises.

    They are trial jobs, which have only the wildcard that chooses a method or data set.
    """
    answers = []
    for job in jobs:
        with suppress(Exception):  # The method is of another family, or the function needs a further wildcard.
            answers.append(function(job))
    return answers


def _calls_in(value: Any) -> list[Using]:
    """The ``using(...)`` that a value is, or those that it holds as a dict."""
    if isinstance(value, dict):
        return [call for item in value.values() for call in _calls_in(item)]
    return [value] if isinstance(value, Using) else []


def _check_alternatives(calls: list[Using], jobs: list[Job], config: Config, options: Collection[str]) -> None:
    """Check one call, or the calls among which the job chooses, and all that is nested in their arguments.

    Raises InputError for an argument that no function takes, or a path that the config lacks. ``jobs`` are trial jobs,
    one for each method or data set that may be chosen. ``options`` are the keywords of ``call`` or ``using``
    itself, to suggest for a mistyped name.
    """
    _check_argument_names(calls, jobs, options)
    values_by_name: dict[str, list[Any]] = defaultdict(list)
    for call in calls:
        if call.settings and not isinstance(_look_up(config, call.settings, f'settings="{call.settings}"'), dict):
            raise InputError(
                f'settings="{call.settings}" names one value. Name a part of the config, or use setting().'
            )
        for name, value in call.arguments.items():
            if value not in values_by_name[name]:
                values_by_name[name].append(value)
    for values in values_by_name.values():
        for value in values:
            _check_value(value, jobs, config)


def _check_value(value: Any, jobs: list[Job], config: Config) -> None:
    """Check an argument's value, if it is a ``setting``, a ``using``, or something that holds or returns them.

    A ``setting`` must name a path that the config has, and a ``using`` only arguments that its function takes, or
    InputError is raised. ``jobs`` are trial jobs, with which a value that is a function of the job is called.
    """
    if isinstance(value, Setting):
        _look_up(config, value.path, f'setting("{value.path}")')
    elif isinstance(value, Using):
        _check_alternatives([value], jobs, config, OPTIONS_OF_USING)
    elif isinstance(value, dict):
        for item in value.values():
            _check_value(item, jobs, config)
    elif callable(value):
        # Only a method brings functions of its own. Other functions of the job may be costly: some read files.
        method_jobs = [job for job in jobs if "method" in job.wildcards]
        calls = [call for answer in _answers(value, method_jobs) for call in _calls_in(answer)]
        _check_alternatives(calls, jobs, config, OPTIONS_OF_USING)


def _family(calls: list[Using], jobs: list[Job]) -> list[str]:
    """Every ``"module:function"`` that the calls name, or choose for any of the trial ``jobs``, once each."""
    functions: list[str] = []
    for call in calls:
        functions += _answers(call.function, jobs) if callable(call.function) else [call.function]
    return list(dict.fromkeys(functions))


def _check_argument_names(calls: list[Using], jobs: list[Job], options: Collection[str]) -> None:
    """Raise InputError for an argument that no function of the calls takes. It may be a mistyped one of ``options``."""
    names = [name for call in calls for name in call.arguments]
    functions = _family(calls, jobs) if names else []
    if not functions:  # There is no argument to check, or no trial job showed which function is called.
        return
    valid_names = dict.fromkeys(name for function in functions for name in parameters(function))
    for name in names:
        if name in valid_names:
            continue
        hint = suggest(name, [*valid_names, *options])
        if len(functions) == 1:
            raise InputError(f"{functions[0]} takes no argument {name!r}. {hint}")
        family = f"{functions[0]} and {len(functions) - 1} more"
        raise InputError(f"none of the functions that it may call ({family}) takes an argument {name!r}. {hint}")


def _look_up(config: Config, path: str, as_written: str) -> Any:
    """The value at a path of the config. Raises InputError, which quotes ``as_written``, if there is none."""
    keys = path.split(".")
    if keys[:2] == ["catalog", "own"] and "own" not in config["catalog"]:
        return {}  # Only a sample sheet adds this data set.
    value = config
    for depth, key in enumerate(keys):
        parent = ".".join(keys[:depth]) or "the config"
        if not isinstance(value, dict):
            raise InputError(f"{as_written}: {parent} is one value, and has no key {key!r}.")
        if key not in value:
            raise InputError(f"{as_written}: {parent} has no key {key!r}. {suggest(key, value)}")
        value = value[key]
    return value
