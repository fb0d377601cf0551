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
from emgtensor.tools.model import Model, cut_windows

MAX_FOLDS = 8
MIN_MOVEMENTS = 2
MIN_REPETITIONS = 2  # One to train on, and one to test.


class FoldRow(TypedDict):
    """A row of accuracy.csv. The accuracy is in percent."""

    fold: int
    windows: int
    accuracy: float


class CrossValidation(NamedTuple):
    """For each window: its movement, its label from a classifier that was trained on the other folds, and its fold."""

    truth: Array
    predicted: Array
    fold: Array

    @property
    def accuracy(self) -> float:
        """Over all windows, in percent."""
        return float(100 * np.mean(self.truth == self.predicted))

    def folds(self) -> Iterator[FoldRow]:
        """The accuracy of each fold, numbered from 1."""
        for fold in np.unique(self.fold):
            correct = (self.truth == self.predicted)[self.fold == fold]
            yield FoldRow(fold=int(fold) + 1, windows=len(correct), accuracy=100 * correct.mean())

    def confusion(self) -> tuple[list[str], Array]:
        """The movements, and the confusion matrix: counts of windows, true x predicted."""
        movements = list(dict.fromkeys(self.truth.tolist()))
        is_true = self.truth == np.c_[movements]
        is_predicted = self.predicted == np.c_[movements]
        return movements, is_true.astype(int) @ is_predicted.T


def _windows_in_folds(session: Session) -> tuple[Array, Array, Array]:
    """Windows x channels x samples, with the movement and the cross-validation fold (from 0) of each.

    Each movement's repetitions are split into up to 8 folds of consecutive, whole repetitions, so that no trial is both
    trained and tested on. Trials shorter than a window are left out.
    """
    windows = []
    labels = []
    folds = []
    for movement in session.movements:
        trials = [trial for trial in session.trials if trial.movement == movement]
        trials.sort(key=lambda trial: trial.repetition)
        by_trial = [cut_windows(trial.data, session.rate, session.envelope) for trial in trials]
        repetitions = [trial_windows for trial_windows in by_trial if len(trial_windows)]
        if len(repetitions) < MIN_REPETITIONS or len(session.movements) < MIN_MOVEMENTS:
            raise InputError(
                f"Testing needs two movements or more, with two repetitions each; {movement!r} has {len(repetitions)}."
            )
        fold_count = min(MAX_FOLDS, len(repetitions))
        for index, trial_windows in enumerate(repetitions):
            fold = index * fold_count // len(repetitions)
            windows.append(trial_windows)
            labels += [movement] * len(trial_windows)
            folds += [fold] * len(trial_windows)
    return np.concatenate(windows), np.array(labels), np.array(folds)


def train(session: Session, channels: Channels) -> tuple[Model, CrossValidation]:
    """A gesture classifier (``make_classifier``) of all trials, and its cross-validation on held-out repetitions."""
    windows, labels, folds = _windows_in_folds(session)
    pipeline = make_classifier(session.rate)
    predicted = labels.copy()
    for fold in np.unique(folds):
        held_out = folds == fold
        pipeline.fit(windows[~held_out], labels[~held_out])
        predicted[held_out] = pipeline.predict(windows[held_out])
    pipeline.fit(windows, labels)
    model = Model(pipeline, session.rate, channels.names, session.envelope, channels.units)
    return model, CrossValidation(labels, predicted, folds)


def figure(validation: CrossValidation, title: str) -> Figure:
    """The confusion matrix, with the accuracy in its title."""
    canvas, axes = style.panels(1, 1, height=5)
    confusion_matrix(axes[0, 0], *validation.confusion())
    return style.finish(canvas, f"{title}: {validation.accuracy:.1f} % of held-out windows are right")
