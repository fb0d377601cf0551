import pickle

import numpy as np
import pytest
from support import as_stored

import emgtensor as et
from emgtensor.core.simulation import simulate
from emgtensor.study.gestures import sessions

SESSION = simulate("1")
WINDOWS = np.concatenate([trial.data[:2000].reshape(-1, 200, 10).swapaxes(1, 2) for trial in SESSION.trials])
LABELS = np.repeat([trial.movement for trial in SESSION.trials], 10)
REPETITION = np.repeat([trial.repetition for trial in SESSION.trials], 10)
TRAIN = REPETITION <= 4
NEW = REPETITION == 5
TEST = REPETITION > 5
MODEL = et.gestures.make_classifier(1000).fit(WINDOWS[TRAIN], LABELS[TRAIN])
BASELINE_SCORE = MODEL.score(WINDOWS[TEST], LABELS[TEST])


def test_features_of_reordered_and_scaled_channels_need_not_be_computed_again():
    features = MODEL["features"]
    order = np.random.default_rng(0).permutation(10)
    gains = np.linspace(0.8, 1.2, 10)
    plain = features.transform(WINDOWS[NEW])
    reordered = plain[:, features.reordering(order, plain.shape[1])]
    np.testing.assert_allclose(features.transform(WINDOWS[NEW][:, order]), reordered, atol=1e-8)
    moved = features.transform(WINDOWS[NEW] * gains[:, None]) - plain
    assert np.abs(moved - features.gain_directions(plain.shape[1]) @ np.log(gains)).mean() < 1e-3


@pytest.mark.parametrize(("turn", "backwards"), [(2, False), (-3, False), (0, True), (4, True)])
def test_a_turned_or_reversed_band_with_other_gains(turn, backwards):
    gains = np.random.default_rng(1).lognormal(0, 0.3, 10)
    moved = np.roll(WINDOWS, turn, axis=1)
    if backwards:
        moved = moved[:, ::-1]
    moved = moved * gains[:, None]
    before = pickle.dumps(MODEL)
    adapted = et.gestures.adapt(MODEL, moved[NEW])
    adaptation = adapted.adaptation_
    assert (round(adaptation.turn), adaptation.reversed) == (turn, backwards)
    assert np.corrcoef(adaptation.gains, gains)[0, 1] > 0.8
    assert MODEL.score(moved[TEST], LABELS[TEST]) < 0.5
    assert adapted.score(moved[TEST], LABELS[TEST]) > BASELINE_SCORE - 0.05
    assert pickle.dumps(MODEL) == before
    assert et.gestures.adapt(adapted, moved[NEW]).score(moved[TEST], LABELS[TEST]) > BASELINE_SCORE - 0.05


def test_the_order_of_the_windows_changes_nothing():
    new = np.roll(WINDOWS[NEW], 1, axis=1)
    first, second = (et.gestures.adapt(MODEL, batch) for batch in (new, np.random.default_rng(0).permutation(new)))
    np.testing.assert_allclose(first.predict_proba(WINDOWS[TEST]), second.predict_proba(WINDOWS[TEST]), atol=1e-9)


@pytest.mark.parametrize("count", [1, 2, 3, 11])
def test_few_gestures_or_the_same_sitting_do_no_harm(count):
    adapted = et.gestures.adapt(MODEL, WINDOWS[NEW & np.isin(LABELS, SESSION.movements[:count])])
    assert adapted.adaptation_.changed == (count > 2)
    assert round(adapted.adaptation_.turn) == 0
    allowed_loss = 0.02 if count > 2 else 0
    assert adapted.score(WINDOWS[TEST], LABELS[TEST]) >= BASELINE_SCORE - allowed_loss


def test_the_study_never_adapts_on_a_window_that_it_tests(monkeypatch):
    counts = []

    def spy(train, later, rate, seed):
        for session in later:
            seen = {window.tobytes() for window in (*train.windows, *session.unlabelled.windows)}
            tested = {window.tobytes() for window in session.test.windows}
            counts.append((len(tested), len(seen & tested)))
        return []

    monkeypatch.setitem(sessions.METHODS, "ours", spy)
    sessions.score_across_sessions(as_stored(SESSION), 2, 0, 0, {"method": "ours"})
    assert len(counts) == 3
    for tested, leaked in counts:
        assert tested >= 11 * 20
        assert not leaked

    adapted_on = []
    monkeypatch.setattr(
        sessions, "adapt", lambda model, windows: adapted_on.append(windows) or et.gestures.adapt(model, windows)
    )
    train, new, test = (sessions.Windows(WINDOWS[rows], LABELS[rows]) for rows in (TRAIN, NEW, TEST))
    list(sessions._covariance_classifier(train, [sessions.LaterSession(2, new, test)], 1000, 0))
    assert {window.tobytes() for windows in adapted_on for window in windows} == {
        window.tobytes() for window in new.windows
    }


def test_other_models_are_refused():
    for model in et.gestures.make_classifier(1000), et.gestures.TimeFeatures():
        with pytest.raises(et.InputError, match="fitted model"):
            et.gestures.adapt(model, WINDOWS[NEW])
