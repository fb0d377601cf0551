"""From tables to each data set's outcome, and from those to a verdict."""

from dataclasses import replace

import pandas as pd
import pytest

from emgtensor.study.storage import save
from emgtensor.study.tables import require
from emgtensor.study.verdicts import outcomes
from emgtensor.study.verdicts.checks import above, at_least
from emgtensor.study.verdicts.claims import Control, Finding, claim
from emgtensor.study.verdicts.judging import Study, judge
from emgtensor.study.verdicts.scale import counted_verdicts
from emgtensor.study.verdicts.scores import by_person, permuted, replaced

AHEAD = [5, 6, 7, 6, 5, 7, 6, 6]
BEHIND = [-5, -6, -7, -6]
UNCLEAR = [-3, 0, 4]


@claim(
    1,
    "The method beats its rival.",
    published="",
    shown_in="",
    reads="scores",
    scores=lambda tables: by_person(require(tables["scores"]), "value", ["method"]),
    effect="Its lead",
    effect_range=(-8, 8),
    false_draw=permuted(["method", "rival"]),
    control=Control("A control", replaced("method", by="control")),
)
def beats(scores):
    """The lead is above zero."""
    lead = scores["method"] - scores["rival"]
    return Finding([above("lead", lead)], lead, f"{lead.mean():g}")


def table_of(leads, control=0):
    rows = []
    for data, values in leads.items():
        for subject, lead in enumerate(values):
            scores = {"method": lead, "rival": 0, "control": control}
            rows += [(data, str(subject), method, value) for method, value in scores.items()]
    return pd.DataFrame(rows, columns=["data", "subject", "method", "value"])


def judged(leads, table=None, people=None, tested=beats):
    table = table_of(leads) if table is None else table
    study = Study("toy", {"scores": table}, dict.fromkeys(leads, "substitute"), people or {}, {}, True, 200, 0)
    return judge(tested, study)


def summed_up(folder, full, baseline=None, reading=None, kind="faithful", subjects="all"):
    paths = {}
    for name, leads in {"full": full, "baseline": baseline, "reading": reading}.items():
        paths[name] = [folder / f"{name}.json"] if leads else []
        if leads:
            save([judged(leads)], paths[name][0])
    described = [{"name": "other", "kind": kind, "subjects": subjects}] if reading else []
    tables = outcomes.tables(paths["full"], described, paths["baseline"], paths["reading"])
    return tables["claims"].loc[0, ["verdict", "firm", "depends_on"]].tolist(), tables["verdicts"]


@pytest.mark.parametrize(
    ("full", "expected"),
    [
        ({"a": AHEAD, "b": AHEAD}, ["reproduced", "yes", ""]),
        ({"a": BEHIND, "b": BEHIND}, ["not reproduced", "yes", ""]),
        ({"a": AHEAD, "b": BEHIND}, ["partly", "no", "data set (a: reproduced, b: not reproduced)"]),
        ({"a": AHEAD, "b": UNCLEAR}, ["reproduced", "no", "data set (a: reproduced, b: inconclusive)"]),
        ({"a": UNCLEAR}, ["inconclusive", "", ""]),
        ({"a": [3, 4, 5]}, ["reproduced", "no", "one person (a)"]),
        ({"a": []}, ["untestable", "", ""]),
    ],
)
def test_data_sets_and_single_people(tmp_path, full, expected):
    assert summed_up(tmp_path, full)[0] == expected


@pytest.mark.parametrize(
    ("baseline", "kind", "subjects", "expected"),
    [
        (BEHIND, "faithful", "all", ["partly", "no", "reading other (a)"]),
        (BEHIND, "faithful", "few", ["not reproduced", "no", "reading other (on a few subjects of a)"]),
        (BEHIND, "control", "all", ["not reproduced", "yes", ""]),
        (AHEAD, "faithful", "all", ["not reproduced", "yes", ""]),
    ],
    ids=["a faithful reading rescues it", "not on a few subjects", "a control does not", "nor does the smaller grid"],
)
def test_which_readings_move_a_verdict(tmp_path, baseline, kind, subjects, expected):
    verdict, rows = summed_up(tmp_path, {"a": BEHIND}, {"a": baseline}, {"a": AHEAD}, kind, subjects)
    assert verdict == expected
    assert rows["verdict"].tolist() == ["not reproduced", "reproduced"], "each row has the outcome that was measured"
    assert rows["people"].tolist() == [len(BEHIND), len(AHEAD)]


def test_a_persons_days_count_once():
    days = {"a": [1, 1, 1, 9, 9, 9]}
    (as_six,) = judged(days)["cells"]
    (as_two,) = judged(days, people={"a": dict(zip("012345", "pppqqq", strict=True))})["cells"]
    assert (as_six["people"], as_six["verdict"]) == (6, "reproduced")
    assert (as_two["people"], as_two["verdict"]) == (2, "inconclusive")


def test_one_person_is_judged_on_draws_and_says_so():
    table = table_of({"a": AHEAD}).rename(columns={"subject": "draw"}).assign(subject="1")
    (cell,) = judged({"a": AHEAD}, table)["cells"]
    assert (cell["people"], cell["units"], cell["unit"], cell["verdict"]) == (1, len(AHEAD), "draw", "reproduced")
    assert "one person" in cell["note"]


def test_an_interval_stays_within_its_scale():
    (cell,) = judged({"a": [7, 8, 8]})["cells"]
    assert cell["high"] == 8


@pytest.mark.parametrize(("control", "passes"), [(0, "no"), (3, "yes")])
def test_the_control_takes_the_methods_place(control, passes):
    assert judged({"a": AHEAD}, table_of({"a": AHEAD}, control))["control_passes"] == passes


@pytest.mark.parametrize(("control_holds_on", "passes"), [("a", "yes"), ("b", "no")])
def test_a_control_matches_partly_only_where_the_method_holds(control_holds_on, passes):
    leads = {"a": AHEAD, "b": BEHIND}
    parts = [table_of({data: leads[data]}, control=3 if data == control_holds_on else 0) for data in leads]
    assert judged(leads, pd.concat(parts))["control_passes"] == passes


def test_a_verdict_says_which_data_sets_it_rests_on():
    note = judged({"a": AHEAD, "b": [-9, -1, 2]})["note"]
    assert "Only a can tell. The means alone would give not reproduced on b." in note


def test_false_draws_tell_a_criterion_that_cannot_fail():
    def lenient(scores):
        """It is never far behind."""
        lead = scores["method"] - scores["rival"]
        return Finding([at_least("lead", lead, -20)], lead, "")

    assert judged({"a": AHEAD})["by_chance"] < 0.1
    assert judged({"a": AHEAD}, tested=replace(beats, criterion=lenient))["by_chance"] == 1


def test_a_claim_without_false_draws_says_why():
    result = judged({"a": AHEAD}, tested=replace(beats, false_draw="it is arithmetic"))
    assert result["by_chance"] is None
    assert "it is arithmetic" in result["note"]


def test_what_is_true_by_construction_is_not_counted():
    rows = [{"role": "central", "verdict": "partly"}, {"role": "by construction", "verdict": "reproduced"}]
    assert counted_verdicts(rows) == ["partly"]
