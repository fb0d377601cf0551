"""A row for each person, and the false draws that are made from such rows."""

import numpy as np
import pandas as pd
import pytest

from emgtensor.study.tables import MissingResults
from emgtensor.study.verdicts.checks import above, outcome
from emgtensor.study.verdicts.scores import best_rival, by_person, moved_to, permuted, replaced

COLUMNS = pd.MultiIndex.from_product([["a", "b", "c"], [60, 90]], names=["method", "percent"])
SCORES = pd.DataFrame(np.arange(48.0).reshape(8, 6) ** 1.1, columns=COLUMNS)


def test_a_persons_rows_are_averaged():
    table = pd.DataFrame({"unit": ["p", "p", "q"], "method": "a", "f1": [10, 30, 50]})
    assert by_person(table, "f1", ["method"])["a"].to_dict() == {"p": 20, "q": 50}


def test_names_are_permuted_within_a_person_and_alike_in_all_conditions():
    drawn = permuted(["a", "b"])(SCORES, np.random.default_rng(0))
    swapped = drawn["a"] == SCORES["b"]
    assert drawn["c"].equals(SCORES["c"])
    assert (drawn["a"] + drawn["b"]).equals(SCORES["a"] + SCORES["b"])
    assert swapped[60].equals(swapped[90])
    assert 0 < swapped[60].sum() < len(SCORES)


def test_moved_scores_scatter_about_their_target():
    generator = np.random.default_rng(0)
    draw = moved_to("a", lambda scores: scores["b"].mean() + 4)
    differences = []
    for _ in range(200):
        drawn = draw(SCORES, generator)
        differences.append((drawn["a"] - drawn["b"]).mean().mean())
    assert np.mean(differences) == pytest.approx(4, abs=0.02)
    assert np.std(differences) > 0


def test_a_control_takes_the_methods_place():
    assert replaced("a", by="c")(SCORES)["a"].equals(SCORES["c"])
    with pytest.raises(MissingResults, match="mean"):
        replaced("a", by="mean")(SCORES)


def test_a_rival_chosen_once_seldom_wins_by_chance():
    """Chosen for each person, the better of two equal rivals wins about half of the time."""
    generator = np.random.default_rng(0)
    outcomes = []
    for _ in range(300):
        scores = pd.DataFrame(generator.normal(size=(10, 3)), columns=["a", "b", "c"])
        lead = scores["a"] - scores[best_rival(scores, ["b", "c"])]
        outcomes.append(outcome([above("lead", lead)]))
    assert outcomes.count("not reproduced") < 0.1 * len(outcomes)
