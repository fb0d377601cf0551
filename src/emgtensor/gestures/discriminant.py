"""Shrinkage linear discriminant analysis (LDA), made robust to badly performed repetitions."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError

DEGREES_OF_FREEDOM = 5  # Of the Student-t distributions.
REWEIGHTINGS = 4
RIDGE = 1e-6  # Of each feature's variance. It keeps the pooled covariance invertible.
RANK_TOLERANCE = 1e-10  # Of the largest eigenvalue. Weaker discriminants are rounding error.
MAX_EXAMPLES = 200  # Of each class, stored for adapting.


def _discriminants(means: Array, pooled_covariance: Array) -> Array:
    """Features x discriminants: the directions that separate the class means, scaled to a pooled variance of 1."""
    centred_means = (means - means.mean(axis=0)).T
    directions = np.linalg.solve(pooled_covariance, centred_means)
    eigenvalues, eigenvectors = np.linalg.eigh(centred_means.T @ directions)
    nonzero = eigenvalues > RANK_TOLERANCE * max(eigenvalues[-1], 1e-200)
    return directions @ eigenvectors[:, nonzero] / np.sqrt(eigenvalues[nonzero])


def _example_rows(membership: Array) -> Array:
    """Evenly spaced windows of each class, as indexes. ``membership`` is a mask of classes x windows."""
    examples = []
    for is_member in membership:
        rows = np.flatnonzero(is_member)
        positions = np.linspace(0, len(rows) - 1, min(len(rows), MAX_EXAMPLES)).astype(int)
        examples.append(rows[positions])
    return np.concatenate(examples)


class RobustDiscriminant(ClassifierMixin, BaseEstimator):
    """A Student-t model of each class in the space of the linear discriminants, with equal priors.

    The discriminants are found by iterative reweighting. A window at Mahalanobis distance d from its class mean has
    the weight (v + p) / (v + d^2), for v degrees of freedom and p discriminants, so outliers count for less.

    Args:
        shrinkage: How far the pooled covariance moves towards its diagonal.
        pooling: How far each class's covariance of the discriminants moves towards the pooled one.
    """

    def __init__(self, shrinkage: float = 0.05, pooling: float = 0.5) -> None:
        self.shrinkage = shrinkage
        self.pooling = pooling

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit to windows x features and their labels, and store examples of each class for ``adapt``."""
        features, labels = validate_data(self, X, y, dtype=float)
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("The training windows are all of one class. Give two movements or more.")
        membership = classes == np.arange(len(self.classes_))[:, None]
        ridge = RIDGE * features.var(axis=0) + 1e-12

        weights = np.ones(len(features))
        for _ in range(REWEIGHTINGS):
            means = (membership * weights) @ features / (membership @ weights)[:, None]
            residuals = features - means[classes]
            pooled = (residuals.T * weights) @ residuals / weights.sum()
            pooled = (1 - self.shrinkage) * pooled + np.diag(self.shrinkage * pooled.diagonal() + ridge)
            self.scalings_ = _discriminants(means, pooled)
            dimensions = self.scalings_.shape[1]
            projected = residuals @ self.scalings_
            squared_distances = (projected**2).sum(axis=1)
            weights = (DEGREES_OF_FREEDOM + dimensions) / (DEGREES_OF_FREEDOM + squared_distances)

        self.means_ = means @ self.scalings_
        class_covariances = np.array([projected[rows].T @ projected[rows] / rows.sum() for rows in membership])
        self.precisions_ = np.linalg.inv((1 - self.pooling) * class_covariances + self.pooling * np.eye(dimensions))

        example_rows = _example_rows(membership)
        self.examples_ = features[example_rows].astype(np.float32)
        self.example_classes_ = classes[example_rows]
        return self

    def predict_proba(self, X: ArrayLike) -> Array:
        """Windows x classes: the posterior probabilities."""
        check_is_fitted(self)
        features = validate_data(self, X, reset=False, dtype=float)
        residuals = features @ self.scalings_ - self.means_[:, None]
        squared_distances = ((residuals @ self.precisions_) * residuals).sum(axis=2).T
        dimensions = self.means_.shape[1]
        distance_terms = (DEGREES_OF_FREEDOM + dimensions) * np.log1p(squared_distances / DEGREES_OF_FREEDOM)
        log_likelihoods = 0.5 * (np.linalg.slogdet(self.precisions_).logabsdet - distance_terms)
        return softmax(log_likelihoods, axis=1)

    def predict(self, X: ArrayLike) -> Array:
        """The most probable label of each window."""
        most_probable = self.predict_proba(X).argmax(axis=1)
        return self.classes_[most_probable]
