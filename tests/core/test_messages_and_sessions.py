import numpy as np

from emgtensor.core.errors import suggest
from emgtensor.core.session import Session, Trial


def test_a_long_list_of_choices_is_cut():
    assert suggest("x", range(30)).endswith(", 29.")
    assert suggest("x", range(31)).endswith(", 29, ....")


def test_trials_on_different_grids_come_back_with_their_own_channels():
    wide = Trial(np.ones((5, 4)), "open", 1)
    narrow = Trial(np.full((3, 2), 2.0), "close", 1, grid=np.array([[0, 1]]))
    stored = {name: np.asarray(value) for name, value in Session([wide, narrow], 1000.0, "uV").to_arrays().items()}
    trials = Session.from_arrays(stored).trials
    np.testing.assert_array_equal(trials[0].data, wide.data)
    np.testing.assert_array_equal(trials[1].data, narrow.data)
