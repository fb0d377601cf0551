"""Our addition: train on the first session, adapt on the start of each later one, and test on its rest."""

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
from emgtensor.study.gestures.windows import WINDOW
from emgtensor.study.storage import Row

TURN = 2  # Electrodes, of the stand-in for a later session.
FEW = 3  # Gestures, in the trial of whether adapting on a few does harm.


class Windows(NamedTuple):
    windows: Array
    labels: Array


class Later(NamedTuple):
    """A later session. Only the windows of ``unlabelled`` are seen before ``test`` is scored."""

    number: int
    unlabelled: Windows
    test: Windows


def _cut(trials: list[Trial], rate: float, late: float) -> Windows:
    length, pieces = round(WINDOW * rate), []
    for trial in trials:
        data = band_pass(trial.data[round(late * rate) :], rate)
        pieces.append(data[: len(data) // length * length].reshape(-1, length, data.shape[1]).swapaxes(1, 2))
    return Windows(np.concatenate(pieces), np.repeat([trial.movement for trial in trials], list(map(len, pieces))))


def _sessions(recorded: Session) -> list[list[Trial]]:
    """Of a single session, the later repetitions stand in for another, with the band turned."""
    names = dict.fromkeys(trial.environment for trial in recorded.trials if trial.environment != "water")
    found = [[trial for trial in recorded.trials if trial.environment == name] for name in names]
    if len(found) > 1:
        return found
    middle = np.median([trial.repetition for trial in found[0]])
    later = [trial._replace(data=np.roll(trial.data, TURN, axis=1)) for trial in found[0] if trial.repetition > middle]
    return [[trial for trial in found[0] if trial.repetition <= middle], later]


def _split(trials: list[Trial], count: int, rate: float, late: float) -> tuple[Windows, Windows]:
    last = sorted({trial.repetition for trial in trials})[:count][-1]
    first, rest = ([trial for trial in trials if (trial.repetition <= last) == early] for early in (True, False))
    if not rest:
        raise InputError(f"No repetition is left to test after the first {count}. Lower gestures.sessions.adapting.")
    return _cut(first, rate, late), _cut(rest, rate, late)


def _accuracy(predicted: Array, test: Windows) -> float:
    return float(100 * np.mean(predicted == test.labels))


def _rival(
    name: str, features: TimeFeatures | TuckerFeatures, model: str, train: Windows, later: list[Later]
) -> Iterator[Row]:
    """As it is; and with each session's features standardised by its own unlabelled windows."""
    known = features.fit(*train).transform(train.windows)
    plain, standard = (classifier(model, 0).fit(each, train.labels) for each in (known, scale(known)))
    for session in later:
        unlabelled, test = features.transform(session.unlabelled.windows), features.transform(session.test.windows)
        standardised = (test - unlabelled.mean(axis=0)) / unlabelled.std(axis=0).clip(1e-12)
        for method, predicted in (name, plain.predict(test)), (f"{name}_standardised", standard.predict(standardised)):
            yield {"session": session.number, "method": method, "accuracy": _accuracy(predicted, session.test)}


def _time(train: Windows, later: list[Later], rate: float, seed: int) -> Iterator[Row]:
    return _rival("time", TimeFeatures(), "shrinkage LDA", train, later)


def _tensor(train: Windows, later: list[Later], rate: float, seed: int) -> Iterator[Row]:
    """With KNN, for which the paper claims its gain, and with all channels."""
    return _rival("tensor", TuckerFeatures(rate), "KNN", train, later)


def _ours(train: Windows, later: list[Later], rate: float, seed: int) -> Iterator[Row]:
    model, generator = make_classifier(rate).fit(*train), np.random.default_rng(seed)
    for session in later:
        few = np.isin(session.unlabelled.labels, generator.permutation(model.classes_)[:FEW])
        adapted = adapt(model, session.unlabelled.windows)
        models = {
            "ours": model,
            "ours_adapted": adapted,
            "ours_on_three": adapt(model, session.unlabelled.windows[few]),
        }
        for method, each in models.items():
            row = {
                "session": session.number,
                "method": method,
                "accuracy": _accuracy(each.predict(session.test.windows), session.test),
            }
            yield row | (
                {"turn": adapted.adaptation_.turn, "reversed": adapted.adaptation_.reversed} if each is adapted else {}
            )


METHODS: dict[str, Callable[[Windows, list[Later], float, int], Iterator[Row]]] = {
    "time": _time,
    "tensor": _tensor,
    "ours": _ours,
}


def _within(trials: list[Trial], number: int, rate: float, late: float) -> tuple[Windows, list[Later]]:
    """The first half of a sitting's repetitions trains, the next one adapts, and the others test."""
    repetitions = sorted({trial.repetition for trial in trials})
    early = repetitions[: len(repetitions) // 2]
    train, rest = ([trial for trial in trials if (trial.repetition in early) == half] for half in (True, False))
    return _cut(train, rate, late), [Later(number, *_split(rest, 1, rate, late))]


def evaluate(session: Arrays, adapting: int, late: float, seed: int, labels: Row) -> list[Row]:
    """As a control, each sitting of three repetitions or more is also trained, adapted and tested on its own."""
    recorded = Session.from_arrays(session)
    first, *others = _sessions(recorded)
    rate, method = recorded.rate, METHODS[labels["method"]]
    later = [Later(number, *_split(trials, adapting, rate, late)) for number, trials in enumerate(others, 2)]
    rows = [row | {"when": "later"} for row in method(_cut(first, rate, late), later, rate, seed)]
    for number, trials in enumerate([first, *others], 1):
        if len({trial.repetition for trial in trials}) > 2:
            rows += [row | {"when": "same sitting"} for row in method(*_within(trials, number, rate, late), rate, seed)]
    return [labels | row for row in rows]
