"""The gestures study's criteria: on planted tables, on false draws, and on the paper's own subjects."""

import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from emgtensor.study.gestures import comparisons, published_results, rankings, remarks
from emgtensor.study.gestures.claims import CLAIMS
from emgtensor.study.gestures.comparisons import CLASSIFIERS, FEATURES, RIVALS
from emgtensor.study.report import gestures_findings
from emgtensor.study.tables import MissingResults, as_table, where
from emgtensor.study.verdicts.checks import outcome
from emgtensor.study.verdicts.judging import Study, judge, on_published, with_units

CLAIM = {claim.number: claim for claim in CLAIMS}
ABOUT_WATER = [1, 4, 5, 6, 8]
GESTURES = ["power grip", "open hand", "wrist flexion", "wrist extension"]
OTHER_METHODS = ["averaged", "no_tucker", "no_fisher", "all_pixels"]
PEOPLE = 10


def as_the_paper_says(environment, method, classifier):
    """A mean accuracy that makes every claim true."""
    accuracy = 80 + {"KNN": 0, "SVM": 3, "RF": 0, "DT": -4, "LDA": 3}[classifier]
    if environment != "normal":
        accuracy -= 6
    if method == "tensor" and environment == "normal":
        accuracy += {"KNN": 7, "SVM": 4}.get(classifier, 0)
    if method == "tensor" and environment != "normal":
        accuracy += {"KNN": 14, "LDA": 0}.get(classifier, 6)
    return accuracy


def on_the_contrary(environment, method, classifier):
    """A mean accuracy that makes every claim false."""
    accuracy = 80 + {"KNN": 0, "SVM": -4, "RF": 0, "DT": 4, "LDA": -4}[classifier]
    if environment != "normal":
        accuracy += 10
    if method == "tensor":
        accuracy -= 6 if environment == "normal" else 10
    return accuracy


def planted(mean_accuracy, true=True, water="water", people=PEOPLE, noise=1.0):
    """The tables of a run. ``true`` sets the times and the confusions."""
    generator = np.random.default_rng(0)
    scores = []
    confusion = []
    for subject in map(str, range(people)):
        labels = {"data": "planted", "subject": subject}
        skill = generator.normal(0, 2)
        for environment, method, name in product(["normal", water], [*FEATURES, *OTHER_METHODS], CLASSIFIERS):
            is_slow = (method == "tensor") == true
            row = {
                "task": "paper",
                "split": "ordered",
                "environment": environment,
                "strength": {"normal": 0, "water": np.nan, "simulated water": 1}[environment],
                "method": method,
                "classifier": name,
                "accuracy": mean_accuracy(environment, method, name) + skill + generator.normal(0, noise),
                "seconds": (1 if is_slow else 0.01) * generator.uniform(0.8, 1.2),
            }
            scores.append(labels | row)
        for gesture, mistaken_for in zip(GESTURES, np.roll(GESTURES, 1), strict=True):
            is_hard = (gesture == "open hand") == true
            mistakes = generator.binomial(50, 0.3 if is_hard else 0.05)
            for predicted, windows in (gesture, 50 - mistakes), (mistaken_for, mistakes):
                counts = {"environment": water, "movement": gesture, "predicted": predicted, "windows": windows}
                confusion.append(labels | counts)
    return {"scores": pd.DataFrame(scores), "confusion_scores": pd.DataFrame(confusion)}


def with_gain(points, noise=1.0):
    """Tables in which Tucker features differ from all others by ``points``."""
    return planted(lambda environment, method, name: 80 + (points if method == "tensor" else 0), noise=noise)


def judged(number, tables, false_draws=0):
    study = Study("gestures", tables, {"planted": "substitute"}, {}, {}, bool(false_draws), false_draws, 0)
    return judge(CLAIM[number], study)


@pytest.fixture(scope="module")
def true_tables():
    return planted(as_the_paper_says)


@pytest.fixture(scope="module")
def false_tables():
    return planted(on_the_contrary, true=False)


@pytest.mark.parametrize("number", CLAIM)
def test_a_true_claim_is_reproduced(number, true_tables):
    assert judged(number, true_tables)["verdict"] == "reproduced"


@pytest.mark.parametrize("number", CLAIM)
def test_a_contrary_claim_is_not_reproduced(number, false_tables):
    assert judged(number, false_tables)["verdict"] == "not reproduced"


@pytest.mark.parametrize("number", CLAIM)
def test_few_false_draws_are_reproduced(number, true_tables):
    assert judged(number, true_tables, false_draws=200)["by_chance"] <= 0.1


@pytest.mark.parametrize("number", [0, 2])
def test_a_higher_mean_alone_is_not_better(number):
    assert judged(number, with_gain(1.5, noise=6))["verdict"] == "inconclusive"


@pytest.mark.parametrize("number", [3, 5])
def test_equal_means_alone_are_not_similar(number):
    assert judged(number, with_gain(0, noise=8))["verdict"] == "inconclusive"


@pytest.mark.parametrize("number", [3, 5])
@pytest.mark.parametrize("points", [-3, 3])
def test_a_clear_difference_within_the_wide_margin_is_not_similar(number, points):
    assert judged(number, with_gain(points, noise=0.3))["verdict"] == "not reproduced"


def test_features_that_lose_nothing_resist_water():
    tables = planted(lambda environment, method, name: 80 if environment == "normal" or method == "tensor" else 74)
    assert judged(6, tables)["verdict"] == "reproduced"


def test_lda_cannot_carry_a_poor_svm():
    tables = planted(lambda environment, method, name: 80 + {"LDA": 12, "SVM": -4, "DT": -4}.get(name, 0), noise=0.5)
    assert judged(7, tables)["verdict"] == "partly"


def test_a_false_ranking_closes_only_the_narrowest_gap():
    scores = pd.DataFrame({"first": [9.0, 9.0], "second": [7.0, 7.0], "third": [1.0, 1.0]})
    contrasts = [rankings.Contrast(name, ["first"], [name]) for name in ("second", "third")]
    drawn = rankings.tied(contrasts)(scores, np.random.default_rng(0))
    assert [contrast.gaps(drawn).mean() for contrast in contrasts] == [0, 8]


def test_the_control_fails_where_only_tucker_features_lead(true_tables):
    assert judged(0, true_tables, false_draws=1)["control_passes"] == "no"


def test_the_control_passes_where_it_leads_too():
    tables = planted(lambda environment, method, name: 80 if method in RIVALS else 86)
    assert judged(0, tables, false_draws=1)["control_passes"] == "yes"


def test_the_central_claim_needs_neither_the_control_nor_other_classifiers(true_tables):
    scores = where(true_tables["scores"], environment="normal", method=FEATURES, classifier="KNN")
    assert judged(0, {"scores": scores}, false_draws=1)["verdict"] == "reproduced"


@pytest.mark.parametrize("number", ABOUT_WATER)
def test_simulated_water_gives_no_verdict(number):
    assert judged(number, planted(as_the_paper_says, water="simulated water", people=3))["verdict"] == "untestable"


@pytest.mark.parametrize("number", CLAIM)
def test_one_person_is_inconclusive(number):
    assert judged(number, planted(as_the_paper_says, people=1), false_draws=1)["verdict"] == "inconclusive"


@pytest.mark.parametrize("number", CLAIM)
def test_a_run_without_tucker_features_is_untestable(number, true_tables):
    tables = {"scores": where(true_tables["scores"], method="time"), "confusion_scores": as_table([])}
    assert judged(number, tables)["verdict"] == "untestable"


@pytest.mark.parametrize("number", [number for number, claim in CLAIM.items() if claim.prints_numbers])
def test_the_papers_subjects_pass_unless_they_contradict_its_text(number):
    expected = "inconclusive" if CLAIM[number].contradiction else "reproduced"
    assert on_published(CLAIM[number], "gestures") == expected


def test_the_papers_subjects_pass_the_central_test_in_water():
    tables, _, _ = with_units(published_results.tables(), {})
    finding = CLAIM[0].criterion(comparisons.accuracies(tables, "water", ["KNN"]))
    assert outcome(finding.checks) == "reproduced"


def published_tests(environment, classifiers):
    """SciPy's paired t-test of the paper's Tucker features against each rival, for each classifier."""
    rows = where(published_results.tables()["scores"], environment=environment)
    accuracy = rows.pivot_table("accuracy", "subject", ["method", "classifier"])
    pairs = product(classifiers, RIVALS)
    return {(name, rival): stats.ttest_rel(accuracy["tensor", name], accuracy[rival, name]) for name, rival in pairs}


@pytest.mark.parametrize(
    ("environment", "classifiers", "expected"),
    [
        ("normal", ["KNN", "SVM"], [("KNN", "frequency")]),
        ("water", ["KNN", "SVM", "RF", "DT"], [("KNN", "time"), ("KNN", "frequency"), ("SVM", "time")]),
    ],
)
def test_the_contradictions_name_the_papers_significant_gains(environment, classifiers, expected):
    tests = published_tests(environment, classifiers)
    assert [pair for pair, test in tests.items() if test.pvalue < 0.05] == expected


@pytest.mark.parametrize(
    ("environment", "classifiers", "margin"),
    [("normal", ["RF", "DT", "LDA"], comparisons.MARGIN_IN_AIR), ("water", ["LDA"], comparisons.MARGIN_IN_WATER)],
)
def test_a_margin_is_the_narrowest_that_the_papers_subjects_meet(environment, classifiers, margin):
    ends = [test.confidence_interval() for test in published_tests(environment, classifiers).values()]
    assert math.ceil(2 * np.abs(ends).max()) / 2 == margin


@pytest.fixture
def printed():
    return published_results.tables()["scores"].assign(data="first")


def test_harder_recordings_with_the_papers_pattern_are_at_no_distance(printed):
    harder = printed.assign(accuracy=printed["accuracy"] - 10)
    assert published_results.distance({"scores": harder}) == pytest.approx(0, abs=1e-9)


def test_the_distance_is_averaged_over_data_sets(printed):
    raised = printed.assign(data="second")
    raised.loc[raised["method"] == "tensor", "accuracy"] += 3
    of_second = math.sqrt((5 * 2**2 + 10 * 1**2) / 15)  # Five means lie 2 above the paper's pattern, and ten 1 below.
    assert published_results.distance({"scores": pd.concat([printed, raised])}) == pytest.approx(of_second / 2)


@pytest.mark.parametrize("methods", [[], RIVALS])
def test_there_is_no_distance_without_all_feature_sets(printed, methods):
    assert math.isnan(published_results.distance({"scores": where(printed, method=methods)}))


def test_the_papers_best_conventional_pipeline_is_that_of_its_table_1(printed):
    assert remarks.best_conventional(printed) == (
        "time features with LDA",
        pytest.approx(95.47, abs=0.01),
        pytest.approx(96.71, abs=0.01),
    )


@pytest.mark.parametrize(("low", "as_well"), [(-1, True), (1, False), (np.nan, False)])
def test_the_average_does_as_well_only_where_the_interval_allows(low, as_well):
    labels = {"data": "3dc", "task": "paper", "environment": "normal", "classifier": "KNN", "first": "tensor"}
    paired = pd.DataFrame([labels | {"second": "averaged", "difference": 2, "low": low, "high": 5}])
    assert ("does as well" in gestures_findings.CONTROLS[0]({"paired": paired})) == as_well


@pytest.mark.parametrize("finding", [*gestures_findings.FOUND, *gestures_findings.CONTROLS])
def test_a_finding_without_its_rows_is_missing(finding):
    with pytest.raises(MissingResults):
        finding(dict.fromkeys(["scores", "accuracy", "paired"], as_table([])))


def test_the_finding_is_of_the_better_rival():
    labels = {"data": "3dc", "task": "paper", "environment": "normal", "classifier": "KNN", "first": "tensor"}
    gains = [("time", 3, 2, 4), ("frequency", -1, -2, 0.5)]
    paired = pd.DataFrame(gains, columns=["second", "difference", "low", "high"]).assign(**labels)
    sentence = gestures_findings.FOUND[0]({"paired": paired})
    assert sentence.endswith("-1.0 points (3DC armband; 95 % interval -2.0 to +0.5).")
