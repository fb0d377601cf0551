import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import f_classif
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks
from support import as_stored
from tensorly.decomposition import partial_tucker

import emgtensor as et
from emgtensor.core.simulation import simulate
from emgtensor.gestures.covariance import CovarianceFeatures
from emgtensor.gestures.discriminant import RobustDiscriminant
from emgtensor.gestures.fisher import FisherSelector, fisher_scores
from emgtensor.gestures.morlet import frequencies, morlet_maps
from emgtensor.study.gestures import windows
from emgtensor.study.gestures.task import Task
from emgtensor.tensor.hooi import shared_factors

MOVEMENTS = ["power grip", "open hand", "wrist flexion", "wrist extension"]
transformers = pytest.mark.parametrize(
    "transformer",
    [
        et.gestures.TimeFeatures(),
        et.gestures.FrequencyFeatures(1000),
        et.gestures.TuckerFeatures(1000, (4, 3)),
        CovarianceFeatures(1000),
    ],
    ids=lambda transformer: type(transformer).__name__,
)


def prepared(session, environment="normal"):
    arrays = windows.labelled_windows(as_stored(session), environment, MOVEMENTS, 5, 3, "simulated/1", 0)
    return {name: np.asarray(value) for name, value in arrays.items()}


@pytest.fixture(scope="module")
def session():
    return simulate("1")


@pytest.fixture(scope="module")
def stored(session):
    return prepared(session)


@estimator_checks.parametrize_with_checks([FisherSelector(), RobustDiscriminant()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@transformers
def test_the_checks_that_apply_to_three_dimensional_input(transformer):
    for name in (
        "no_attributes_set_in_init",
        "get_params_invariance",
        "set_params",
        "estimator_repr",
        "transformers_unfitted",
    ):
        getattr(estimator_checks, f"check_{name}")(type(transformer).__name__, clone(transformer))


@transformers
def test_one_window_alone_gives_its_features_in_a_batch(transformer, stored):
    data = stored["windows"][::30, :3]
    labels = stored["movement"][::30]
    fitted = clone(transformer)
    batch = fitted.fit_transform(data, labels)
    np.testing.assert_allclose(fitted.transform(data[7:8])[0], batch[7], rtol=1e-9, atol=1e-9)


@transformers
@pytest.mark.parametrize(
    ("shape", "message"), [((50, 2, 8), "too short for a wavelet"), ((50, 200), "windows x channels")]
)
def test_unusable_windows_get_one_message(transformer, shape, message):
    with pytest.raises(et.InputError, match=message):
        clone(transformer).fit(np.ones(shape), np.arange(50) % 2)


def test_features_of_a_sine_have_closed_forms():
    sine = 3 * np.sin(2 * np.pi * 125 * np.arange(400) / 1000 + 0.3)[None, None]
    time = np.exp(et.gestures.TimeFeatures().fit_transform(sine))[0]
    np.testing.assert_allclose(time, [3 / np.sqrt(2), 6 / np.pi, 4.5, 99], rtol=0.03)
    np.testing.assert_allclose(
        np.exp(et.gestures.FrequencyFeatures(1000).fit_transform(sine))[0], [125, 125, 125, 4.5 / 500], rtol=0.01
    )


def test_wavelet_matches_its_formula_and_pywavelets():
    x = np.random.default_rng(0).standard_normal(300)
    maps = morlet_maps(x[None, None], 1500)[0, 0]
    scales = 6 * 1500 / (2 * np.pi * np.arange(10, 751, 10))
    v = (np.arange(300)[:, None, None] - np.arange(300)) / scales[:, None]
    direct = np.tensordot(x, np.conj(np.pi**-0.25 * np.exp(6j * v - v**2 / 2)), 1) / np.sqrt(scales)[:, None]
    np.testing.assert_allclose(maps, np.abs(direct).reshape(75, 75, 4).mean(axis=2), atol=1e-6)
    # PyWavelets scales the wavelet differently and integrates it over each sample, which holds only at low frequencies.
    other = (
        np.abs(pywt.cwt(x, scales[2:15], f"cmor2.0-{6 / (2 * np.pi)}", precision=16)[0])
        * np.sqrt(2 * np.pi)
        / np.pi**0.25
    )
    assert np.linalg.norm(maps[2:15] - other.reshape(13, 75, 4).mean(axis=2)) < 0.03 * np.linalg.norm(maps[2:15])


@given(st.sampled_from([200, 1000, 1259.259, 2048]), st.integers(30, 60))
def test_a_tone_peaks_at_its_frequency_at_any_rate(rate, row):
    tone = np.sin(2 * np.pi * frequencies(rate)[row // 2] * np.arange(round(0.4 * rate)) / rate)
    maps = morlet_maps(tone[None, None], rate)[0, 0]
    assert maps.shape == (75, 75)
    assert abs(maps[:, 37].argmax() - row // 2) <= 1


def test_shared_factors_span_tensorlys_subspaces():
    rng = np.random.default_rng(0)
    stack = rng.standard_normal((30, 4, 9, 8)) * np.einsum("i,j,k->ijk", *(0.6 ** np.arange(n) for n in (4, 9, 8)))
    (_, expected), _ = partial_tucker(stack, [2, 3, 4], modes=[1, 2, 3], tol=1e-12)
    for ours, reference in zip(shared_factors(stack, (2, 3, 4), tol=1e-12), expected, strict=True):
        np.testing.assert_allclose(ours @ ours.T, reference @ reference.T, atol=1e-5)


def test_fisher_score_is_a_scaled_f_statistic():
    features = np.random.default_rng(0).standard_normal((40, 5))
    labels = np.arange(40) % 3
    np.testing.assert_allclose(fisher_scores(features, labels), f_classif(features, labels)[0] * 2 / 37)


def test_our_classifier_beats_time_features_in_any_unit_and_with_a_dead_channel(stored):
    task = Task.of(stored, "full")
    baseline = make_pipeline(et.gestures.TimeFeatures(), LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"))

    def accuracy(model, gain):
        return task.score(model, task.windows * gain, task.train, ~task.train)["accuracy"]

    as_recorded = accuracy(et.gestures.make_classifier(1000), 1)
    in_volts = accuracy(et.gestures.make_classifier(1000), 1e-6)
    with_dead_channel = accuracy(et.gestures.make_classifier(1000), np.arange(10)[:, None] > 0)
    assert in_volts == as_recorded
    assert as_recorded >= accuracy(baseline, 1) - 1
    assert with_dead_channel > as_recorded - 5


def test_our_classifier_on_a_large_grid():
    rng = np.random.default_rng(0)
    labels = np.arange(80) % 2
    data = rng.standard_normal((80, 64, 100))
    data[labels == 1, :5] *= 2
    assert et.gestures.make_classifier(1000).fit(data[:60], labels[:60]).score(data[60:], labels[60:]) == 1
