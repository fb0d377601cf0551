"""Our classifier: shrinkage LDA made robust to badly performed repetitions."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError

FREEDOM, PASSES = 5, 4
EXAMPLES = 200  # Of each class, kept for adapting.


class RobustDiscriminant(ClassifierMixin, BaseEstimator):
    """A Student-t model of each class in the space of the linear discriminants. Classes are equally likely.

    Windows far from their class count for less when the discriminants are found again.

    Args:
        shrinkage: How far the pooled covariance moves towards its diagonal.
        pooling: How far each class's covariance of the discriminants moves towards the pooled one.
    """

    def __init__(self, shrinkage: float = 0.05, pooling: float = 0.5) -> None:
        self.shrinkage = shrinkage
        self.pooling = pooling

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        features, labels = validate_data(self, X, y, dtype=float)
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("The training windows are all of one class. Give two movements or more.")
        members, weights = classes == np.arange(len(self.classes_))[:, None], np.ones(len(features))
        floor = 1e-6 * features.var(axis=0) + 1e-12
        for _ in range(PASSES):
            means = (members * weights) @ features / (members @ weights)[:, None]
            residuals = features - means[classes]
            pooled = (residuals.T * weights) @ residuals / weights.sum()
            pooled = (1 - self.shrinkage) * pooled + np.diag(self.shrinkage * pooled.diagonal() + floor)
            apart = (means - means.mean(axis=0)).T
            directions = np.linalg.solve(pooled, apart)
            values, vectors = np.linalg.eigh(apart.T @ directions)
            keep = values > 1e-10 * max(values[-1], 1e-200)
            self.scalings_ = directions @ vectors[:, keep] / np.sqrt(values[keep])  # Unit pooled variance.
            errors = residuals @ self.scalings_
            weights = (FREEDOM + keep.sum()) / (FREEDOM + (errors**2).sum(axis=1))
        self.means_ = means @ self.scalings_
        own = np.array([errors[rows].T @ errors[rows] / rows.sum() for rows in members])
        self.precisions_ = np.linalg.inv((1 - self.pooling) * own + self.pooling * np.eye(keep.sum()))
        every = [np.flatnonzero(rows) for rows in members]
        kept = np.concatenate(
            [rows[np.linspace(0, len(rows) - 1, min(len(rows), EXAMPLES)).astype(int)] for rows in every]
        )
        self.examples_, self.example_classes_ = features[kept].astype(np.float32), classes[kept]
        return self

    def predict_proba(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        errors = validate_data(self, X, reset=False, dtype=float) @ self.scalings_ - self.means_[:, None]
        distances = ((errors @ self.precisions_) * errors).sum(axis=2).T
        tails = (FREEDOM + self.means_.shape[1]) * np.log1p(distances / FREEDOM)
        return softmax(0.5 * (np.linalg.slogdet(self.precisions_)[1] - tails), axis=1)

    def predict(self, X: ArrayLike) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]
