import numpy as np
import pandas as pd
import pytest

import emgtensor as et
from emgtensor.synergies.similarity import column_correlations, match_into_groups, unit_columns

RANDOM = np.random.default_rng(0)
WEIGHTS = unit_columns(RANDOM.random((10, 3)) ** 4)
CYCLE = np.exp(-(((np.arange(50)[:, None] - [8, 24, 40]) / 4) ** 2))
ENVELOPES = np.abs(np.tile(CYCLE, (6, 1)) @ WEIGHTS.T + RANDOM.normal(0, 0.02, (300, 10)))


def test_planted_synergies_and_their_count():
    extraction = et.synergies.extract(ENVELOPES * 1e-4, cycle=50)
    assert extraction.support == {3: 1}
    assert column_correlations(extraction.weights, WEIGHTS).diagonal().min() > 0.99
    squares = np.sum((ENVELOPES * 1e-4 - extraction.activations @ extraction.weights.T) ** 2) * 1e8
    assert extraction.r2[2] == pytest.approx(1 - squares / ENVELOPES.var() / ENVELOPES.size)
    assert extraction.vaf[2] == pytest.approx(1 - squares / np.sum(ENVELOPES**2))
    assert extraction.vaf[1] < 0.9 < extraction.vaf[2]


def test_the_walkers_of_musclesynergies(shared):
    reference = pd.read_csv(shared / "gait/reference.csv").groupby("walker")
    walkers = pd.read_csv(shared / "gait/envelopes.csv").groupby("walker")
    assert len(walkers) == 15
    for walker, rows in walkers:
        published = reference.get_group(walker)
        extraction = et.synergies.extract(rows.iloc[:, 2:], len(published))
        assert extraction.counts["line"] == len(published)
        assert extraction.r2[len(published) - 1] == pytest.approx(published["r2"].iloc[0], abs=0.002)


def test_unusable_envelopes():
    with pytest.raises(et.InputError, match="negative"):
        et.synergies.extract(ENVELOPES - ENVELOPES.mean())
    with pytest.raises(et.InputError, match="from 1 to the 10"):
        et.synergies.extract(ENVELOPES, 11)
    with pytest.warns(UserWarning, match=r"\[4\] .* dead"):
        assert not et.synergies.extract(np.where(np.arange(10) == 4, 2, ENVELOPES), 3).weights[4].any()


def test_subjects_synergies_are_matched_in_any_order():
    orders = [[2, 0, 1], [1, 2], [0, 1, 2]]
    weights = [WEIGHTS[:, order] + 0.1 * RANDOM.random((10, len(order))) for order in orders]
    activations = [CYCLE[:, order] for order in orders]
    weights.append(np.column_stack([WEIGHTS[:, 1], np.eye(10)[WEIGHTS.sum(axis=1).argmin()]]))
    activations.append(np.column_stack([CYCLE[:, 1], np.eye(50)[-1]]))
    assert [groups.tolist() for groups in match_into_groups(weights, activations)] == [*orders, [1, 3]]
