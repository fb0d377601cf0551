"""The words in which a rule names its inputs, its function and its settings."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from string import Formatter
from typing import Any, TypeAlias

from snakemake.io import expand

from emgtensor.study.settings import Config, section
from emgtensor.study.workflow.digest import code_digest, parameters
from emgtensor.study.workflow.runs import Job, Run, runs_of

Wildcards: TypeAlias = Any  # Snakemake's object, or a dict; both have ``items``.
Rule: TypeAlias = Any  # An attribute of Snakemake's ``rules``.
FunctionName: TypeAlias = str | Callable[[Job], str]
Conditions: TypeAlias = Callable[[Job], Iterable[Mapping[str, object]]]
RUN_WILDCARDS = ("run", "reading")


@dataclass(frozen=True)
class Using:
    """A function as a rule names it, with the part of the config and the arguments that the rule offers it."""

    function: FunctionName
    settings: str | None
    arguments: Mapping[str, Any]


@dataclass(frozen=True)
class Setting:
    """A function of a job that returns the value at one path of its config."""

    path: str

    def __call__(self, job: Job) -> Any:
        return section(job.settings, self.path)


def using(function: FunctionName, settings: str | None = None, **arguments: Any) -> Using:
    """An argument that is itself a function, such as a method. It arrives with its own settings bound.

    ``function`` is ``"package.module:function"``, or a function of the job that gives that. ``settings`` names a part
    of the config, such as ``"completion"``, whose values it may take beside ``arguments``.
    """
    return Using(function, settings, arguments)


def setting(path: str) -> Setting:
    """A rule's argument that is the config's value at a dotted ``path``, for where the two have different names."""
    return Setting(path)


def _offered_settings(job: Job, path: str | None) -> Config:
    """The settings that a function may take as arguments: the seed, and those of the config's part at ``path``.

    Nested parts are left out, but for the entries of ``readings``: the choices made where a paper is unclear.
    """
    part = section(job.settings, path) if path else {}
    values = {key: value for key, value in part.items() if not isinstance(value, dict)}
    return {"seed": job.settings["seed"]} | values | part.get("readings", {})


def _bind(call: Using, job: Job, wildcard_values: Config, functions: list[str]) -> Config:
    """A function's name and the arguments that it takes. It and its nested functions are appended to ``functions``.

    The result can be written as JSON, which ``job._as_function`` turns into the bound function. Where names clash, the
    rule's own arguments prevail over wildcards, and those over the config. What the signature does not name is dropped.
    """

    def value_of(argument: Any) -> Any:
        """The argument as JSON can hold it: a function of the job is called, and a ``using`` is bound."""
        value = argument(job) if callable(argument) else argument
        if isinstance(value, Using):
            return _bind(value, job, {}, functions)
        if isinstance(value, dict):
            return {key: value_of(item) for key, item in value.items()}
        return value

    function = value_of(call.function)
    functions.append(function)
    offered = _offered_settings(job, call.settings) | wildcard_values | dict(call.arguments)
    arguments = {name: value_of(offered[name]) for name in parameters(function) if name in offered}
    return {"__function__": function, "arguments": arguments}


def _count_inputs(wildcards: Wildcards, input: Any) -> str:
    """How the flat list of input files divides: for each name, its number of files, or null for a single one."""
    return json.dumps({name: None if isinstance(files, str) else len(files) for name, files in input.items()})


class Wiring:
    """The runs of one config, and the functions through which rules reach them."""

    def __init__(self, config: Config) -> None:
        self.runs = runs_of(config)
        self.default = self.runs[config["name"]]
        self._output_paths: dict[object, str] = {}
        self._calls: dict[object, Using] = {}  # By the function that is a rule's ``params.job``.

    def job(self, wildcards: Wildcards) -> Job:
        """The job with these wildcards. A rule with no wildcard for the run belongs to the default run.

        A run is one pass through the studies. The wildcard ``run`` or ``reading`` names it.
        """
        values = dict(wildcards.items())
        run_names = [values.pop(key) for key in RUN_WILDCARDS if key in values]
        run = self.runs[run_names[0]] if run_names else self.default
        return Job(run, values)

    def of_job(self, function: Callable[[Job], Any]) -> Callable[[Wildcards], Any]:
        """A function of a job, in the form that Snakemake calls."""
        return lambda wildcards: function(self.job(wildcards))

    def call(
        self,
        function: FunctionName,
        settings: str | None = None,
        depends_on: Callable[[Job], object] | None = None,
        also_runs: Callable[[Job], list[str]] | None = None,
        pinned: bool = False,
        **arguments: Any,
    ) -> dict[str, Callable[..., str]]:
        """The params of a rule that calls ``function``, which is ``"package.module:function"``.

        The function receives what its signature names: the rule's inputs and wildcards, ``labels``, ``seed``, values
        from the part of the config that ``settings`` names, and ``arguments``. These and a digest of its code are the
        job's identity: Snakemake reruns the job when they change, and its shared cache hashes them.

        Args:
            function: The function, or a function of the job that names it.
            settings: A part of the config, such as ``"completion"``; its ``readings`` are included.
            depends_on: Whatever else identifies the job, such as the checksums of files that no rule makes.
            also_runs: Modules that the function imports by name.
            pinned: Checksums fix the output, so the code is no part of the identity.
            arguments: Values, functions of the job, or ``using(...)``. ``rule_checks`` refuses one that nothing takes.
        """
        call = Using(function, settings, arguments)

        @cache  # Snakemake asks again for every waiting job, each time that it schedules one.
        def identity(wildcard_items: tuple[tuple[str, str], ...]) -> str:
            """As JSON: the function with its arguments, the digest of its code, and what else it depends on."""
            job = self.job(dict(wildcard_items))
            functions = ["study.workflow.job"]
            if also_runs:
                functions += also_runs(job)
            wildcard_values = {name: job[name] for name in job.wildcards} | {"labels": job.labels}
            bound_call = _bind(call, job, wildcard_values, functions)
            code = None if pinned else code_digest(*functions)
            dependencies = depends_on(job) if depends_on else None
            return json.dumps({"call": bound_call, "code": code, "depends_on": dependencies})

        def job_param(wildcards: Wildcards) -> str:
            """The rule's ``params.job``: the job's identity as JSON, with the wildcards made hashable for the cache."""
            return identity(tuple(wildcards.items()))

        self._calls[job_param] = call
        return {"job": job_param, "inputs": _count_inputs}

    def call_of(self, rule: Rule) -> Using | None:
        """What a rule passed to ``call``, or None if its params come from elsewhere."""
        job_param = rule.params.get("job")
        return self._calls.get(job_param) if callable(job_param) else None

    def made_by(self, rule: Rule, each: Conditions | None = None, **fixed: str) -> Callable[[Wildcards], Any]:
        """An input: the output of ``rule`` for this job's wildcards, or a list with one for ``each`` condition.

        A condition is a mapping of further wildcards, and ``each`` gives them for a job. ``fixed`` sets wildcards
        outright. ``rule`` may be a dict with a rule for each method. Where a reading (another interpretation of a
        paper) leaves that job alone, the file is the one that a parent run, such as the default one, makes.
        """

        def files(wildcards: Wildcards) -> Any:
            job = self.job(wildcards)
            values = {"dataset": job.data, **job.wildcards, **fixed}
            if each is None:
                return self._output(rule, job.run, values)
            return [self._output(rule, job.run, {**values, **condition}) for condition in each(job)]

        return files

    def _output(self, rule: Rule, run: Run, values: Mapping[str, object]) -> str:
        """The path of the rule's first output, with its wildcards filled from ``values``.

        It lies in the folder of ``run``, or of a parent run that has the very same job. A dict of rules is chosen from
        by ``values["method"]``.
        """
        if isinstance(rule, dict):
            rule = rule[values["method"]]
        pattern = rule.output[0]
        names = [name for _, name, _, _ in Formatter().parse(pattern) if name and name != "run"]
        wildcards = {name: str(values[name]) for name in names}
        key = (str(pattern), run.name, *wildcards.values())
        if key not in self._output_paths:
            owner = _owning_run(rule, run, wildcards)
            (self._output_paths[key],) = expand(pattern, run=owner.name, **wildcards)
        return self._output_paths[key]


def _owning_run(rule: Rule, run: Run, wildcards: dict[str, str]) -> Run:
    """The first parent of ``run`` that has the very same job, or else ``run`` itself.

    A run is one pass through the studies. One under another interpretation of a paper has parents, the runs with the
    default interpretation, and reuses their results where function, settings and inputs are the same.
    """
    for parent in run.parents:
        if _identity(rule, parent, wildcards) == _identity(rule, run, wildcards):
            return parent
    return run


def _identity(rule: Rule, run: Run, wildcards: dict[str, str]) -> list[object]:
    """What makes the rule's job in this run the same as another: its function and settings as JSON, and its inputs."""
    wildcards = wildcards | {"run": run.name}
    inputs = [item(wildcards) if callable(item) else str(item).format(**wildcards) for item in rule.input]
    return [rule.params.job(wildcards), *inputs]
