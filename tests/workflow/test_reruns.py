"""How the workflow reruns and caches, on a config of a few jobs."""

import copy
import os
import shutil
import signal
import subprocess
import time

import pytest
from support import TARGET, TINY, Workflow, scores

from emgtensor.study.regression import compare

pytestmark = pytest.mark.xdist_group("workflow")


def fits(planned):
    """The planned outputs that are not summaries."""
    return {name for name in planned if not any(part in name for part in ("tables/", "verdicts", "claims", "effects"))}


def variant(finished, **changes):
    config = copy.deepcopy(TINY)
    config["completion"] |= changes
    return Workflow(finished.folder, config, finished.root)


def test_a_rerun_does_nothing(finished):
    assert "Nothing to be done" in finished.run(TARGET).stdout


def test_a_new_percentage_runs_only_its_jobs_and_the_summaries(finished):
    planned = variant(finished, scattered=[30, 60]).planned(TARGET)
    assert "claims.csv" in planned
    kinds = [("masks", "npz"), ("scores/nmf", "json"), ("scores/linear", "json")]
    assert fits(planned) == {
        f"completion/{kind}/simulated/{n}/scattered-30.{end}" for kind, end in kinds for n in (1, 2)
    }


def test_a_new_subject_runs_only_its_jobs_and_the_summaries(finished):
    planned = variant(finished, subjects=["simulated/3", "simulated/1", "simulated/2"]).planned(TARGET)
    assert "claims.csv" in planned
    assert len(fits(planned)) == 5
    assert all("simulated/3" in name for name in fits(planned))


def test_a_setting_reruns_only_the_methods_that_take_it(finished):
    assert fits(variant(finished, rank=3).planned(TARGET)) == {name for name in scores(finished) if "/nmf/" in name}


def test_editing_a_method_reruns_only_it_and_the_regression_check_notices(finished, tmp_path):
    source = finished.root / "src/emgtensor/tensor/nmf.py"  # The method imports this; no rule names it.
    original = source.read_text()
    shutil.copytree(finished.folder, tmp_path / "edited")
    edited = Workflow(tmp_path / "edited", TINY, finished.root)
    try:
        source.write_text(original + "# A comment changes no result.\n")
        assert not finished.planned(TARGET)
        source.write_text(original.replace("Factorisation(left.T,", "Factorisation(1.05 * left.T,"))
        planned = finished.planned(TARGET)
        edited.run(TARGET)
    finally:
        source.write_text(original)
    assert fits(planned) == {name for name in scores(finished) if "/nmf/" in name}
    assert "claims.csv" in planned
    assert not compare(finished.results, finished.results)
    moved = [line for line in compare(edited.results, finished.results) if "emg_scores" in line and "[" in line]
    assert moved
    assert all("method=nmf" in line and "->" in line and "%" in line for line in moved)


def test_cache_fills_a_second_folder_with_the_numbers_of_a_plain_run_on_other_cores(finished, tmp_path):
    (tmp_path / "cache").mkdir()
    first, second = (Workflow(tmp_path / name, TINY) for name in ("first", "second"))
    for workflow in first, second:
        target = "results/tiny/completion/tables/emg.csv"
        workflow.run(target, "--cache", cores=1, SNAKEMAKE_OUTPUT_CACHE=str(tmp_path / "cache"))
        assert scores(workflow) == scores(finished)
    fitted = [
        sum("cost:" in log.read_text() for log in workflow.folder.glob("logs/**/scores/**/*.log"))
        for workflow in (first, second)
    ]
    assert fitted == [4, 0]
    assert len({rows[0][1] for rows in scores(second).values()}) == 4, "each subject has a result of its own"


def test_a_config_mistake_stops_before_any_job(tmp_path):
    process = Workflow(tmp_path, {"completion": {"methods": ["parafc"]}}).run(check=False)
    assert process.returncode
    assert "Did you mean 'parafac'?" in process.stdout
    assert "Traceback" not in process.stdout
    assert not (tmp_path / "results").exists()


def test_a_run_killed_in_mid_job_resumes_with_the_same_numbers(finished, tmp_path):
    workflow = Workflow(tmp_path, TINY)
    target = "results/tiny/completion/tables/emg.csv"
    running = subprocess.Popen(workflow.command(target, cores=1), stderr=subprocess.DEVNULL, start_new_session=True)
    while len(list(tmp_path.glob("logs/**/scores/**/*.log"))) < 3:  # The third fit has begun, so two are finished.
        assert running.poll() is None
        time.sleep(0.02)
    os.killpg(running.pid, signal.SIGKILL)
    running.wait()
    times = {path: path.stat().st_mtime_ns for path in workflow.results.glob("completion/scores/*/*/*/*.json")}
    assert 2 <= len(times) < 4
    workflow.run("--unlock")
    workflow.run(target)
    assert scores(workflow) == scores(finished)
    assert sum(path.stat().st_mtime_ns == modified for path, modified in times.items()) >= 2


def test_a_failed_job_names_its_log_and_no_summary_is_built(finished, tmp_path):
    shutil.copytree(finished.folder, tmp_path / "broken")
    broken = Workflow(tmp_path / "broken", variant(finished, samples=10**6).config, finished.root)
    (broken.folder / TARGET).unlink()
    process = broken.run(TARGET, "--keep-going", check=False)
    assert process.returncode
    assert "logs/tiny/completion/tensors/simulated/1.log" in process.stdout
    assert "Ask for fewer" in process.stdout
    assert not (broken.folder / TARGET).exists()
