import json
import shutil

import pandas as pd
import pytest

pytestmark = pytest.mark.xdist_group("commands")


def test_inspect(demo, run):
    description = json.loads(run("inspect", demo / "simulated-grid.csv", "--json"))
    assert (description["rate"], description["samples"], description["channels"][5]) == (2000, 8000, "EMG 6")
    assert "28  EMG 28  constant" in run("inspect", demo / "simulated-grid.csv")


def test_nothing_is_overwritten_or_half_written(demo, run, tmp_path, monkeypatch):
    source = shutil.copy(demo / "trials/open-hand-1.csv", tmp_path / "in.csv")
    (tmp_path / "link.csv").symlink_to(source)
    (tmp_path / "taken.csv").write_text("mine")
    assert "is an input" in run("repair", source, "-o", tmp_path / "link.csv", "--force", code=1)
    assert "--force" in run("repair", source, "-o", tmp_path / "taken.csv", code=1)
    monkeypatch.setattr("emgtensor.tools.repair.page.repair_page", lambda *_: open(tmp_path / "absent"))  # noqa: PTH123, SIM115
    run("repair", source, "-o", tmp_path / "out.csv", "--report", tmp_path / "page.html", code=1)
    assert {path.name for path in tmp_path.iterdir()} == {"in.csv", "link.csv", "taken.csv"}
    assert (tmp_path / "taken.csv").read_text() == "mine"


def test_the_sheet_runs_the_studies(demo, run, tmp_path):
    settings = "synergies: {models: [find_shared], planted: {noise: []}, pairs: [[power grip, open hand]]}"
    (demo / "small.yaml").write_text(f"sheet: {{file: sheet.csv}}\nstudies: [synergies]\n{settings}\n")
    target = "results/own/synergies/tables/sharing.csv"
    run("study", "--config", demo / "small.yaml", "--dir", tmp_path, "--", target)
    assert pd.read_csv(tmp_path / target)[["data", "subject"]].to_numpy().tolist() == [["own", "simulated"]]
