"""The channels study's criteria, on people who are like the paper's tables and on people who contradict them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from emgtensor.study.channels import published_results, summary
from emgtensor.study.channels.draws import CONDITION, COUNTS, PAPER_DETECTORS, PAPER_REBUILDERS
from emgtensor.study.tables import as_table
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.judging import Study, judge, on_published

CLAIMS = {claim.number: replace(claim, untestable=None, prints_numbers=False) for claim in claims_of("channels")}
PRINTED = published_results.tables()
PEOPLE = 8


def people_like(table, scores, spread):
    """The table for each of several people, whose ``scores`` differ from it by about the share ``spread``."""
    rows = pd.concat([table.assign(data="d", subject=str(person)) for person in range(PEOPLE)], ignore_index=True)
    rows[scores] *= np.random.default_rng(0).normal(1, spread, rows[scores].shape)
    return rows


def columns_of(detector):
    return [f"{detector}_{count}" for count in COUNTS]


def with_counts(detector, counts, where="snr == snr"):
    """A change of the simulation: ``detector`` has these true positives, false positives and false negatives."""

    def change(tables):
        draws = tables["detection_draws"]
        draws.loc[draws.eval(where), columns_of(detector)] = counts

    return change


def with_prd(prd, method, where="neighbours > 0"):
    def change(tables):
        draws = tables["rebuilding_draws"]
        draws.loc[draws.eval(where), method] = prd

    return change


def agreeing():
    """Tables in which every claim is true: the paper's, but with NMI blind above 0 dB, and the slowest."""
    counts = [column for detector in PAPER_DETECTORS for column in columns_of(detector)]
    rated = people_like(PRINTED["rated_scores"], COUNTS, 0.01)
    times = pd.DataFrame({"method": PAPER_DETECTORS, "seconds": [0.01, 0.1, 1]})
    tables = {
        "detection_draws": people_like(PRINTED["detection_draws"], counts, 0.01),
        "rated_scores": rated,
        "screened_scores": rated,
        "rebuilding_draws": people_like(PRINTED["rebuilding_draws"], PAPER_REBUILDERS, 0.01),
        "table1": as_table([]),
        "untouched": people_like(times, ["seconds"], 0.1),
    }
    with_counts("nmi", [0, 0, 100], "snr > 0")(tables)
    return tables


def swapped(first, second):
    """A change of every table: two methods have each other's names."""
    names = {first: second, second: first}
    columns = names | {f"{old}_{count}": f"{new}_{count}" for old, new in names.items() for count in COUNTS}

    def change(tables):
        for name, table in tables.items():
            tables[name] = table.rename(columns=columns).replace({"method": names})

    return change


def judged(number, *changes, false_draws=0):
    tables = agreeing()
    for change in changes:
        change(tables)
    study = Study("channels", tables, {"d": "substitute"}, {}, {}, false_draws > 0, false_draws, 0)
    return judge(CLAIMS[number], study)


PERFECT = [100, 0, 0]
BLIND = [0, 0, 100]
HALF = [50, 50, 50]
CONTRARY = {
    0: [with_counts("interpolation", HALF)],
    1: [with_counts("interpolation", [90, 10, 10])],
    2: [swapped("interpolation", "rms")],
    3: [with_counts("rms", HALF)],
    4: [with_counts("nmi", PERFECT)],
    5: [with_counts(detector, [30, 0, 70]) for detector in PAPER_DETECTORS],
    6: [
        *(with_counts(detector, PERFECT) for detector in PAPER_DETECTORS),
        *(with_counts(detector, HALF, "arrangement == 'contiguous'") for detector in PAPER_DETECTORS),
    ],
    7: [with_counts("interpolation", BLIND), with_counts("rms", PERFECT), with_counts("nmi", PERFECT)],
    8: [swapped("interpolation", "nmi")],
    9: [swapped("interpolation", "interpolation_phi3")],
    10: [with_prd(100, "spline", "neighbours == 24")],
    11: [swapped("nmi", "interpolation")],
    12: [swapped("interpolation", "rms")],
}


@pytest.mark.parametrize("number", CLAIMS)
def test_a_true_claim_is_reproduced_and_its_false_draws_are_not(number):
    result = judged(number, false_draws=40)
    assert result["verdict"] == "reproduced"
    assert result["by_chance"] <= 0.1


@pytest.mark.parametrize("number", CLAIMS)
def test_a_false_claim_is_not_reproduced(number):
    assert judged(number, *CONTRARY[number])["verdict"] == "not reproduced"


@pytest.mark.parametrize("number", [0, 1, 2, 7, 12])
@pytest.mark.parametrize("rival", ["rms", "nmi"])
def test_a_rival_does_not_pass_under_the_name_of_interpolation(number, rival):
    assert judged(number, swapped("interpolation", rival))["verdict"] != "reproduced"


@pytest.mark.parametrize("number", [0, 2, 7])
@pytest.mark.parametrize("false_alarms", [0, 0.5])
def test_a_tie_with_a_rival_is_no_lead(number, false_alarms):
    tie = [
        with_counts("nmi", PERFECT),
        with_counts("interpolation", PERFECT),
        with_counts("interpolation", [100, false_alarms, 0], "subject == '0'"),
    ]
    assert judged(number, *tie)["verdict"] == "partly"


def test_stronger_noise_does_not_hide_misses_at_0_db():
    assert judged(0, with_counts("interpolation", [80, 0, 20], "snr == 0"))["verdict"] == "partly"


def test_missing_the_strongest_noise_denies_the_central_claim():
    assert judged(0, with_counts("interpolation", [80, 0, 20], "snr < 0"))["verdict"] == "not reproduced"


def test_a_lag_at_one_snr_is_not_averaged_away():
    assert judged(7, with_counts("nmi", [5, 0, 95], "snr == 15"))["verdict"] == "partly"


def test_a_spline_that_trails_only_cubic_is_partly_best():
    assert judged(10, with_prd(15, "cubic"))["verdict"] == "partly"


@pytest.mark.parametrize(("prd", "passes"), [(10, "yes"), (25, "no")])
def test_the_mean_of_adjacent_channels_need_not_beat_itself(prd, passes):
    family = [with_prd(prd, "planar"), with_prd(prd, "cubic", "neighbours <= 8")]
    assert judged(10, *family, false_draws=1)["control_passes"] == passes


@pytest.mark.parametrize("number", [0, 2, 7])
@pytest.mark.parametrize("counts", [PERFECT, HALF])
def test_the_note_says_when_both_are_perfect(number, counts):
    note = judged(number, with_counts("interpolation", PERFECT), with_counts("nmi", counts))["note"]
    assert ("Interpolation and NMI are perfect" in note) == (counts == PERFECT)


@pytest.mark.parametrize(("number", "configurations"), [(1, 7), (12, 2)])
def test_the_note_counts_who_misses_the_limit(number, configurations):
    note = judged(number, with_counts("interpolation", BLIND, "snr == 0 and subject < '3'"))["note"]
    assert f"3 of 8 people, and in {configurations} of {configurations} configurations" in note


def test_the_note_counts_the_screened_channels():
    def screened(tables):
        tables["screened_scores"] = tables["screened_scores"].assign(tp=1, fn=1)
        tables["rated_scores"] = as_table([])

    assert "calls 16 of the interior channels poor" in judged(8, screened)["note"]


@pytest.mark.parametrize(("counts", "passes"), [(PERFECT, "yes"), (HALF, "no")])
def test_the_control_takes_the_place_of_interpolation(counts, passes):
    assert judged(0, with_counts("robust_z", counts), false_draws=1)["control_passes"] == passes


@pytest.mark.parametrize("number", CLAIMS)
def test_a_run_without_results_gives_no_verdict(number):
    def emptied(tables):
        tables.update(dict.fromkeys(tables, as_table([])))

    assert judged(number, emptied)["verdict"] == "untestable"


@pytest.mark.parametrize("number", CLAIMS)
def test_one_subject_in_one_condition_gives_no_clear_verdict(number):
    def narrowed(tables):
        tables.update({name: table.query("subject == '0'") for name, table in tables.items() if len(table)})
        tables["detection_draws"] = tables["detection_draws"].query("snr == 0 and count == 1")

    assert judged(number, narrowed, false_draws=1)["verdict"] in ("inconclusive", "untestable")


def test_the_printed_numbers_reproduce_all_claims_but_the_one_that_they_contradict():
    printed = [claim for claim in claims_of("channels") if claim.prints_numbers]
    failing = [claim.number for claim in printed if on_published(claim, "channels") != "reproduced"]
    assert failing == [7]
    assert [claim.number for claim in printed if claim.contradiction] == [7]


def test_the_printed_counts_give_the_printed_f1():
    assert judged(2)["measured"].startswith("F1 99.1 / 39.")


def test_the_distance_is_the_mean_absolute_difference_from_the_printed_numbers():
    detection = pd.DataFrame(
        [("scattered", 1, 0, "nmi", 70.9), ("scattered", 1, 5, "rms", np.nan), ("scattered", 1, 0, "auto", 0)],
        columns=[*CONDITION, "method", "f1"],
    )
    table1 = pd.DataFrame([{"method": "spline", "neighbours": 24, "prd": 18.9}])
    assert published_results.distance({"detection": detection, "table1": table1}) == pytest.approx((5 + 0.6 + 3.4) / 3)


def test_a_run_without_results_has_no_distance():
    assert np.isnan(published_results.distance(summary.channels_tables([], [], [], [], [])))
