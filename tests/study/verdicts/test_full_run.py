"""The committed full run keeps the rules of docs/verdicts.md."""

import pandas as pd
import pytest
from support import ROOT

from emgtensor.study.datasets.catalog import confirmation_people
from emgtensor.study.settings import STUDIES
from emgtensor.study.storage import load
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.judging import on_published
from emgtensor.study.verdicts.predictions import coverage, predict

PAPER = ROOT / "results/reference/paper"
CLAIMS = load(PAPER / "claims.csv").set_index("id")
OUTCOMES = load(PAPER / "verdicts.csv")
JUDGED = CLAIMS.query("verdict != 'untestable' and role != 'by construction'")
DEFINITIONS = {f"{study}-{claim.number}": claim for study in STUDIES for claim in claims_of(study)}


@pytest.mark.parametrize("study", STUDIES)
def test_each_central_claim_has_a_verdict_an_interval_and_a_control(study):
    claim = JUDGED.loc[f"{study}-0"]
    outcomes = OUTCOMES.query(f"id == '{study}-0' and reading == 'default'")
    assert claim["role"] == "central"
    assert claim["control_passes"] in ("yes", "no")
    assert len(outcomes) >= 2
    assert (outcomes["low"] <= outcomes["estimate"]).all()
    assert (outcomes["estimate"] <= outcomes["high"]).all()


def test_the_criteria_can_fail():
    (record,) = load(PAPER / "run.json")
    without = JUDGED[JUDGED["by_chance"].isna()]
    assert record["config"]["false_draws"] >= 200
    assert len(without) <= 0.3 * len(JUDGED)
    assert without["note"].str.contains("No false draw can be made").all()
    assert JUDGED.query("verdict == 'reproduced'")["by_chance"].max() <= 0.1


@pytest.mark.parametrize("name", [name for name, claim in DEFINITIONS.items() if claim.prints_numbers])
def test_a_papers_numbers_reproduce_its_claim_unless_they_contradict_it(name):
    claim = DEFINITIONS[name]
    verdict = on_published(claim, name.partition("-")[0])
    assert verdict == CLAIMS.at[name, "on_published"]
    assert (verdict == "reproduced") == (not claim.contradiction)


def test_flexemg_is_three_people():
    assert set(OUTCOMES.query("data == 'flexemg' and reading == 'default'")["people"]) == {3}


@pytest.mark.parametrize("study", ["channels", "gestures"])
def test_a_faithful_reading_that_changes_an_outcome_ran_on_all_subjects(study):
    changes = load(PAPER / "readings/tables/changes.csv").query("kind == 'faithful' and default != alternative")
    assert set(changes.loc[changes["study"] == study, "subjects"]) == {"all"}


def test_no_claim_is_firm_while_a_reading_changes_it_on_a_few_subjects():
    changed = OUTCOMES.query("kind == 'faithful' and subjects == 'few' and verdict != baseline")["id"]
    assert "yes" not in set(CLAIMS.loc[changed, "firm"])


def test_the_predictions_are_those_of_the_full_run():
    predicted = predict(OUTCOMES, load(PAPER / "effects.csv"), confirmation_people())
    pd.testing.assert_frame_equal(load(ROOT / "config/predictions.csv"), predicted, rtol=1e-5)


def test_people_who_are_left_out_fall_inside_their_prediction_intervals():
    inside = coverage(load(PAPER / "effects.csv"), list(confirmation_people()))
    assert inside.groupby("left_out")["inside"].mean().min() >= 0.9
