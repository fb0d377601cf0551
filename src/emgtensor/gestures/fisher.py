"""Selection of features by Fisher score, with the gap rule of Xue et al. (2022)."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from emgtensor.core.arrays import Array
from emgtensor.core.errors import check_choice


def fisher_scores(features: Array, labels: Array) -> Array:
    """Each feature's sum of squares between classes over that within them."""
    _, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.array([features[classes == index].mean(axis=0) for index in range(len(counts))])
    within = ((features - means[classes]) ** 2).sum(axis=0, dtype=float)
    return counts @ (means - features.mean(axis=0)) ** 2 / within.clip(1e-200)


def gap_rule(ranked: Array, threshold: float, gap: str = "smallest") -> int:
    """How many of the falling scores to keep: an n whose gap from the last is at least ``threshold`` and to the next is
    less.

    >>> gap_rule(np.array([9, 5, 4, 3.9, 2, 1.9]), 0.5), gap_rule(np.array([9, 5, 4, 3.9, 2, 1.9]), 0.5, "largest")
    (3, 5)
    """
    wide = -np.diff(ranked) >= threshold
    qualifying = np.flatnonzero(wide[:-1] & ~wide[1:]) + 2
    return int(qualifying[0 if gap == "smallest" else -1]) if len(qualifying) else len(ranked)


class FisherSelector(SelectorMixin, BaseEstimator):
    """Keep the best features, down to the ``"smallest"`` or ``"largest"`` count that the gap rule allows, or all."""

    def __init__(self, threshold: float = 0.0012, gap: str = "smallest", normalise: bool = False) -> None:
        self.threshold = threshold
        self.gap = gap
        self.normalise = normalise

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        check_choice("gap", self.gap, ["smallest", "largest"])
        scores = fisher_scores(*validate_data(self, X, y))
        self.scores_ = scores / scores.sum() if self.normalise else scores
        order = np.argsort(-self.scores_, kind="stable")
        self.kept_ = order[: gap_rule(self.scores_[order], self.threshold, self.gap)]
        return self

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        return np.isin(np.arange(len(self.scores_)), self.kept_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
