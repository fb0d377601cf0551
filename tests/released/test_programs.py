"""What was written against a release still runs."""

import inspect
import json
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
import yaml
from support import RELEASES, Workflow, follow_the_page_on_extending, run_documented_commands

import emgtensor as et
from emgtensor.cli.main import main

HERE = Path(__file__).parent


def program(release, name):
    return (HERE / release / "programs" / name).read_text(encoding="utf-8")


def entries_of_every_release(name):
    return [entry for release in RELEASES for entry in json.loads(program(release, name)).items()]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("release", RELEASES)
def test_the_documented_commands_and_python_examples(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_documented_commands(program(release, "commands.txt"), monkeypatch)
    names = {}
    exec(program(release, "python.txt"), names)
    assert names["found"].bad == [5, 18, 27]
    assert set(names["movements"]) == {"open hand"}
    if (HERE / release / "programs/attributes.json").exists():
        for result, attributes in json.loads(program(release, "attributes.json")).items():
            assert set(attributes) <= set(dir(eval(result, names))), result


def test_the_released_page_on_extending_can_still_be_followed(tmp_path):
    project = follow_the_page_on_extending(program("ac50d95", "extending.txt"), tmp_path)
    table = pd.read_csv(project / "results/toy/completion/tables/emg.csv")
    assert set(table["method"]) == {"mean", "quantile"}
    assert set(table["data"]) == {"toy", "simulated"}


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("arrays", "Array"),
        ("completion.result", "Completion"),
        ("session", "Session"),
        ("session", "Trial"),
        ("completion.registry", "METHODS"),
        ("channels.registry", "DETECTORS"),
        ("channels.registry", "REBUILDERS"),
        ("study.synergies.registry", "MODELS"),
        ("study.names", "METHODS"),
        ("errors", "InputError"),
        ("layout", "Layout"),
        ("recording", "Recording"),
    ],
)
def test_released_imports(module, name):
    assert hasattr(import_module(f"emgtensor.{module}"), name)


@pytest.mark.parametrize(("name", "released"), entries_of_every_release("arguments.json"))
def test_arguments_keep_their_names_and_places(name, released):
    """A star marks an argument that was given by keyword only."""
    signature = inspect.signature(attrgetter(name.removeprefix("et."))(et))
    placed = [argument for argument in released if not argument.endswith("*")]
    assert list(signature.parameters)[: len(placed)] == placed
    signature.bind(*placed, **{argument.rstrip("*"): None for argument in released[len(placed) :]})


@pytest.mark.parametrize(("command", "flags"), entries_of_every_release("flags.json"))
def test_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize("name", ["paper", "original", "fingers"])
@pytest.mark.parametrize("release", RELEASES)
def test_configs(release, name, tmp_path):
    config = yaml.safe_load((HERE / release / f"configs/{name}.yaml").read_text())
    study = config.get("studies", ["synergies"])[-1]
    assert f"{study}/verdicts.json" in Workflow(tmp_path, config).planned(study)


@pytest.mark.parametrize("release", RELEASES)
def test_targets_and_readings(release, tmp_path):
    config = yaml.safe_load((HERE / release / "configs/config.yaml").read_text())
    config["alternatives"]["readings"] = program(release, "readings.txt").split()
    targets = program(release, "targets.txt").split()
    planned = Workflow(tmp_path, config).planned(*targets)
    assert {name.removeprefix("results/quick/") for name in targets if "/" in name} <= planned
