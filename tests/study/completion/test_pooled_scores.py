"""The scores of a whole tensor's gaps, the envelopes, and the control for a missing stretch."""

from functools import partial

import numpy as np
import pytest

from emgtensor.completion import baselines, by_cp_wopt
from emgtensor.study.completion import masks, other_movement
from emgtensor.study.completion.envelopes import complete_signals, envelope_tensor
from emgtensor.study.completion.experiments import complete_emg
from emgtensor.study.completion.pooled_scores import complete_emg_with_pooled_scores, pooled_scores

RATE = 1000
TIME = np.arange(2000) / RATE
AMPLITUDES = np.einsum("i,j,k->ijk", 2 + np.sin(np.pi * TIME), [1, 2, 3, 4], [1, 2, 3])


@pytest.fixture
def tensor():
    """Independent noise on each channel, whose amplitude has rank 1."""
    raw = AMPLITUDES * np.random.default_rng(0).standard_normal(AMPLITUDES.shape)
    span = np.ptp(raw, keepdims=True)
    scaled = (raw - raw.min()) / span
    return {"tensor": scaled, "span": span, "rate": RATE, "active": TIME < 1, "movements": np.array(list("abc"))}


@pytest.mark.parametrize(("scale", "error", "correlation"), [(1, 0, 1), (0, 1, 0), (3, 2, 1), (-1, 2, -1)])
def test_a_fill_can_follow_the_truth_and_be_worse_than_the_mean(scale, error, correlation):
    levels = np.array([0, 50])[:, None]
    swings = np.array([1.0, -1, 2, -3])[:, None, None] * np.ones((2, 1))
    observed = np.broadcast_to(np.array([True, True, False, False])[:, None, None], swings.shape)
    scores = pooled_scores(levels + swings, levels + scale * swings, observed)
    assert scores == pytest.approx({"gap_error_tensor": error, "correlation": correlation})


def test_pooled_scores_belong_to_the_fit_that_the_other_scores_do(tensor):
    tensor |= {"tensor": tensor["tensor"][::10, :, :1], "active": tensor["active"][::10], "movements": np.array(["a"])}
    labels = {"data": "d", "subject": "1", "pattern": "scattered", "percent": 30}
    arguments = tensor, masks.emg_masks(tensor, "d/1", "scattered", 30, "all", 0)
    method = partial(by_cp_wopt.complete, rank=1)
    (plain,) = complete_emg(*arguments, method, 0, labels)
    (pooled,) = complete_emg_with_pooled_scores(*arguments, method, 0, labels)
    assert pooled["rme"] == plain["rme"]
    assert pooled["gap_error_tensor"] == pytest.approx(plain["gap_error"]), "one movement is the whole tensor"


def test_envelopes_follow_the_amplitude_at_100_hz(tensor):
    envelopes = envelope_tensor(tensor)
    assert envelopes["rate"] == 100
    assert np.corrcoef(envelopes["tensor"].ravel(), AMPLITUDES[::10].ravel())[0, 1] > 0.98


def test_cp_wopt_fills_the_envelopes_of_independent_noise_but_not_the_noise(tensor):
    raw, envelope = complete_signals(
        tensor, partial(by_cp_wopt.complete, rank=1), ["raw", "envelope"], "1", [30], 0, {}
    )
    assert raw["gap_error_tensor"] > 1
    assert abs(raw["correlation"]) < 0.1
    assert envelope["gap_error_tensor"] < 0.4


def test_the_channel_mean_scores_one(tensor):
    for row in complete_signals(tensor, partial(baselines.channel_mean), ["raw", "envelope"], "1", [60], 0, {}):
        assert row["gap_error_tensor"] == pytest.approx(1)
        assert row["correlation"] == 0


def test_a_stretch_gets_the_next_movements_samples():
    truth = np.arange(24.0).reshape(4, 2, 3)
    observed = masks.stretch(truth.shape, 50, "first", 2)
    filled = other_movement.complete(np.where(observed, truth, np.nan)).estimate
    np.testing.assert_array_equal(filled[:2, :, 2], truth[:2, :, 0])
    np.testing.assert_array_equal(filled[observed], truth[observed])
