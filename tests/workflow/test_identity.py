"""Whatever can change a job's output makes it run again, and nothing else does."""

import json
import os
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from scipy.io import savemat
from support import TINY, Workflow, write_sheet

from emgtensor.study.storage import load
from emgtensor.study.workflow.digest import modules_used

pytestmark = pytest.mark.xdist_group("workflow")
NINAPRO = {
    "name": "wrist",
    "studies": ["synergies"],
    "synergies": {"subjects": ["ninapro-db1/11"], "pairs": [["ulnar deviation", "radial deviation"]]},
}
NINAPRO_SCORE = "results/wrist/synergies/scores/mean_activity/ninapro-db1/11/dof1.json"


@contextmanager
def edited(path, old, new):
    original = path.read_text(encoding="utf-8")
    assert old in original
    path.write_text(original.replace(old, new, 1), encoding="utf-8")
    try:
        yield
    finally:
        path.write_text(original, encoding="utf-8")


def with_release(folder, library, root):
    """The variables under which ``library`` seems to have a new release."""
    (folder / f"{library}-999.dist-info").mkdir()
    (folder / f"{library}-999.dist-info/METADATA").write_text(f"Metadata-Version: 2.1\nName: {library}\nVersion: 999\n")
    return {"PYTHONPATH": os.pathsep.join([str(folder), str(root / "src")])}


def kinds(planned):
    return {name.split("/")[1] if name.startswith("completion/") else name for name in planned}


def test_a_criterion_is_printed_so_its_docstring_counts(finished):
    with edited(
        finished.root / "src/emgtensor/study/completion/claims.py", 'Finding:\n    """', 'Finding:\n    """So: '
    ):
        assert kinds(finished.planned()) == {
            "verdicts.json",
            "claims.csv",
            "verdicts.csv",
            "effects.csv",
            "verdicts.png",
            "findings.md",
            "run.json",
            "report.html",
        }
    with edited(finished.root / "src/emgtensor/completion/by_nmf.py", "\nimport ", '\n"""A further one."""\nimport '):
        assert not finished.planned()
    with edited(finished.root / "src/emgtensor/completion/by_nmf.py", '"""The', '"""So: the'):
        assert not finished.planned()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("config/published/completion.csv", ",0.", ",1."), ("src/emgtensor/display/templates/base.html", "<", " <")],
)
def test_files_that_code_reads_count(finished, name, old, new):
    with edited(finished.root / name, old, new):
        planned = kinds(finished.planned())
    assert "report.html" in planned
    assert "scores" not in planned


def test_a_published_setting_reruns_the_method_that_takes_it(finished, tmp_path):
    config = {"gestures": {"subjects": ["simulated/1"]}}
    target = "results/quick/gestures/scores/paper/tensor_published/simulated/1/water.json"
    workflow = Workflow(tmp_path, config, finished.root)
    workflow.run(target)
    with edited(finished.root / "config/published/gestures.csv", "core_spectral,17", "core_spectral,16"):
        assert workflow.planned(target) == {target.removeprefix("results/quick/")}


@pytest.mark.parametrize(
    ("library", "rerun", "untouched"),
    [
        ("numba", "scores/nmf", "scores/linear"),
        ("llvmlite", "scores/nmf", "scores/linear"),
        ("pandas", "tables/emg.csv", "scores/"),
        ("statsmodels", "tables/anova.csv", "tables/emg.csv"),
        ("matplotlib", "figures/fig7.png", "tables/"),
    ],
)
def test_a_librarys_release_reruns_its_dependants(finished, tmp_path, library, rerun, untouched):
    planned = finished.planned(**with_release(tmp_path, library, finished.root))
    assert any(name.startswith(f"completion/{rerun}") for name in planned)
    assert not any(name.startswith(f"completion/{untouched}") for name in planned)


def test_every_job_that_handles_tables_depends_on_the_code_that_stores_them(finished):
    jobs = [json.loads(path.read_text()) for path in finished.folder.glob(".snakemake/metadata/**/*") if path.is_file()]
    handling = [job for job in jobs if any(name.endswith(".csv") for name in job["input"]) or "tables" in job["rule"]]
    assert len(handling) > 5
    for job in handling:
        function = "".join(job["params"]).partition('"__function__": "')[2].partition('"')[0]
        assert "study.tables" in modules_used(function) or job["rule"] == "record", job["rule"]


def test_a_sheets_recordings_count_by_contents_and_reader_and_not_by_date(tmp_path):
    workflow = Workflow(tmp_path / "run", TINY | {"sheet": write_sheet(tmp_path / "mine", subjects=["P1", "P2"])})
    targets = [f"results/tiny/sessions/own/{name}.npz" for name in ("P1", "P2")]
    workflow.run(*targets)
    os.utime(tmp_path / "mine/P1.npz")
    assert not workflow.planned(*targets)
    assert len(workflow.planned(*targets, **with_release(tmp_path, "edfio", workflow.root))) == 2
    write_sheet(tmp_path / "other", subjects=["P2"], seed=1)
    shutil.copy(tmp_path / "other/P2.npz", tmp_path / "mine")
    os.utime(tmp_path / "mine/P2.npz", (0, 0))
    assert workflow.planned(*targets) == {"sessions/own/P2.npz"}


def ninapro_file(mirror, seed):
    stimulus = np.repeat([15, 0, 15, 16, 0, 16], 100)[:, None]
    path = mirror / "ninapro-db1/S11_A1_E2.mat"
    path.parent.mkdir(parents=True, exist_ok=True)
    savemat(path, {"emg": np.random.default_rng(seed).random((600, 10)), "stimulus": stimulus})
    return path


def test_two_files_of_one_name_each_get_their_own_results_from_the_shared_cache(tmp_path):
    """The third run has the first one's file, and shows that the cache is in use."""
    (tmp_path / "cache").mkdir()
    config = NINAPRO | {"synergies": NINAPRO["synergies"] | {"models": ["mean_activity"]}}
    ninapro_file(tmp_path / "a", 0)
    ninapro_file(tmp_path / "b", 1)
    results = []
    fitted = []
    for number, mirror in enumerate("aba"):
        workflow = Workflow(tmp_path / str(number), config)
        variables = {"EMGTENSOR_MIRROR": str(tmp_path / mirror), "SNAKEMAKE_OUTPUT_CACHE": str(tmp_path / "cache")}
        workflow.run(NINAPRO_SCORE, "--cache", **variables)
        results.append(load(workflow.folder / NINAPRO_SCORE))
        fitted.append(any("cost:" in log.read_text() for log in workflow.folder.glob("logs/**/dof1.log")))
    assert results[0] == results[2] != results[1]
    assert fitted == [True, True, False]


def test_files_that_are_unknown_until_fetched_stay_out_of_the_shared_cache(tmp_path):
    output = Workflow(tmp_path, NINAPRO).run("--dry-run", EMGTENSOR_MIRROR=str(tmp_path)).stdout
    assert "rule decompose" in output
    assert "eligible for caching" not in output


def test_a_truncated_mirror_file_is_copied_again_once_it_is_replaced(tmp_path):
    workflow = Workflow(tmp_path / "run", NINAPRO)
    path = ninapro_file(tmp_path, 0)
    whole = path.read_bytes()
    path.write_bytes(whole[:1000])
    assert workflow.run(NINAPRO_SCORE, check=False, EMGTENSOR_MIRROR=str(tmp_path)).returncode
    path.write_bytes(whole)
    workflow.run(NINAPRO_SCORE, EMGTENSOR_MIRROR=str(tmp_path))
    assert (workflow.folder / "resources/ninapro-db1" / path.name).read_bytes() == whole
    assert not workflow.planned(NINAPRO_SCORE, EMGTENSOR_MIRROR="")
