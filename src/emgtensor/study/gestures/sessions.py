"""Our addition: train on the first session, adapt on the start of each later one, and test on its remainder."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from sklearn.preprocessing import scale

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session, Trial
from emgtensor.core.signals import band_pass
from emgtensor.gestures.adaptation import adapt
from emgtensor.gestures.classic import TimeFeatures
from emgtensor.gestures.classifier import make_classifier
from emgtensor.gestures.tucker import TuckerFeatures
from emgtensor.study.gestures.task import classifier
from emgtensor.study.gestures.windows import WINDOW_SECONDS
from emgtensor.study.storage import Row

ELECTRODE_SHIFT = 2  # Electrodes by which the band is turned in a surrogate for a later session.
SUBSET_SIZE = 3  # Gestures, in the control of whether adapting on a few does harm.
MIN_REPETITIONS = 3  # For the control within a session: one each to train, adapt and test.
MIN_SD = 1e-12  # So that a constant feature is not divided by zero.


class Windows(NamedTuple):
    """Windows x channels x samples, and the gesture of each."""

    windows: Array
    labels: Array


class LaterSession(NamedTuple):
    """A later session. A method may adapt to the windows of ``unlabelled`` before it is scored on ``test``."""

    number: int
    unlabelled: Windows
    test: Windows


def _cut_windows(trials: list[Trial], rate: float, late: float) -> Windows:
    """Consecutive windows of the band-passed trials, without the first ``late`` seconds of each trial."""
    length = round(WINDOW_SECONDS * rate)
    start = round(late * rate)
    windows_by_trial = []
    for trial in trials:
        data = band_pass(trial.data[start:], rate)
        n_samples = len(data) // length * length
        windows_by_trial.append(data[:n_samples].reshape(-1, length, data.shape[1]).swapaxes(1, 2))
    counts = [len(windows) for windows in windows_by_trial]
    labels = np.repeat([trial.movement for trial in trials], counts)
    return Windows(np.concatenate(windows_by_trial), labels)


def _split_after(trials: list[Trial], repetition: float) -> tuple[list[Trial], list[Trial]]:
    """The trials up to and including ``repetition``, and those after it."""
    early = [trial for trial in trials if trial.repetition <= repetition]
    remaining = [trial for trial in trials if trial.repetition > repetition]
    return early, remaining


def _repetitions(trials: list[Trial]) -> list[int]:
    return sorted({trial.repetition for trial in trials})


def _trials_by_session(recorded: Session) -> list[list[Trial]]:
    """The trials of each session in air, which their ``environment`` names.

    Where there is a single session, its later repetitions are a surrogate for a second, with an electrode shift.
    """
    names = dict.fromkeys(trial.environment for trial in recorded.trials if trial.environment != "water")
    sessions = [[trial for trial in recorded.trials if trial.environment == name] for name in names]
    if len(sessions) > 1:
        return sessions
    middle = float(np.median([trial.repetition for trial in sessions[0]]))
    first_half, second_half = _split_after(sessions[0], middle)
    shifted = [trial._replace(data=np.roll(trial.data, ELECTRODE_SHIFT, axis=1)) for trial in second_half]
    return [first_half, shifted]


def _later_session(number: int, trials: list[Trial], adapting: int, rate: float, late: float) -> LaterSession:
    """A session whose first ``adapting`` repetitions are for adapting, and whose others are for the test."""
    last_for_adapting = _repetitions(trials)[:adapting][-1]
    unlabelled, test = _split_after(trials, last_for_adapting)
    if not test:
        raise InputError(f"No repetition is left to test after the first {adapting}. Lower gestures.sessions.adapting.")
    return LaterSession(number, _cut_windows(unlabelled, rate, late), _cut_windows(test, rate, late))


def _split_within_session(number: int, trials: list[Trial], rate: float, late: float) -> tuple[Windows, LaterSession]:
    """The first half of a session's repetitions trains, the next one adapts, and the others test."""
    repetitions = _repetitions(trials)
    last_for_training = repetitions[len(repetitions) // 2 - 1]
    training, remaining = _split_after(trials, last_for_training)
    return _cut_windows(training, rate, late), _later_session(number, remaining, 1, rate, late)


def _score(session: LaterSession, method: str, predicted: Array) -> Row:
    """A result's row, with the accuracy in percent of the labels ``predicted`` for the session's test windows."""
    accuracy = float(100 * np.mean(predicted == session.test.labels))
    return {"session": session.number, "method": method, "accuracy": accuracy}


def _score_rival(
    name: str, extractor: TimeFeatures | TuckerFeatures, classifier_name: str, train: Windows, later: list[LaterSession]
) -> Iterator[Row]:
    """Two rows a session: with the features as they are, and standardised by that session's unlabelled windows."""
    training_features = extractor.fit(*train).transform(train.windows)
    training_z_scores = scale(training_features)
    plain_model = classifier(classifier_name, 0).fit(training_features, train.labels)
    standardised_model = classifier(classifier_name, 0).fit(training_z_scores, train.labels)
    for session in later:
        unlabelled = extractor.transform(session.unlabelled.windows)
        test = extractor.transform(session.test.windows)
        test_z_scores = (test - unlabelled.mean(axis=0)) / unlabelled.std(axis=0).clip(MIN_SD)
        yield _score(session, name, plain_model.predict(test))
        yield _score(session, f"{name}_standardised", standardised_model.predict(test_z_scores))


def _time_features(train: Windows, later: list[LaterSession], rate: float, seed: int) -> Iterator[Row]:
    """Scores of the time features, with shrinkage LDA."""
    return _score_rival("time", TimeFeatures(), "shrinkage LDA", train, later)


def _tucker_features(train: Windows, later: list[LaterSession], rate: float, seed: int) -> Iterator[Row]:
    """Scores of the Tucker features of all channels, with KNN, for which the paper claims its gain."""
    return _score_rival("tensor", TuckerFeatures(rate), "KNN", train, later)


def _covariance_classifier(train: Windows, later: list[LaterSession], rate: float, seed: int) -> Iterator[Row]:
    """Scores of our classifier: as trained, adapted on all gestures, and adapted on a random three of them."""
    model = make_classifier(rate).fit(*train)
    generator = np.random.default_rng(seed)
    for session in later:
        subset = generator.permutation(model.classes_)[:SUBSET_SIZE]
        in_subset = np.isin(session.unlabelled.labels, subset)
        adapted = adapt(model, session.unlabelled.windows)
        adapted_on_subset = adapt(model, session.unlabelled.windows[in_subset])
        placement = {"turn": adapted.adaptation_.turn, "reversed": adapted.adaptation_.reversed}
        test = session.test.windows
        yield _score(session, "ours", model.predict(test))
        yield _score(session, "ours_adapted", adapted.predict(test)) | placement
        yield _score(session, "ours_on_three", adapted_on_subset.predict(test))


# Each takes the training windows, the later sessions, the sampling rate and a seed.
METHODS: dict[str, Callable[[Windows, list[LaterSession], float, int], Iterator[Row]]] = {
    "time": _time_features,
    "tensor": _tucker_features,
    "ours": _covariance_classifier,
}


def score_across_sessions(session: Arrays, adapting: int, late: float, seed: int, labels: Row) -> list[Row]:
    """One method's accuracy in each of a subject's later sessions, when it is trained on the first.

    The first ``adapting`` repetitions of a later session are for adapting. ``late`` seconds are dropped from the start
    of each trial. As a control, each session of three repetitions or more is also trained, adapted and tested alone.
    """
    recorded = Session.from_arrays(session)
    rate = recorded.rate
    score_method = METHODS[labels["method"]]
    sessions = _trials_by_session(recorded)

    later = [_later_session(number, trials, adapting, rate, late) for number, trials in enumerate(sessions[1:], 2)]
    train = _cut_windows(sessions[0], rate, late)
    rows = [row | {"when": "later"} for row in score_method(train, later, rate, seed)]

    for number, trials in enumerate(sessions, 1):
        if len(_repetitions(trials)) >= MIN_REPETITIONS:
            train, remainder = _split_within_session(number, trials, rate, late)
            rows += [row | {"when": "same sitting"} for row in score_method(train, [remainder], rate, seed)]
    return [labels | row for row in rows]
