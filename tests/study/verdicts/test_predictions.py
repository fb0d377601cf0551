"""Prediction intervals for new people, and the table that sets a new run beside them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from emgtensor.study.verdicts.predictions import confirm, coverage, prediction_interval


def test_the_interval_for_one_new_person_is_that_of_a_regression_on_a_constant():
    effects = np.random.default_rng(0).normal(3, 2, 8)
    prediction = sm.OLS(effects, np.ones(8)).fit().get_prediction([1])
    assert prediction_interval(effects, 1) == pytest.approx(tuple(prediction.conf_int(obs=True)[0]))


@pytest.mark.parametrize(("people", "new_people"), [(3, 3), (10, 5), (8, 15)])
def test_the_mean_of_new_people_is_inside_95_times_in_100(people, new_people):
    inside = []
    for effects in np.random.default_rng(0).normal(size=(2000, people + new_people)):
        low, high = prediction_interval(effects[:people], new_people)
        inside.append(low <= effects[people:].mean() <= high)
    assert np.mean(inside) == pytest.approx(0.95, abs=0.015)


def test_leaving_people_out_notices_one_who_is_unlike_the_rest():
    effects = pd.DataFrame({"id": "a-1", "data": "toy", "effect": [1, 1.1, 0.9, 1, 50]})
    assert coverage(effects, ["toy"])["inside"].tolist() == [True, True, True, True, False]


def test_every_predicted_row_stays_and_gains_what_was_measured():
    predictions = pd.DataFrame(
        {"id": ["a-1", "a-2", "a-3"], "data": "toy", "predicted": "partly", "predicted_low": 0, "predicted_high": 1}
    )
    outcomes = pd.DataFrame(
        {
            "id": ["a-1", "a-1", "a-2"],
            "data": "toy",
            "reading": ["other", "default", "default"],
            "verdict": ["partly", "reproduced", "inconclusive"],
            "estimate": [9, 0.5, 2],
            "people": 5,
        }
    )
    table = confirm(predictions, outcomes)
    assert table[list(predictions)].equals(predictions)
    assert table["verdict"].tolist()[:2] == ["reproduced", "inconclusive"]
    assert table["inside"].tolist() == ["yes", "no", ""]
