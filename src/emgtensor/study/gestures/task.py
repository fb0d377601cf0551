"""A classification task, its splits into training and test windows, and the paper's five classifiers."""

from typing import Any, NamedTuple, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row

# k nearest neighbours, support vector machine, random forest, decision tree and linear discriminant analysis.
PAPER_CLASSIFIERS = ("KNN", "SVM", "RF", "DT", "LDA")
FULL_CLASSIFIERS = ("shrinkage LDA", "KNN")  # Of the full task. KNN is the one with which the paper claims a gain.
MAX_SVM_ITERATIONS = 100_000
# These would depend on the recordings' unit. The SVM's kernel width comes from the variance of all features pooled, and
# the unit shifts each logarithm by another amount; a linear SVM's penalty is absolute; trees tie values within 1e-7.
UNIT_DEPENDENT = ("SVM", "RF", "DT")


class Task(NamedTuple):
    """One subject's windows to classify.

    Attributes:
        windows: Windows x channels x samples.
        labels: Each window's gesture.
        trial: Each window's repetition of its gesture, counted from 1.
        train: True for the windows of the training trials, which are the early ones.
        rate: The sampling rate in Hz.
    """

    windows: Array
    labels: Array
    trial: Array
    train: Array
    rate: float

    @classmethod
    def of(cls, stored: Arrays, name: str) -> "Task":
        """From the output of ``labelled_windows``: the ``"paper"``'s two channels and four gestures, or the ``"full"``
        recording."""
        windows = stored["windows"]
        labels = stored["movement"]
        trial = stored["trial"]
        if name == "paper":
            in_task = np.isin(labels, stored["movements"])
            windows = windows[in_task][:, stored["channels"]]
            labels = labels[in_task]
            trial = trial[in_task]
        train = trial <= stored["training"]
        return cls(windows.astype(float), labels, trial, train, float(stored["rate"]))

    def without_test_trials(self) -> "Task":
        """The same task with its training windows only."""
        train = self.train
        return Task(self.windows[train], self.labels[train], self.trial[train], train[train], self.rate)

    def splits(self, seed: int, shuffled_too: bool) -> dict[str, Array]:
        """For each split, a mask of its training windows: ``ordered`` in time, and perhaps ``shuffled``.

        The shuffled split leaks: windows of one trial fall on both sides. It is stratified, so each gesture has as many
        training windows as in the ordered one.
        """
        masks = {"ordered": self.train}
        if shuffled_too:
            generator = generator_for(seed, "shuffled")
            shuffled = self.train.copy()
            for gesture in np.unique(self.labels):
                of_gesture = self.labels == gesture
                shuffled[of_gesture] = generator.permutation(self.train[of_gesture])
            masks["shuffled"] = shuffled
        return masks

    def score(self, model: Any, features: Array, train: Array, test: Array) -> Row:
        """Fit ``model`` to the windows of the mask ``train``, and score it on those of ``test``.

        ``accuracy`` is in percent, and ``confusion`` lists ``[true gesture, predicted gesture, number of windows]``.
        """
        model = model.fit(features[train], self.labels[train])
        predicted = model.predict(features[test])
        truth = self.labels[test]
        pairs, counts = np.unique(np.column_stack([truth, predicted]), axis=0, return_counts=True)
        confusion = [[*pair, count] for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)]
        return {"accuracy": 100 * np.mean(predicted == truth), "n_features": features[0].size, "confusion": confusion}


class CommonScaler(TransformerMixin, BaseEstimator):
    """Centre each feature on the training windows, and divide all by one pooled SD, which keeps their proportions."""

    def fit(self, X: Array, y: Any = None) -> Self:
        self.mean_ = X.mean(axis=0, dtype=float)
        self.scale_ = float((X - self.mean_).std()) or 1.0
        return self

    def transform(self, X: Array) -> Array:
        return (X - self.mean_) / self.scale_


def classifier(name: str, seed: int, neighbours: int = 5, kernel: str = "rbf", standardise: bool = False) -> Any:
    """One of the paper's classifiers, or the shrinkage LDA of the full task, not yet fitted.

    ``neighbours`` is KNN's k, ``kernel`` is the SVM's, and ``standardise`` turns the features into z-scores first.
    No prediction changes if all features are multiplied by one number, or if each is shifted.
    """
    builders = {
        "KNN": lambda: KNeighborsClassifier(neighbours, algorithm="brute"),
        "SVM": lambda: SVC(kernel=kernel, max_iter=MAX_SVM_ITERATIONS),
        "RF": lambda: RandomForestClassifier(random_state=seed),
        "DT": lambda: DecisionTreeClassifier(random_state=seed),
        "LDA": LinearDiscriminantAnalysis,
        "shrinkage LDA": lambda: LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
    }
    model = builders[name]()
    if standardise:
        return make_pipeline(StandardScaler(), model)
    return make_pipeline(CommonScaler(), model) if name in UNIT_DEPENDENT else model


def is_tested_on(split: str, task: str, classifier: str) -> bool:
    """Whether a classifier is tested on a split. On the full task, one is enough to show what shuffling leaks."""
    return split == "ordered" or task == "paper" or classifier == FULL_CLASSIFIERS[0]


def result_labels(stored: Arrays, labels: Row) -> Row:
    """A job's labels, with the environment as the stored windows name it, and the strength of simulated water."""
    return labels | {"environment": str(stored["environment"]), "strength": float(stored["strength"])}
