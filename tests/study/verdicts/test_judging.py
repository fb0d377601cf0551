"""From tables to cells, and from cells to a verdict."""

import pandas as pd
import pytest
from scipy import stats

from emgtensor.study.gestures import published_results
from emgtensor.study.storage import save
from emgtensor.study.tables import require
from emgtensor.study.verdicts import judging, outcomes
from emgtensor.study.verdicts.claims import Claim, Finding, by_share, claims_of


def _positive(tables):
    """The mean is above zero."""
    mean = require(tables["scores"])["value"].mean()
    return Finding(f"{mean:g}", by_share([mean > 0]), mean)


CLAIM = Claim(_positive, 1, "It is positive.", "", "", ("scores",), "Mean")


def judged(thorough=True, **values):
    rows = [(data, str(subject), value) for data, own in values.items() for subject, value in enumerate(own)]
    tables = {"scores": pd.DataFrame(rows, columns=["data", "subject", "value"])}
    return judging._judged(CLAIM, "toy", tables, dict.fromkeys(values, "substitute"), {}, thorough)


def summed_up(folder, full, few=None, reading=None, kind="faithful"):
    paths, described = [], []
    if reading:
        save([judged(False, **reading)], folder / "verdicts.json")
        paths, described = [folder / "verdicts.json"], [{"name": "other", "kind": kind}]
    made = outcomes.tables([judged(**full)], [judged(False, **few)] if few else [], paths, described)
    return made["claims"].loc[0, ["verdict", "firm", "depends_on"]].tolist(), made["verdicts"]


def test_the_interval_is_students():
    (cell,) = judged(a=[1, 2, 4, 9])["cells"]
    assert [cell["low"], cell["high"]] == pytest.approx(list(stats.ttest_1samp([1, 2, 4, 9], 0).confidence_interval()))


@pytest.mark.parametrize(
    ("full", "expected"),
    [
        ({"a": [1, 2], "b": [3, 4]}, ["reproduced", "yes", ""]),
        ({"a": [-1, -2], "b": [-3, -4]}, ["not reproduced", "yes", ""]),
        ({"a": [1, 2], "b": [-3, -4]}, ["partly", "no", "data set (a: reproduced, b: not reproduced)"]),
        ({"a": [9, -1, -1]}, ["reproduced", "no", "one subject (a)"]),
        ({"a": []}, ["untestable", "", ""]),
    ],
)
def test_data_sets_and_single_subjects(tmp_path, full, expected):
    assert summed_up(tmp_path, full)[0] == expected


@pytest.mark.parametrize(
    ("few", "kind", "expected"),
    [
        ([-1], "faithful", ["partly", "no", "reading other (a)"]),
        ([-1], "control", ["not reproduced", "yes", ""]),
        ([5], "faithful", ["not reproduced", "yes", ""]),
    ],
    ids=["a faithful reading rescues it", "a control does not", "nor do the few subjects alone"],
)
def test_a_reading_is_compared_with_the_default_on_the_same_subjects(tmp_path, few, kind, expected):
    verdict, rows = summed_up(tmp_path, {"a": [-1, -2]}, {"a": few}, {"a": [1]}, kind)
    assert verdict == expected and rows["on_few"].tolist() == ["", "reproduced"]


@pytest.mark.parametrize(
    ("water", "verdict", "evidence"),
    [("water", "reproduced", "substitute"), ("simulated water", "untestable", "simulated")],
)
def test_only_real_water_gets_a_verdict(water, verdict, evidence):
    scores = published_results.tables()["scores"].replace({"environment": {"water": water}}).assign(data="own")
    found = judging._judged(claims_of("gestures")[0], "gestures", {"scores": scores}, {"own": "substitute"}, {}, False)
    assert (found["verdict"], found["evidence"]) == (verdict, evidence) and "96.4" in found["measured"]
