import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from support import as_stored

from emgtensor.core.simulation import simulate
from emgtensor.study.completion import masks
from emgtensor.study.completion.scores import gap_error, rme
from emgtensor.study.completion.synthetic import synthetic_tensor
from emgtensor.study.completion.tensors import emg_tensor
from emgtensor.study.statistics import anova, paired_difference, tukey


@pytest.fixture(scope="module")
def session():
    return simulate("1")


@given(st.integers(1, 99), st.integers(0, 99))
def test_masks_hide_the_stated_share(percent, seed):
    rng, shape = np.random.default_rng(seed), (20, 100, 3)
    assert ((~masks.scattered(shape, percent, rng)).sum(axis=(0, 1)) == 20 * percent).all()
    fibres = masks.fibres(shape, percent, rng)
    assert ((~fibres).all(axis=0).sum(axis=0) == percent).all() and (fibres == fibres[0]).all()
    np.testing.assert_array_equal(masks.unpack(masks.pack({"a": fibres})["a"], shape), fibres)
    last = masks.stretch((100, 2, 3), percent, "last", 1)
    assert (~last).sum() == 2 * percent and not last[100 - percent :, :, 1].any()


def test_an_offset_flatters_rme_but_not_gap_error():
    truth, seen = np.array([1.0, -1, 2, -2]), np.array([True, True, False, False])
    estimate = np.array([1.0, -1, 1, -1])
    assert gap_error(truth, estimate, seen, 0) == gap_error(truth + 99, estimate + 99, seen, 99) == 0.5
    assert rme(truth + 99, estimate + 99) < rme(truth, estimate) / 50


def test_synthetic_tensor_is_rank_five_plus_a_tenth():
    values = np.linalg.svd(synthetic_tensor((60, 50, 40), np.random.default_rng(0)).reshape(60, -1), compute_uv=False)
    assert np.linalg.norm(values[5:]) / np.linalg.norm(values) == pytest.approx(0.1 * np.sqrt(55 / 60), rel=0.02)


def test_simulator_is_seeded_band_limited_and_has_cross_talk(session):
    data = session.of("power grip")[0].data
    np.testing.assert_array_equal(data, simulate("1").of("power grip")[0].data)
    assert not np.array_equal(data, simulate("2").of("power grip")[0].data)
    hertz, power = signal.welch(data, session.rate, axis=0)
    assert power[(hertz > 20) & (hertz < 350)].sum() > 0.9 * power.sum()
    alike = np.corrcoef(data.T)
    assert np.diag(alike, 1).mean() > np.diag(alike, 5).mean() + 0.2
    assert data.std() > 5 * session.of("neutral")[0].data.std()


def test_emg_tensor_alternates_movement_and_rest(session):
    made = emg_tensor(as_stored(session), ["open hand", "pronation"], 800, "tensor")
    tensor, active = made["tensor"], made["active"]
    assert tensor.shape == (800, 6, 2) and (tensor.min(), tensor.max()) == (0, 1)
    assert active.tolist() == ([True] * 100 + [False] * 100) * 4
    assert tensor[active].std() > 3 * tensor[~active].std()


def test_statistics_agree_with_scipy():
    groups = np.random.default_rng(0).normal([[0], [0.5], [2]], 1, (3, 12))
    table = pd.DataFrame({"method": np.repeat(list("abc"), 12), "subject": np.tile(range(12), 3), "y": groups.ravel()})
    fitted = anova(table, "y", ["method"])
    assert fitted["f"][0] == pytest.approx(stats.f_oneway(*groups).statistic)
    expected = stats.tukey_hsd(*groups).pvalue[np.triu_indices(3, 1)]
    np.testing.assert_allclose(tukey(table, "y", "method", fitted)["p"], expected, rtol=1e-6)
    ends = stats.tukey_hsd(*groups).confidence_interval()
    np.testing.assert_allclose(tukey(table, "y", "method", fitted)["low"], ends.low.T[np.triu_indices(3, 1)], rtol=1e-6)
    blocked = anova(table[:24], "y", ["method"], block="subject").set_index("term")
    assert blocked["p"]["method"] == pytest.approx(paired_difference(groups[0], groups[1])["p"], rel=1e-6)


def test_no_piece_of_rest_stands_in_two_movements(session):
    made = emg_tensor(as_stored(session), ["open hand", "pronation", "power grip", "supination"], "all", "tensor")
    assert made["tensor"].shape == (16000, 6, 4)
    rests = made["tensor"][~made["active"], 0].T.reshape(16, -1)
    assert np.abs(np.corrcoef(rests) - np.eye(16)).max() < 0.3
