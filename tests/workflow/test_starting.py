"""How jobs start, and the ways in which the workflow can be started."""

import os
import shutil
import signal
import stat
import subprocess
import sys
import time

import psutil
import pytest
import yaml
from support import ROOT, TINY, Workflow, processes_in, scores

pytestmark = pytest.mark.xdist_group("workflow")
TABLE = "results/tiny/completion/tables/emg.csv"
ENDLESS = TINY | {"completion": TINY["completion"] | {"readings": {"starts": 10**6}}}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def study(folder, config, *words):
    (folder / "my.yaml").write_text(yaml.safe_dump(config))
    return [sys.executable, "-m", "emgtensor", "study", "--config", "my.yaml", "--cores", "2", *words]


def test_jobs_give_the_same_numbers_without_the_server(finished, tmp_path):
    """No socket can have so long a path."""
    (temporary := tmp_path / ("long" * 30)).mkdir()
    workflow = Workflow(tmp_path / "run", TINY)
    workflow.run(TABLE, TMPDIR=str(temporary))
    assert scores(workflow) == scores(finished)
    assert not list(temporary.glob("emgtensor-*"))


def test_a_run_leaves_no_process(finished):
    assert not processes_in(finished.folder)


@pytest.mark.skipif(sys.platform != "linux", reason="the server runs on Linux only")
def test_the_server_is_private_and_ends_with_a_killed_snakemake(tmp_path, tmp_path_factory):
    temporary = tmp_path_factory.mktemp("t")
    command = Workflow(tmp_path, ENDLESS).command(TABLE)
    running = subprocess.Popen(command, stderr=subprocess.DEVNULL, env=os.environ | {"TMPDIR": str(temporary)})
    try:
        wait_for_endless_jobs(running)
        (folder,) = temporary.glob("emgtensor-*")
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        assert not any(map(sockets_of, psutil.Process(running.pid).children(True)))
    finally:
        running.kill()
        running.wait()
    wait_for(lambda: not processes_in(tmp_path) and not folder.exists())


def is_served_nmf(process):
    try:
        is_client = any(word.endswith("client.py") for word in process.cmdline())
        is_nmf = any("/scores/nmf/" in file.path for file in process.open_files())
        return is_client and is_nmf and bool(process.net_connections("unix")) and process.status() == "sleeping"
    except psutil.Error:
        return False


def wait_for_endless_jobs(running):
    """Until both cores hold one, so that no other job is just starting."""
    wait_for(lambda: sum(map(is_served_nmf, psutil.Process(running.pid).children(True))) == 2)


def sockets_of(process):
    try:
        return process.net_connections("inet")
    except psutil.Error:
        return []


def test_the_command_shows_a_few_lines_and_ends_with_the_report(tmp_path):
    process = subprocess.run(study(tmp_path, TINY), cwd=tmp_path, capture_output=True, text=True, check=True)
    counts, report = process.stdout.splitlines()
    assert counts.startswith("Of 10 claims: ")
    assert report == "Report: results/tiny/report.html"
    *progress, log = process.stderr.splitlines()
    assert 2 < len(progress) < 15
    assert "rule emg_tensor" in (tmp_path / log.removeprefix("Full log: ")).read_text()


def test_a_failure_shows_the_job_the_cause_and_the_log(tmp_path):
    config = TINY | {"completion": TINY["completion"] | {"samples": 10**6, "subjects": ["simulated/1"]}}
    process = subprocess.run(study(tmp_path, config), cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == 1
    assert len(process.stderr.splitlines()) < 12
    assert not process.stdout
    assert "Failed: rule emg_tensor, making results/tiny/completion/tensors/simulated/1.npz" in process.stderr
    assert "Ask for fewer" in process.stderr
    assert "Log: logs/tiny/completion/tensors/simulated/1.log" in process.stderr


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["from a terminal", "to the command alone"])
def test_ctrl_c_gives_one_line_and_a_rerun_goes_on(finished, tmp_path, send):
    options = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True}
    running = subprocess.Popen(study(tmp_path, ENDLESS, "--", TABLE), start_new_session=True, **options)
    try:
        wait_for_endless_jobs(running)
        send(running.pid, signal.SIGINT)
        lines = [line for line in running.communicate(timeout=60)[1].splitlines() if " jobs " not in line[:16]]
    finally:
        if running.poll() is None:
            os.killpg(running.pid, signal.SIGKILL)
    assert running.returncode == 130
    assert len(lines) == 1
    assert lines[0].startswith("Interrupted.")
    assert not processes_in(tmp_path)
    times = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/tiny/sessions/*/*.npz")}
    subprocess.run(study(tmp_path, TINY, "--", TABLE), check=True, **options)
    assert scores(Workflow(tmp_path, TINY)) == scores(finished)
    assert times
    assert all(path.stat().st_mtime_ns == modified for path, modified in times.items())


@pytest.mark.parametrize("prefix", ["", "inner"])
def test_the_workflow_runs_as_a_module(finished, tmp_path, prefix):
    config = TINY | {"alternatives": {"readings": ["restored"]}} if prefix else TINY
    lines = ["module emg:", f"    snakefile: {str(ROOT / 'workflow/Snakefile')!r}", f"    config: {config!r}"]
    if prefix:
        lines.append(f"    prefix: {prefix!r}")
    lines.append("use rule * from emg as emg_*")
    (tmp_path / "Snakefile").write_text("\n".join(lines) + "\n")
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--scheduler", "greedy", "emg_all"]
    process = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert not process.returncode, process.stderr[-3000:]
    assert scores(Workflow(tmp_path / prefix, TINY)) == scores(finished)


def test_under_conda_jobs_use_the_environments_python(tmp_path):
    """The environment is a folder whose `python` leaves a mark. A slow test uses conda itself."""
    code = "from emgtensor.study.workflow.launch import *; prepare_jobs(True); subprocess.run(sys.argv[1], shell=True)"
    (tmp_path / "python").write_text(f'#!/bin/sh\necho from the environment\nexec "{sys.executable}" -V\n')
    (tmp_path / "python").chmod(0o755)
    command = 'test -z "$EMGTENSOR_SERVER" && "$EMGTENSOR_PYTHON"'
    process = subprocess.run([sys.executable, "-c", code, command], env={"PATH": str(tmp_path)}, capture_output=True)
    assert process.stdout.startswith(b"from the environment")


def test_a_read_only_install_with_no_home(finished, tmp_path):
    """Permissions do not bind root, so files stand where the caches' folders would go."""
    shutil.copytree(finished.root, tmp_path / "install", ignore=shutil.ignore_patterns("__pycache__"))
    for package in (tmp_path / "install/src").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "NUMBA_"))}
    environment = variables | {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path / "install/src")}
    process = subprocess.run(
        study(tmp_path, TINY, "--", TABLE), cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert not process.returncode, process.stderr
    assert scores(Workflow(tmp_path, TINY)) == scores(finished)


def test_the_catalogue_finds_what_it_needs():
    assert {"snakemake", "workflow"} <= set((ROOT / "README.md").read_text(encoding="utf-8").lower().split())
    assert (ROOT / "workflow/Snakefile").is_file()
    assert (ROOT / "config/README.md").is_file()
    assert yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]["report"]
