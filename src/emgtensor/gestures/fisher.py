"""Feature selection by Fisher score, with the gap rule of Xue et al. (2022), doi:10.1016/j.patrec.2022.11.021."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from emgtensor.core.arrays import Array
from emgtensor.core.errors import check_choice


def fisher_scores(features: Array, labels: Array) -> Array:
    """For each column of windows x features, its sum of squares between classes over that within them."""
    _, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.array([features[classes == index].mean(axis=0) for index in range(len(counts))])
    within = ((features - means[classes]) ** 2).sum(axis=0, dtype=float)
    between = counts @ (means - features.mean(axis=0)) ** 2
    return between / within.clip(1e-200)


def gap_rule(ranked: Array, threshold: float, gap: str = "smallest") -> int:
    """How many of the scores, ranked in descending order, to keep.

    A count n qualifies if the gap from score n - 1 to score n is at least ``threshold``, and the next gap is less.
    Returns the ``"smallest"`` or ``"largest"`` count that qualifies, or the number of scores if none does.

    >>> scores = np.array([9, 5, 4, 3.9, 2, 1.9])
    >>> gap_rule(scores, 0.5), gap_rule(scores, 0.5, "largest")
    (3, 5)
    """
    is_wide = -np.diff(ranked) >= threshold
    qualifying = np.flatnonzero(is_wide[:-1] & ~is_wide[1:]) + 2  # The gap at index i lies before score i + 2.
    if not len(qualifying):
        return len(ranked)
    return int(qualifying[0] if gap == "smallest" else qualifying[-1])


class FisherSelector(SelectorMixin, BaseEstimator):
    """Keep the features with the highest Fisher scores, as many as the gap rule gives.

    Args:
        threshold: The gap between successive scores that counts as wide.
        gap: Whether to keep the ``"smallest"`` or the ``"largest"`` count that the rule allows.
        normalise: Scale the scores to a sum of 1 first.
    """

    def __init__(self, threshold: float = 0.0012, gap: str = "smallest", normalise: bool = False) -> None:
        self.threshold = threshold
        self.gap = gap
        self.normalise = normalise

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Score windows x features against their labels. ``kept_`` holds the selected columns, the best first."""
        check_choice("gap", self.gap, ["smallest", "largest"])
        scores = fisher_scores(*validate_data(self, X, y))
        self.scores_ = scores / scores.sum() if self.normalise else scores
        order = np.argsort(-self.scores_, kind="stable")
        count = gap_rule(self.scores_[order], self.threshold, self.gap)
        self.kept_ = order[:count]
        return self

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        return np.isin(np.arange(len(self.scores_)), self.kept_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
