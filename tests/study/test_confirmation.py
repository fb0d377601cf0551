"""The run on other people: its config, its subjects, and the path from recordings to the table of predictions."""

import pandas as pd
import pytest
import yaml
from support import ROOT, Workflow

from emgtensor.study.config import check
from emgtensor.study.datasets.catalog import confirmation_people, files_of
from emgtensor.study.settings import STUDIES, deep_merge

# These choose whom and what to run. Every other setting can change a result.
SELECTIONS = {
    "completion": {"subjects", "methods", "sweep", "envelopes", "synthetic", "gaps", "accuracy"},
    "channels": {"subjects", "experiments", "detectors", "rebuilders"},
    "gestures": {"subjects", "features", "environments", "water", "full_task", "sessions"},
    "synergies": {"subjects", "models", "steadiness", "planted"},
}


def config_of(name):
    return yaml.safe_load((ROOT / f"config/{name}.yaml").read_text(encoding="utf-8"))


PAPER = check(config_of("paper"))
CONFIRMATION = check(config_of("confirmation"))


@pytest.mark.parametrize("study", STUDIES)
def test_the_settings_are_those_of_the_full_run(study):
    differing = {key for key, value in PAPER[study].items() if CONFIRMATION[study][key] != value}
    assert differing <= SELECTIONS[study] | {"our_placements"}
    assert CONFIRMATION["datasets"] == PAPER["datasets"]


@pytest.mark.parametrize("study", STUDIES)
def test_no_subject_is_in_both(study):
    assert not set(CONFIRMATION[study]["subjects"]) & set(PAPER[study]["subjects"])


def test_the_files_and_their_checksums_are_those_of_the_manifest(shared):
    lines = (shared / "manifests/confirmation.sha256").read_text().splitlines()
    manifest = {path: checksum for checksum, path in map(str.split, lines)}
    files = {}
    for subject in {subject for study in STUDIES for subject in CONFIRMATION[study]["subjects"]}:
        dataset, name = subject.split("/")
        files |= {f"{dataset}/{path}": checksum for path, checksum in files_of(dataset, name, exercise=1).items()}
    assert files == manifest


def test_how_many_people_there_are():
    assert confirmation_people() == {"3dc": 5, "biopatrec": 10, "myo-wrist": 9, "flexemg": 3, "ninapro-db1": 15}


def test_from_recordings_to_the_table_of_predictions(mirror, tmp_path):
    """With people of the full run in the place of the others, so each one's effect is known."""
    people = ["1", "2"]
    synergies = {"subjects": [f"ninapro-db1/{person}" for person in people], "models": ["nmf"]}
    config = deep_merge(config_of("confirmation"), {"studies": ["synergies"], "synergies": synergies})
    workflow = Workflow(tmp_path, config)
    workflow.run("confirm", EMGTENSOR_MIRROR=str(mirror))

    table = pd.read_csv(workflow.results / "predictions.csv")
    predictions = pd.read_csv(ROOT / "config/predictions.csv")
    assert table[list(predictions)].equals(predictions)
    row = table.set_index(["id", "data"]).loc["synergies-8", "ninapro-db1"]
    effects = pd.read_csv(ROOT / "results/reference/paper/effects.csv", dtype={"subject": str})
    expected = effects.query("id == 'synergies-8' and data == 'ninapro-db1' and subject in @people")["effect"]
    assert row["people"] == len(people)
    assert row["estimate"] == pytest.approx(expected.mean(), rel=0.01)
