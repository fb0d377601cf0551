"""Each criterion holds on planted results such as the paper reports, and fails on contrary ones."""

import math
from itertools import product

import numpy as np
import pandas as pd
import pytest

from emgtensor.study.completion import published_results
from emgtensor.study.completion.summary import completion_tables
from emgtensor.study.report import completion_findings
from emgtensor.study.tables import as_table
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.judging import Study, judge

CLAIMS = {claim.number: claim for claim in claims_of("completion")}
TESTABLE = range(10)
METHODS = ["nmf", "parafac", "cp_wopt", "mean"]


def grid(**levels):
    return pd.DataFrame(product(*levels.values()), columns=list(levels))


def planted():
    """The tables of ten people for whom the paper's words are true. The controls do no better than the baselines."""
    generator = np.random.default_rng(0)

    def noisy(values):
        return values * generator.lognormal(0, 0.03, len(values))

    people = {"data": ["planted"], "subject": list("abcdefghij")}
    emg = grid(**people, movement=list("xy"), pattern=["scattered", "first", "last"], percent=[30, 50], method=METHODS)
    is_cp_wopt = emg["method"] == "cp_wopt"
    share_of_nmf = np.where(is_cp_wopt, np.where(emg["pattern"] == "scattered", 0.5, 0.7), 1)
    emg["rme"] = noisy(emg["percent"] / 100 * np.where(emg["method"] == "mean", 1.2, share_of_nmf))
    emg["rme_restored"] = emg["rme"]
    emg["fill_median"] = 0.48 + generator.normal(0, 0.005, len(emg))
    emg["contrast_filled"] = noisy(np.where(is_cp_wopt, 3.0, 1.0))
    emg = emg.assign(signal_mean=0.48, contrast_true=1.5, seconds=noisy(np.where(is_cp_wopt, 1.5, 1.0)))
    copied = emg.query("method == 'mean' and percent == 50 and pattern != 'scattered'").assign(method="other_movement")

    synthetic = grid(
        data=["synthetic"],
        size=["s"],
        pattern=["scattered", "fibres"],
        percent=[30, 50],
        draw=range(10),
        method=METHODS,
    )
    synthetic["rme"] = noisy(synthetic["method"].map({"nmf": 0.7, "parafac": 0.6, "cp_wopt": 0.1, "mean": 0.9}))

    signals = grid(**people, signal=["raw", "envelope"], percent=[60, 95], method=["cp_wopt", "linear"], rank=[5])
    signals = signals.assign(gap_error_tensor=noisy(np.full(len(signals), 0.6)), correlation=0.8)
    tables = {"emg_scores": emg, "copied_scores": copied, "synthetic_scores": synthetic, "signal_scores": signals}
    return tables | {"anova": as_table([]), "tukey": as_table([])}


def judged(number, change=lambda table: table, false_draws=0):
    tables = planted()
    first = CLAIMS[number].reads.split()[0]
    tables[first] = change(tables[first])
    readings = {"improvement": "relative"}
    study = Study("completion", tables, {"planted": "substitute"}, {}, readings, false_draws > 0, false_draws, 0)
    return judge(CLAIMS[number], study)


def swap(first, second, column="method"):
    return lambda table: table.replace({column: {first: second, second: first}})


def times(factor, column, rows):
    return lambda table: table.assign(**{column: table[column] * np.where(table.eval(rows), factor, 1)})


CONTRARY = {
    0: times(2, "gap_error_tensor", "signal == 'raw'"),
    **dict.fromkeys([1, 2, 3, 4, 7], times(10, "rme", "method == 'cp_wopt'")),
    5: swap("cp_wopt", "nmf"),
    6: swap(30, 50, "percent"),
    8: times(1.2, "fill_median", "method == 'cp_wopt'"),
    9: times(0.4, "contrast_filled", "method == 'cp_wopt'"),
}


@pytest.mark.parametrize("number", TESTABLE)
def test_true_claims_are_reproduced_and_false_draws_are_not(number):
    result = judged(number, false_draws=200)
    assert result["verdict"] == "reproduced"
    assert result["by_chance"] <= 0.1
    assert result["on_published"] == "", "the paper prints no numbers for any criterion"


@pytest.mark.parametrize("number", TESTABLE)
def test_contrary_results_are_not_reproduced(number):
    assert judged(number, CONTRARY[number])["verdict"] == "not reproduced"


@pytest.mark.parametrize(
    ("number", "change"),
    [
        (0, times(2, "gap_error_tensor", "percent == 95")),
        (3, times(3, "rme", "method == 'cp_wopt' and movement == 'x'")),
        (5, times(1.25, "rme", "method == 'nmf' and pattern == 'first' and percent == 30")),
        (7, times(0.1, "rme", "method == 'cp_wopt'")),
    ],
    ids=["one percentage fails", "one movement fails", "one condition differs", "a far larger improvement"],
)
def test_partly(number, change):
    assert judged(number, change)["verdict"] == "partly"


def test_a_slight_improvement_is_not_the_published_one():
    def one_percent_better(table):
        return table.assign(rme=np.where(table["method"] == "cp_wopt", 0.99, 1))

    assert judged(7, one_percent_better)["verdict"] == "not reproduced"


@pytest.mark.parametrize(("factor", "word"), [(0.1, "larger"), (1.3, "smaller")])
def test_the_note_compares_the_improvement_with_the_published_one(factor, word):
    assert f"{word} than published for both" in judged(7, times(factor, "rme", "method == 'cp_wopt'"))["note"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [("movement == 'x'", "afterwards, it is larger in 20 of 20 cases"), ("percent == 50", "No case has a true ratio")],
)
def test_cases_of_small_contrast_are_counted_apart(rows, words):
    assert words in judged(9, times(4, "contrast_true", rows))["note"]


def test_one_diverged_fit_does_not_hide_nine_good_ones():
    assert judged(1, times(1e6, "rme", "method == 'cp_wopt' and draw == 0"))["verdict"] == "reproduced"


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4, 7, 9])
def test_a_poor_control_does_not_pass(number):
    assert judged(number, false_draws=1)["control_passes"] == "no"


@pytest.mark.parametrize("number", [3, 4, 7])
def test_a_control_as_good_as_the_method_passes(number):
    assert judged(number, times(0.5, "rme", "method == 'mean'"), false_draws=1)["control_passes"] == "yes"


@pytest.mark.parametrize("number", TESTABLE)
def test_a_run_without_controls_is_judged(number):
    result = judged(number, lambda table: table[table["method"] != "mean"], false_draws=1)
    assert result["verdict"] == "reproduced"


@pytest.mark.parametrize("number", [0, 3, 4, 5, 6, 7, 8, 9])
def test_one_person_cannot_tell(number):
    assert judged(number, lambda table: table[table["subject"] == "a"], false_draws=1)["verdict"] == "inconclusive"


@pytest.mark.parametrize("number", CLAIMS)
def test_a_run_without_the_results_is_untestable(number):
    assert judged(number, lambda _: as_table([]))["verdict"] == "untestable"


def test_speed_is_measured_but_untestable():
    result = judged(10)
    assert result["verdict"] == "untestable"
    assert result["cells"][0]["estimate"] == pytest.approx(math.log(1.5), abs=0.02)


def summarised(improvement="relative", change=lambda table: table):
    emg = change(planted()["emg_scores"]).assign(gap_error=1, converged=1)
    return completion_tables([], emg.to_dict("records"), [], "model", improvement=improvement)


def test_distance_from_the_printed_numbers():
    assert published_results.distance(published_results.tables()) == 0
    assert published_results.distance(summarised()) < 1
    assert published_results.distance(summarised("difference")) == pytest.approx((25 + 15 + 0) / 3, abs=1)
    assert math.isnan(published_results.distance(completion_tables([], [], [], "model")))


def test_the_first_finding_answers_the_central_question():
    fits = planted()["signal_scores"].assign(gap_error_tensor=lambda table: np.where(table["percent"] == 60, 0.9, 3))
    tables = completion_tables([], [], [], "model", envelopes=fits.to_dict("records"))
    tables["emg_scores"] = grid(
        data=["planted"], pattern=["scattered"], method=["cp_wopt"], percent=[95], empty_slices=[0.29]
    )
    assert completion_findings.FOUND[0](tables).endswith(
        "at our rank of 5, has 10 % less error with 60 % missing, and 200 % more with 95 %, "
        "where 29 % of times have no sample left."
    )


@pytest.mark.parametrize(
    ("change", "opening"),
    [
        (lambda table: table, "The paper's own comparison holds"),
        (swap("cp_wopt", "nmf"), "By the paper's own relative error, CP-WOPT beats NMF in 0 of 6"),
        (lambda table: table[table["method"] != "nmf"], "Filling the gaps"),
    ],
)
def test_the_headline_reports_the_papers_own_comparison(change, opening):
    assert completion_findings.CONTROLS[0](summarised(change=change)).startswith(opening)
