"""A classification task, its splits, and the paper's five classifiers."""

from typing import Any, NamedTuple

import numpy as np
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

CLASSIFIERS = ("KNN", "SVM", "RF", "DT", "LDA")
FULL_CLASSIFIERS = ("shrinkage LDA", "KNN")  # KNN is the one with which the paper claims a gain.


class Task(NamedTuple):
    windows: Array
    labels: Array
    trial: Array
    train: Array
    rate: float

    @classmethod
    def of(cls, stored: Arrays, name: str) -> "Task":
        """The ``"paper"``'s two channels and four gestures, or the ``"full"`` recording. Early trials train."""
        windows, labels, trial = stored["windows"], stored["movement"], stored["trial"]
        if name == "paper":
            rows = np.isin(labels, stored["movements"])
            windows, labels, trial = windows[rows][:, stored["channels"]], labels[rows], trial[rows]
        return cls(windows.astype(float), labels, trial, trial <= stored["training"], float(stored["rate"]))

    def splits(self, seed: int, shuffled_too: bool) -> dict[str, Array]:
        """Which windows train. The shuffled split leaks: windows of one trial fall on both sides."""
        shuffled = generator_for(seed, "shuffled").permutation(self.train)
        return {"ordered": self.train} | ({"shuffled": shuffled} if shuffled_too else {})

    def score(self, model: Any, features: Array, train: Array, test: Array) -> Row:
        """Fit on ``train``, and give accuracy in percent and the confusion counts on ``test``."""
        predicted = model.fit(features[train], self.labels[train]).predict(features[test])
        pairs, counts = np.unique(np.column_stack([self.labels[test], predicted]), axis=0, return_counts=True)
        confusion = [[*pair, count] for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)]
        return {
            "accuracy": 100 * np.mean(predicted == self.labels[test]),
            "n_features": features[0].size,
            "confusion": confusion,
        }


def is_shuffled_too(task: str, classifier: str) -> bool:
    """On the full task, one classifier is enough to show what a shuffled split leaks."""
    return task == "paper" or classifier == FULL_CLASSIFIERS[0]


def classifier(name: str, seed: int, neighbours: int = 5, kernel: str = "rbf", standardise: bool = False) -> Any:
    """One of the paper's classifiers, or the shrinkage LDA of the full task."""
    model = {
        "KNN": lambda: KNeighborsClassifier(neighbours, algorithm="brute"),
        "SVM": lambda: SVC(kernel=kernel, max_iter=100_000),
        "RF": lambda: RandomForestClassifier(random_state=seed),
        "DT": lambda: DecisionTreeClassifier(random_state=seed),
        "LDA": LinearDiscriminantAnalysis,
        "shrinkage LDA": lambda: LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
    }[name]()
    return make_pipeline(StandardScaler(), model) if standardise else model


def describe(stored: Arrays, labels: Row) -> Row:
    return labels | {"environment": str(stored["environment"]), "strength": float(stored["strength"])}
