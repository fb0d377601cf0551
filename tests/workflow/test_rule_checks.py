"""A mistyped argument or config path in a rule stops a dry run, with one line that names it."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import Workflow, copy_project

from emgtensor.core.errors import InputError
from emgtensor.study.channels import conditions as channels
from emgtensor.study.completion import conditions as completion
from emgtensor.study.config import check
from emgtensor.study.rule_checks import check_calls
from emgtensor.study.workflow.wiring import Wiring, setting, using

EXPERIMENT = "study.completion.experiments:complete_emg"
LINEAR = "completion.baselines:linear_interpolation"
MISTYPED_RULE = """

rule never_needed:
    output:
        "never_needed.json",
    params:
        **call("study.completion.experiments:complete_emg", method=using("completion.by_nmf:complete", rnak=2)),
    shell:
        RUN
"""
MESSAGE = "completion.by_nmf:complete takes no argument 'rnak'. Did you mean 'rank'?"


@pytest.fixture(scope="module")
def wiring():
    """Of a config whose one completion method takes no rank."""
    return Wiring(check({"completion": {"methods": ["linear"]}}))


def check_rule(wiring, function, arguments, wildcards=("method",)):
    rule = SimpleNamespace(name="mine", wildcard_names=wildcards, params=wiring.call(function, **arguments))
    check_calls(wiring, [rule])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"metod": 1}, f"{EXPERIMENT} takes no argument 'metod'. Did you mean 'method'"),
        ({"setings": "completion"}, "no argument 'setings'. Did you mean 'settings'"),
        ({"method": using(LINEAR, rank=2)}, f"{LINEAR} takes no argument 'rank'"),
        ({"method": {"role": using(LINEAR, rank=2)}}, f"{LINEAR} takes no argument 'rank'"),
        ({"method": using(completion.method_function, rnak=2)}, "none of the functions .* 'rnak'. Did you mean 'rank'"),
        ({"method": using(channels.rebuilder_function, starts=2)}, "none of the functions .*channels.* 'starts'"),
        ({"method": lambda job: channels.detector_functions(job, bordres=True)}, "'bordres'. Did you mean 'borders'"),
        ({"settings": "completon"}, "settings=\"completon\": the config has no key .* Did you mean 'completion'"),
        ({"settings": "completion.rank"}, "names one value"),
        ({"method": using(LINEAR, settings="completion.gap")}, "completion has no key 'gap'. Did you mean 'gaps'"),
        ({"method": setting("completion.rnak")}, r"setting\(\"completion.rnak\"\): .* Did you mean 'rank'"),
        ({"method": using(completion.method_function, rank=setting("seed.rank"))}, "seed is one value"),
    ],
)
def test_a_mistake_names_the_rule_and_the_nearest_name(wiring, arguments, message):
    with pytest.raises(InputError, match=f"^In rule mine: .*{message}"):
        check_rule(wiring, EXPERIMENT, arguments)


def test_loaders_are_a_family_too(wiring):
    with pytest.raises(InputError, match="takes an argument 'rnak'"):
        check_rule(wiring, lambda job: job.entry["loader"], {"rnak": 2}, ["dataset"])


def test_an_argument_is_valid_if_a_method_that_does_not_run_takes_it(wiring):
    check_rule(wiring, EXPERIMENT, {"method": using(completion.method_function, rank=5)})


@pytest.fixture(scope="module")
def mistyped_project(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("mistyped"))
    with (project / "workflow/rules/completion.smk").open("a", encoding="utf-8") as file:
        file.write(MISTYPED_RULE)
    return project


def test_a_dry_run_fails_although_the_rule_has_no_job(mistyped_project, tmp_path):
    process = Workflow(tmp_path, {"name": "quick"}, mistyped_project).run("-n", check=False)
    assert process.returncode == 1
    assert f"error: In rule never_needed: {MESSAGE}" in process.stdout
    assert "Traceback" not in process.stdout


def test_a_dry_run_of_a_module_fails(mistyped_project, tmp_path):
    snakefile = str(mistyped_project / "workflow/Snakefile")
    lines = ["module emg:", f"    snakefile: {snakefile!r}", "    config: {}", "    prefix: 'inner'"]
    (tmp_path / "Snakefile").write_text("\n".join([*lines, "use rule * from emg as emg_*", ""]))
    command = [sys.executable, "-m", "snakemake", "-n", "emg_all"]
    environment = os.environ | {"PYTHONPATH": str(mistyped_project / "src")}
    process = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert process.returncode == 1
    assert f"error: In rule emg_never_needed: {MESSAGE}" in process.stderr
    assert "Traceback" not in process.stderr
