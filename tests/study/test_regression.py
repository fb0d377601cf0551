import re
import shutil

import pandas as pd
import pytest
import yaml
from support import ROOT, Workflow

from emgtensor.study.regression import compare, compare_table

REFERENCE = pd.DataFrame({"method": ["mean", "cp_wopt"], "percent": [60, 60], "rme": [0.5, 0.5], "seconds": [1.0, 2.0]})


@pytest.mark.parametrize(
    ("changes", "moved"),
    [
        ({"seconds": [9.0, 9.0]}, []),
        ({"rme": [0.5, 0.502]}, []),
        ({"rme": [0.502, 0.5]}, ["t [method=mean, percent=60]: rme 0.5 -> 0.502 (+0.4 %)"]),
        ({"rme": [0.5, 0.49]}, ["t [method=cp_wopt, percent=60]: rme 0.5 -> 0.49 (-2 %)"]),
        ({"rme": [0.5, float("nan")]}, ["t [method=cp_wopt, percent=60]: rme 0.5 -> nan (+nan %)"]),
    ],
)
def test_tolerances(changes, moved):
    assert compare_table("t", REFERENCE.assign(**changes), REFERENCE) == moved


def test_a_lost_row_is_noticed():
    assert compare_table("t", REFERENCE[:1], REFERENCE)


def test_a_weight_near_zero_is_as_precise_as_the_others():
    reference = pd.DataFrame({"weight": [0.0, 0.5]})
    assert not compare_table("t", pd.DataFrame({"weight": [0.001, 0.501]}), reference)
    assert compare_table("t", pd.DataFrame({"weight": [0.01, 0.5]}), reference)


def test_a_reference_may_lack_the_tables_that_serve_figures_alone(tmp_path):
    whole = ROOT / "results/reference/fingers"
    earlier = shutil.copytree(whole, tmp_path / "earlier")
    for name in "factors", "nmf_synergies", "published":
        (earlier / f"synergies/tables/{name}.csv").unlink()
    assert not compare(whole, earlier)
    assert len(compare(earlier, whole)) == 3, "a fresh run may not lose them"
    (earlier / "synergies/tables/table2.csv").unlink()
    assert compare(whole, earlier) == [f"synergies/tables/table2.csv: only in {whole}"]


def test_real_recordings_give_the_accepted_results(mirror, tmp_path):
    config = (ROOT / "tests/real.yaml").read_text()
    needed = set(re.findall(r"[\[ ]([\w-]+)/\d", config))
    assert needed == {folder.name for folder in mirror.iterdir()}, (
        "a data set that the mirror lacks would be downloaded"
    )
    workflow = Workflow(tmp_path, yaml.safe_load(config))
    workflow.run("results/real/claims.csv", EMGTENSOR_MIRROR=str(mirror))
    moved = compare(workflow.results, ROOT / "results/reference/real")
    assert not moved, "\n".join(moved)
