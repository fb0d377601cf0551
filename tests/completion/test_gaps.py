import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import emgtensor as et
from emgtensor.completion import conditional
from emgtensor.completion.api import METHODS, UnrecoverableWarning
from emgtensor.core.simulation import simulate
from emgtensor.study.completion import clips
from emgtensor.study.completion.gaps import rms_ratio
from emgtensor.study.completion.scores import gap_error

RATE = 1000


@pytest.fixture(scope="module")
def trials():
    return [trial.data for trial in simulate("1").trials[:4]]


def scattered(shape, share, seed=0):
    """True where observed, with this share of the samples missing at random."""
    return np.random.default_rng(seed).random(shape) >= share


def relative_error(truth, observed, filled):
    return gap_error(truth, filled, observed, np.nanmean(np.where(observed, truth, np.nan), axis=0))


def band_powers(data):
    """The power from 50 to 250 Hz, in steps of 50 Hz, summed over channels."""
    _, power = signal.welch(data, RATE, nperseg=20, axis=0)
    return power.sum(axis=1)[1:6]


def dense_precision(whitener, samples):
    """From the innovations of a record that is zero beyond its ends."""
    lags = len(whitener)
    operator = sum(np.kron(np.eye(samples + lags, samples, -k), whitener[k]) for k in range(lags))
    return operator.T @ operator


@pytest.mark.parametrize("entries", [10**7, 1], ids=["at once", "a stretch at a time"])
def test_the_banded_solution_is_the_gaussian_conditional_mean(entries, monkeypatch):
    monkeypatch.setattr(conditional, "BAND_ENTRIES", entries)
    random = np.random.default_rng(0)
    whitener = np.array([np.eye(3), *0.2 * random.standard_normal((2, 3, 3))])
    values = random.standard_normal((300, 3))
    missing = random.random((300, 3)) < 0.5
    missing[:3] = missing[-3:] = False
    precision = dense_precision(whitener, 300)
    gaps = missing.ravel()
    expected = -np.linalg.solve(precision[gaps][:, gaps], precision[gaps][:, ~gaps] @ values[~missing])
    filled = conditional.fill_conditionally(conditional.precision_blocks(whitener), values, missing)
    assert np.allclose(filled[missing], expected)


def test_an_ar1_process_reaches_its_theoretical_error():
    truth = signal.lfilter([1], [1, -0.9], np.random.default_rng(1).standard_normal(20_000))[:, None]
    observed = (np.arange(20_000) % 10 != 5)[:, None]
    filled = et.fill_gaps(np.where(observed, truth, np.nan), RATE)
    assert relative_error(truth, observed, filled) == pytest.approx(np.sqrt((1 - 0.81) / (1 + 0.81)), rel=0.08)


@pytest.mark.parametrize("share", [0.1, 0.6])
def test_auto_beats_the_controls_and_predicts_its_error(trials, share):
    observed = scattered(trials[1].shape, share)  # The same seed as the method's own, on purpose.
    gappy = np.where(observed, trials[1], np.nan)
    filled = et.assess_gaps(gappy, RATE)
    actual = relative_error(trials[1], observed, filled.data)
    assert actual < 0.7 * relative_error(trials[1], observed, et.assess_gaps(gappy, RATE, "linear").data)
    assert filled.expected_error == pytest.approx(actual, rel=0.2)
    assert not filled.unrecoverable.any()


def test_a_drawn_fill_keeps_amplitude_and_spectrum_through_burst_and_rest(trials):
    truth = np.vstack([trials[2][2000:], trials[0][:2000]])
    observed = scattered(truth.shape, 0.6)
    drawn, best = (et.fill_gaps(np.where(observed, truth, np.nan), RATE, method) for method in ("drawn", "ar"))
    for part in slice(0, 1800), slice(2200, None):
        assert rms_ratio(truth[part], drawn[part], observed[part], RATE) == pytest.approx(1, abs=0.07)
    assert np.abs(band_powers(drawn) / band_powers(truth) - 1).max() < 0.2
    assert (band_powers(best) / band_powers(truth)).min() < 0.7


def test_offset_and_hum_are_carried_across_lost_packets(trials):
    time = np.arange(4000)[:, None] / RATE
    truth = trials[1] + 5000 + 10 * trials[1].std() * np.sin(2 * np.pi * 49.9 * time + np.arange(10))
    observed = clips.packets((4000, 10, 1), 20, RATE, np.random.default_rng(0))[..., 0]
    filled = et.assess_gaps(np.where(observed, truth, np.nan), RATE)
    assert (filled.data - truth)[~observed].std() < 1.1 * trials[1][~observed].std()


def test_a_second_lost_on_all_channels_is_called_unrecoverable(trials):
    gappy = np.where(scattered(trials[1].shape, 0.05), trials[1], np.nan)
    gappy[1000:2000] = np.nan
    with pytest.warns(UnrecoverableWarning, match=r"100\d ms lost on all channels"):
        et.fill_gaps(gappy, RATE)
    lost = et.assess_gaps(gappy, RATE).unrecoverable
    assert lost[1000:2000].all()
    assert not lost[:990].any()


def test_a_channel_lost_for_longer_than_a_block_is_filled_from_the_others(trials):
    truth = np.vstack([trials[1], trials[1][::-1], -trials[1], -trials[1][::-1]])
    observed = np.ones(truth.shape, dtype=bool)
    observed[:9000, 3] = False
    assert relative_error(truth, observed, et.fill_gaps(np.where(observed, truth, np.nan), RATE)) < 0.7


def test_a_grid_of_256_channels():
    random = np.random.default_rng(0)
    truth = random.standard_normal((600, 6)) @ random.standard_normal((6, 256)) + random.normal(0, 0.05, (600, 256))
    observed = scattered(truth.shape, 0.1, 1)
    assert relative_error(truth, observed, et.fill_gaps(np.where(observed, truth, np.nan), 2048)) < 0.1


@given(
    st.sampled_from(METHODS),
    st.sampled_from([1, 2, 5, 17, 60, 300]),
    st.integers(1, 4),
    st.floats(0, 0.95),
    st.sampled_from([0, 1e-6, 1e6]),
    st.integers(0, 99),
)
def test_any_recording_comes_back_complete_with_its_samples_untouched(method, samples, channels, share, scale, seed):
    random = np.random.default_rng(seed)
    data = scale * np.cumsum(random.standard_normal((samples, channels)), axis=0)
    observed = random.random(data.shape) >= share
    observed[: samples // 3, -1] = False
    observed[-1, 0] = True
    gappy = np.where(observed, data, np.nan)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", UnrecoverableWarning)
        filled = et.fill_gaps(gappy, RATE, method)
    assert np.isfinite(filled).all()
    assert np.array_equal(filled[observed], data[observed])
    assert np.isnan(gappy[~observed]).all()


def test_bad_input_is_refused():
    with pytest.raises(et.InputError, match="Every sample is missing"):
        et.fill_gaps(np.full((9, 2), np.nan), RATE)
    with pytest.raises(et.InputError, match="Did you mean 'drawn'"):
        et.fill_gaps(np.ones((9, 2)), RATE, "draw")


@pytest.mark.parametrize(("share", "limit"), [(0.1, 0.26), (0.3, 0.4), (0.6, 0.6), (0.9, 0.93)])
def test_real_clips(mirror, share, limit):
    errors = []
    for path in sorted(mirror.glob("3dc/**/train/**/*gesture_0_[27].txt")):
        truth = clips.band_passed(np.loadtxt(path, delimiter=","), RATE)[:4000]
        observed = scattered(truth.shape, share, 5)
        errors.append(relative_error(truth, observed, et.assess_gaps(np.where(observed, truth, np.nan), RATE).data))
    assert len(errors) == 2
    assert np.mean(errors) <= limit
