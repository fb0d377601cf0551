"""Training and testing a gesture classifier on one subject's own recordings."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from emgtensor.arrays import Array
from emgtensor.errors import InputError
from emgtensor.gestures.classifier import make_classifier
from emgtensor.study import plotting as plot
from emgtensor.study.datasets.session import Session
from emgtensor.study.own.model import Model, windows_of
from emgtensor.study.storage import Row

FOLDS = 8


class Tested(NamedTuple):
    """For each window: its movement, and what a classifier that had not seen its fold of repetitions made of it."""

    truth: Array
    predicted: Array
    fold: Array

    @property
    def accuracy(self) -> float:
        return float(100 * np.mean(self.truth == self.predicted))

    def folds(self) -> Iterator[Row]:
        for fold in np.unique(self.fold):
            right = (self.truth == self.predicted)[self.fold == fold]
            yield {"fold": int(fold) + 1, "windows": len(right), "accuracy": 100 * right.mean()}

    def confusion(self) -> tuple[list[str], Array]:
        names = list(dict.fromkeys(self.truth.tolist()))
        return names, (self.truth == np.c_[names]).astype(int) @ (self.predicted == np.c_[names]).T


def train(session: Session, channels: list[str]) -> tuple[Model, Tested]:
    """The model of all trials, and cross-validation in which whole repetitions are held out."""
    pieces, labels, folds = [], [], []
    for movement in session.movements:
        trials = sorted((t for t in session.trials if t.movement == movement), key=lambda trial: trial.repetition)
        own = [cut for trial in trials if len(cut := windows_of(trial.data, session.rate, session.envelope))]
        if len(own) < 2 or len(session.movements) < 2:
            raise InputError(
                f"Testing needs two movements or more, with two repetitions each; {movement!r} has {len(own)}."
            )
        for place, cut in enumerate(own):
            pieces.append(cut)
            labels += [movement] * len(cut)
            folds += [place * min(FOLDS, len(own)) // len(own)] * len(cut)
    pipeline, truth, fold = make_classifier(session.rate), np.array(labels), np.array(folds)
    windows, predicted = np.concatenate(pieces), truth.copy()
    for each in np.unique(fold):
        predicted[fold == each] = pipeline.fit(windows[fold != each], truth[fold != each]).predict(
            windows[fold == each]
        )
    return Model(pipeline.fit(windows, truth), session.rate, channels, session.envelope), Tested(truth, predicted, fold)


def figure(tested: Tested, title: str) -> Figure:
    drawn, ((axes,),) = plot.panels(1, 1, height=5)
    plot.confusion(axes, *tested.confusion())
    return plot.finish(drawn, f"{title}: {tested.accuracy:.1f} % of held-out windows are right")
