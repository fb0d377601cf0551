import numpy as np
import pytest

from emgtensor.completion.registry import METHODS
from emgtensor.core.lookup import resolve
from emgtensor.study.workflow.digest import parameters


@pytest.mark.filterwarnings("ignore:Gaps may be undetermined")
@pytest.mark.parametrize("name", METHODS)
def test_every_method_is_finite_repeatable_and_leaves_its_input(name):
    rng = np.random.default_rng(0)
    gappy = np.where(rng.random((300, 4, 3)) < 0.3, np.nan, rng.random((300, 4, 3)))
    before = gappy.copy()
    options = {key: value for key, value in {"rank": 2, "rate": 1000}.items() if key in parameters(METHODS[name])}
    first, second = (resolve(METHODS[name])(gappy, **options).estimate for _ in range(2))
    assert first.shape == gappy.shape
    assert np.isfinite(first).all()
    np.testing.assert_array_equal(first, second)
    np.testing.assert_array_equal(gappy, before)


def test_controls_have_closed_forms():
    gappy = np.array([np.nan, 1, np.nan, np.nan, 7, 1])[:, None, None]
    assert resolve(METHODS["mean"])(gappy).estimate.ravel().tolist() == [3, 1, 3, 3, 7, 1]
    assert resolve(METHODS["linear"])(gappy).estimate.ravel().tolist() == [3, 1, 3, 5, 7, 1]
