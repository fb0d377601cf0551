"""Alternative readings and several data sets, through the same rules."""

import pytest
from support import TINY, Workflow, write_sheet

from emgtensor.study.settings import deep_merge
from emgtensor.study.storage import load
from emgtensor.study.workflow.readings import all_readings


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """For each reading, what it makes beside its tables and verdicts."""
    outputs = {}
    for name in Workflow(tmp_path_factory.mktemp("readings"), {"alternatives": {"readings": ["all"]}}).planned():
        folder, reading, rest = [*name.split("/", 2), "", ""][:3]
        if folder == "readings" and "/tables/" not in rest and not rest.endswith(("verdicts.json", "distance.json")):
            outputs.setdefault(reading, set()).add(rest)
    return outputs


def test_a_reading_runs_only_the_jobs_that_it_changes(planned):
    assert {name.split("/")[2] for name in planned["max_threshold"]} == {"interpolation"}
    assert all("/nmf/" in name for name in planned["side_by_side"])
    assert {name.rpartition("/")[2] for name in planned["one_channel"]} >= {"first-50.npz", "first-50.json"}
    assert not any("synthetic" in name or "tensors" in name for name in planned["one_channel"])
    assert "synergies/tensors/simulated/1.npz" in planned["onset"]


def test_every_reading_changes_some_job(planned):
    """These change only how tables or verdicts are made, or are the default."""
    assert set(all_readings()) - set(planned) == {
        "restored",
        "pooled",
        "by_role",
        "difference",
        "whole_tensor",
        "tensor_difference",
        "within",
        "no_interactions",
        "signed_core",
        "equal_scale",
    }


def test_a_reading_gives_the_numbers_of_a_run_with_its_values(tmp_path):
    changes = {"completion": {"subjects": ["simulated/1"], "methods": ["nmf"], "rank": 3}}
    direct = Workflow(tmp_path / "direct", deep_merge(TINY, changes))
    direct.run("completion_tables")
    through = Workflow(tmp_path / "through", TINY | {"alternatives": {"readings": ["rank_3"]}})
    name = "completion/scores/nmf/simulated/1/scattered-60.json"
    through.run(f"results/tiny/{name}", f"results/tiny/readings/rank_3/{name}")
    first, second, default = (
        [row["rme"] for row in load(folder / name)]
        for folder in (direct.results, through.results / "readings/rank_3", through.results)
    )
    assert first == second != default


def test_data_sets_run_together_with_their_own_movements_and_repetitions(tmp_path):
    """The sheet has three repetitions of two movements, one of them named as a formula."""
    both = {"subjects": ["own", "simulated/1"]}
    config = {
        "name": "both",
        "sheet": write_sheet(tmp_path / "mine", movements=["=1+1", "close"]),
        "studies": ["completion", "gestures", "synergies"],
        "datasets": {"simulated": {"completion": {"samples": 240, "scattered": [70]}}},
        "completion": TINY["completion"] | both | {"methods": ["linear"]},
        "gestures": both
        | {"features": ["time", "tensor"], "cores": ["2x2"], "full_task": 0, "readings": {"neighbours": 1}},
        "synergies": both | {"models": ["nmf", "mean_activity"], "planted": {"noise": []}},
    }
    workflow = Workflow(tmp_path / "run", config)
    workflow.run("claims")
    tables = {path.stem: load(path) for path in workflow.results.glob("*/tables/*.csv")}
    for name in "emg_scores", "confusion", "table5":
        movements = tables[name].groupby("data")["movement"].agg(set)
        assert movements["own"] == {"=1+1", "close"}
        assert "wrist extension" in movements["simulated"]
    assert tables["emg_scores"].groupby("data")["percent"].agg(set).to_dict() == {"own": {60}, "simulated": {70}}
    texts = [path.read_text() for path in workflow.results.rglob("*.csv")]
    assert sum("'=1+1" in text for text in texts) >= 3
    assert not any(start + "=1+1" in text for text in texts for start in (",", "\n", '"'))


def test_a_sheet_with_a_thousand_rows_for_one_subject(tmp_path):
    workflow = Workflow(tmp_path / "run", {"name": "own", "sheet": write_sheet(tmp_path / "mine", repetitions=500)})
    workflow.run("results/own/sessions/own/P1.npz")
    assert len(load(workflow.results / "sessions/own/P1.npz")["ends"]) == 1000
