"""Installing, conda, and a real Slurm: `make test-slow`."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from support import ROOT, TARGET, TINY, Workflow, scores

from emgtensor.study.regression import compare

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_outside_the_checkout(source, tmp_path):
    def run(*words):
        subprocess.run(words, cwd=tmp_path, check=True)

    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
        (package,) = tmp_path.glob("dist/*.whl")
    run(sys.executable, "-m", "venv", "my env")
    run("my env/bin/python", "-m", "pip", "install", "--quiet", package)
    (tmp_path / "tiny.yaml").write_text(yaml.safe_dump(TINY))
    run("my env/bin/emgtensor", "study", "--config", "tiny.yaml", "--dir", "run", "--", TARGET)
    run("my env/bin/emgtensor", "example", ".")
    run(
        "my env/bin/emgtensor",
        "repair",
        "simulated-grid.csv",
        "--layout",
        "layout.csv",
        "-o",
        "a.edf",
        "--report",
        "a.html",
    )
    assert "completion-10" in (tmp_path / "run" / TARGET).read_text()
    assert "mains" in (tmp_path / "a.html").read_text()


@pytest.fixture
def slurm(tmp_path_factory):
    if os.geteuid() or not all(map(shutil.which, ["slurmctld", "slurmd", "munged"])):
        pytest.skip("needs root, and Debian's slurm-wlm and munge")
    folder = tmp_path_factory.mktemp("slurm")
    script = ROOT / "tests/workflow/one_node_slurm.sh"
    try:
        subprocess.run([script, "start", folder], check=True)
        yield folder
    finally:
        subprocess.run([script, "stop", folder], check=True)


def test_slurm_gives_the_numbers_of_a_local_run(slurm, tmp_path):
    local = Workflow(tmp_path / "local", TINY)
    cluster = Workflow(tmp_path / "cluster", TINY)
    target = "results/tiny/completion/tables/emg.csv"
    local.run(target)
    profile = ["--profile", ROOT / "workflow/profiles/slurm", "--slurm-init-seconds-before-status-checks", "2"]
    profile += ["--slurm-status-command", "squeue"]  # This Slurm keeps no accounts for sacct to read.
    output = cluster.run(target, *profile, PATH=f"{slurm}/bin{os.pathsep}{os.environ['PATH']}").stdout
    assert scores(cluster) == scores(local)
    assert 0 < output.count("has been submitted with SLURM jobid") < 11, "the eleven jobs go in groups"


def test_the_lowest_releases_that_the_package_allows(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lowest = [text.split(",")[0].replace(">=", "==") for text in project["dependencies"]]
    python = tmp_path / "env/bin/python"
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    testing = ["pytest-xdist", "hypothesis", "mne", "pyedflib", "ezc3d", "openpyxl"]
    subprocess.run([python, "-m", "pip", "install", "--quiet", *lowest, *testing, ROOT], check=True)
    tests = [ROOT / "tests" / name for name in ("io", "tools", "released/test_files.py")]
    subprocess.run([python, "-m", "pytest", "-q", "-W", "ignore", "-p", "no:cacheprovider", *tests], check=True)
    subprocess.run([python, "-m", "emgtensor", "study", "--dir", tmp_path / "run"], check=True)


@pytest.mark.skipif(not shutil.which("conda"), reason="needs conda")
def test_jobs_run_in_the_conda_environment(finished, tmp_path):
    workflow = Workflow(tmp_path, TINY)
    workflow.run("--sdm", "conda")
    plain_record, conda_record = (
        json.loads((run.results / "run.json").read_text())["rows"][0] for run in (finished, workflow)
    )
    assert conda_record["versions"] != plain_record["versions"]
    assert not compare(workflow.results, finished.results)
