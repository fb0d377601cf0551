import copy
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from snakemake.utils import update_config
from support import ROOT

from emgtensor.core.errors import InputError
from emgtensor.study.config import check, schema

DEFAULTS = yaml.safe_load((ROOT / "config/config.yaml").read_text())


def merged(changes):
    config = copy.deepcopy(DEFAULTS)
    update_config(config, changes)
    return check(config)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sead": 1}, "unknown key 'sead'. Did you mean 'seed'"),
        ({"completion": {"synthetic": {"drawz": 1}}}, "completion.synthetic: .* Did you mean 'draws'"),
        ({"completion": {"methods": ["cp-wopt"]}}, "Did you mean 'cp_wopt'"),
        ({"completion": {"subjects": ["3dc/1"]}}, "unknown subject '3dc/1'. Choose from: 3dc/2"),
        ({"completion": {"subjects": ["3cd"]}}, "Did you mean '3dc'"),
        ({"completion": {"scattered": [100]}}, "100 is out of range. Use a value from 1 to 99"),
        ({"studies": ["completon"]}, "Did you mean 'completion'"),
        ({"name": "reference"}, "not 'reference'"),
        ({"version": 2}, "upgrade"),
        ({"datasets": {"3cd": {}}}, "Did you mean '3dc'"),
        ({"datasets": {"3dc": {"gestures": {"trainig": 3}}}}, "datasets.3dc.gestures: .* Did you mean 'training'"),
        ({"datasets": {"3dc": {"gestures": {"subjects": ["3dc/2"]}}}}, "holds for all data sets"),
    ],
)
def test_mistakes_get_one_message_with_a_way_out(changes, message):
    with pytest.raises(InputError, match=message):
        merged(changes)


def test_paper_config_has_ten_subjects_of_each_data_set():
    assert len(merged(yaml.safe_load((ROOT / "config/paper.yaml").read_text()))["completion"]["subjects"]) == 20


def keys(node):
    for name, child in node.get("properties", {}).items():
        yield name
        yield from keys(child)


def test_every_option_is_documented_and_used():
    manual = (ROOT / "config/README.md").read_text()
    code = "".join(path.read_text() for path in [*ROOT.glob("workflow/**/*.smk"), *ROOT.glob("src/**/*.py")])
    for key in keys(schema()):
        assert re.search(rf"[`.]{key}[`.]", manual), f"{key} is not in config/README.md"
        assert re.search(rf"\b{key}\b", code), f"nothing reads {key}"


def test_the_three_lists_of_dependencies_are_in_step():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {re.sub(r"-(minimal|base)", "", line) for line in conda[:-1] + conda[-1]["pip"]}
    assert listed == {*project["dependencies"], f"python{project['requires-python']}"}
    lines = (ROOT / "requirements.txt").read_text().splitlines()[1:]
    pinned = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    for text in [
        *project["dependencies"],
        *(line for extra in project["optional-dependencies"].values() for line in extra),
    ]:
        requirement = Requirement(text)
        assert requirement.name == "pip" or pinned[canonicalize_name(requirement.name)] in requirement.specifier
