"""What `emgtensor study` shows of runs that start no job, and what the command loads."""

import subprocess
import sys

import pytest
import yaml
from support import write_sheet

from emgtensor.cli.main import main

SESSION = "results/quick/sessions/simulated/1.npz"


@pytest.fixture
def study(tmp_path, capfd):
    """Runs the command. Returns its exit status, its output, and the lines of its standard error."""

    def study(*words, config=None):
        (tmp_path / "my.yaml").write_text(yaml.safe_dump(config or {"name": "quick"}))
        status = main(["study", "--config", str(tmp_path / "my.yaml"), "--dir", str(tmp_path), "--", *words])
        printed = capfd.readouterr()
        return status, printed.out, printed.err.splitlines()

    return study


def test_a_second_run_says_that_nothing_is_to_be_done(study):
    _, _, lines = study(SESSION)
    assert lines[:2] == ["Running 1 job ...", "1 of 1 jobs are done."]
    status, _, lines = study(SESSION)
    assert status == 0
    assert len(lines) <= 2
    assert lines[-1].startswith("Nothing to be done")


def test_a_dry_run_shows_snakemakes_summary_and_the_notes(study, tmp_path):
    config = {"sheet": write_sheet(tmp_path / "mine")}
    status, output, lines = study("results/own/sessions/own/P1.npz", "--dry-run", config=config)
    assert status == 0
    assert "Job stats" in output
    assert lines == ["note: The channels study is left out: it needs sheet.layout."]


def test_a_mistake_in_the_config_is_one_line(study):
    status, _, lines = study(config={"sead": 1})
    assert status == 1
    assert lines == ["error: In the config: unknown key 'sead'. Did you mean 'seed'?"]


def test_an_error_outside_any_job_is_shown(study):
    status, _, lines = study("absent")
    assert status == 1
    assert lines[-1].startswith("No rule to produce absent")


def test_unlocking_says_nothing_of_the_cache(study):
    status, _, lines = study("--unlock")
    assert status == 0
    assert not [line for line in lines if "caching" in line]


def test_plain_snakemake_does_not_know_the_plugin():
    process = subprocess.run([sys.executable, "-m", "snakemake", "--help"], capture_output=True, text=True, check=True)
    assert "logger-emgtensor" not in process.stdout


def test_the_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "emgtensor", "--help"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    modules = {line.rpartition("|")[2].strip() for line in lines}
    assert "emgtensor.cli.parser" in modules
    assert not modules & {"numpy", "scipy", "pandas", "matplotlib", "snakemake"}
