import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import as_stored

from emgtensor.core.simulation import simulate
from emgtensor.study.completion import masks
from emgtensor.study.completion.scores import gap_error, rme
from emgtensor.study.completion.synthetic import synthetic_tensor
from emgtensor.study.completion.tensors import emg_tensor


@pytest.fixture(scope="module")
def session():
    return simulate("1")


@given(st.integers(1, 99), st.integers(0, 99))
def test_masks_hide_the_stated_share(percent, seed):
    rng = np.random.default_rng(seed)
    shape = (20, 100, 3)
    assert ((~masks.scattered(shape, percent, rng)).sum(axis=(0, 1)) == 20 * percent).all()
    fibres = masks.fibres(shape, percent, rng)
    assert ((~fibres).all(axis=0).sum(axis=0) == percent).all()
    assert (fibres == fibres[0]).all()
    np.testing.assert_array_equal(masks.unpack(masks.pack({"a": fibres})["a"], shape), fibres)
    last = masks.stretch((100, 2, 3), percent, "last", 1)
    assert (~last).sum() == 2 * percent
    assert not last[100 - percent :, :, 1].any()


def test_an_offset_flatters_rme_but_not_gap_error():
    truth = np.array([1.0, -1, 2, -2])
    observed = np.array([True, True, False, False])
    estimate = np.array([1.0, -1, 1, -1])
    assert gap_error(truth, estimate, observed, 0) == 0.5
    assert gap_error(truth + 99, estimate + 99, observed, 99) == 0.5
    assert rme(truth + 99, estimate + 99) < rme(truth, estimate) / 50


def test_synthetic_tensor_is_rank_five_plus_a_tenth():
    tensor = synthetic_tensor((60, 50, 40), np.random.default_rng(0))
    singular_values = np.linalg.svd(tensor.reshape(60, -1), compute_uv=False)
    noise_share = np.linalg.norm(singular_values[5:]) / np.linalg.norm(singular_values)
    assert noise_share == pytest.approx(0.1 * np.sqrt(55 / 60), rel=0.02)


def test_emg_tensor_alternates_movement_and_rest(session):
    stored = emg_tensor(as_stored(session), ["open hand", "pronation"], 800, "tensor")
    tensor = stored["tensor"]
    active = stored["active"]
    assert tensor.shape == (800, 6, 2)
    assert (tensor.min(), tensor.max()) == (0, 1)
    assert active.tolist() == ([True] * 100 + [False] * 100) * 4
    assert tensor[active].std() > 3 * tensor[~active].std()


def test_no_piece_of_rest_stands_in_two_movements(session):
    stored = emg_tensor(as_stored(session), ["open hand", "pronation", "power grip", "supination"], "all", "tensor")
    assert stored["tensor"].shape == (16000, 6, 4)
    rests = stored["tensor"][~stored["active"], 0].T.reshape(16, -1)
    assert np.abs(np.corrcoef(rests) - np.eye(16)).max() < 0.3
