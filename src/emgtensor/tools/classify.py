"""Training and testing a gesture classifier on one subject's own recordings."""

from collections.abc import Iterator
from typing import NamedTuple, TypedDict

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session
from emgtensor.display import style
from emgtensor.display.plots import confusion_matrix
from emgtensor.gestures.classifier import make_classifier
from emgtensor.io.sessions import Channels
from emgtensor.tools.model import Model, windows_of

MOST_FOLDS = 8
FEWEST_MOVEMENTS = FEWEST_REPETITIONS = 2  # One to tell from another; one to train on and one to test.


class Fold(TypedDict):
    fold: int
    windows: int
    accuracy: float


class Tested(NamedTuple):
    """For each window: its movement, and what a classifier that had not seen its fold of repetitions made of it."""

    truth: Array
    predicted: Array
    fold: Array

    @property
    def accuracy(self) -> float:
        return float(100 * np.mean(self.truth == self.predicted))

    def folds(self) -> Iterator[Fold]:
        for fold in np.unique(self.fold):
            right = (self.truth == self.predicted)[self.fold == fold]
            yield {"fold": int(fold) + 1, "windows": len(right), "accuracy": 100 * right.mean()}

    def confusion(self) -> tuple[list[str], Array]:
        names = list(dict.fromkeys(self.truth.tolist()))
        return names, (self.truth == np.c_[names]).astype(int) @ (self.predicted == np.c_[names]).T


def train(session: Session, channels: Channels) -> tuple[Model, Tested]:
    """The model of all trials, and cross-validation in which whole repetitions are held out."""
    pieces, labels, folds = [], [], []
    for movement in session.movements:
        trials = sorted((t for t in session.trials if t.movement == movement), key=lambda trial: trial.repetition)
        own = [cut for trial in trials if len(cut := windows_of(trial.data, session.rate, session.envelope))]
        if len(own) < FEWEST_REPETITIONS or len(session.movements) < FEWEST_MOVEMENTS:
            raise InputError(
                f"Testing needs two movements or more, with two repetitions each; {movement!r} has {len(own)}."
            )
        for place, cut in enumerate(own):
            pieces.append(cut)
            labels += [movement] * len(cut)
            folds += [place * min(MOST_FOLDS, len(own)) // len(own)] * len(cut)
    pipeline, truth, fold = make_classifier(session.rate), np.array(labels), np.array(folds)
    windows, predicted = np.concatenate(pieces), truth.copy()
    for each in np.unique(fold):
        held_out = fold == each
        pipeline.fit(windows[~held_out], truth[~held_out])
        predicted[held_out] = pipeline.predict(windows[held_out])
    model = Model(pipeline.fit(windows, truth), session.rate, channels.names, session.envelope, channels.units)
    return model, Tested(truth, predicted, fold)


def figure(tested: Tested, title: str) -> Figure:
    drawn, ((axes,),) = style.panels(1, 1, height=5)
    confusion_matrix(axes, *tested.confusion())
    return style.finish(drawn, f"{title}: {tested.accuracy:.1f} % of held-out windows are right")
