"""What a criterion reads: a row of scores for each person. And the same scores, changed so that a claim is false.

The rows are indexed by ``unit``, which is the person, or the draw in a data set of one person or none. Where methods
are compared, the first level of the columns is the method.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from emgtensor.study.tables import MissingResults

Scores: TypeAlias = pd.DataFrame
FalseDraw: TypeAlias = Callable[[Scores, np.random.Generator], Scores]


def by_person(table: pd.DataFrame, score: str, columns: list[str], how: str = "mean") -> Scores:
    """Each person's ``score`` for each combination of ``columns``, averaged over their arrays, days and all else."""
    scores = table.groupby(["unit", *columns])[score].agg(how).unstack(columns)
    return scores.sort_index(axis=1)


def best_rival(scores: Scores, rivals: Sequence[str], lower_is_better: bool = False) -> str:
    """The rival with the best mean over all people and conditions. Picking one for each person would be biased."""
    means = {rival: np.nanmean(scores[rival].to_numpy()) for rival in rivals}
    return (min if lower_is_better else max)(means, key=means.__getitem__)


def _columns_of(scores: Scores, name: object, level: int | str) -> np.ndarray:
    positions = np.flatnonzero(scores.columns.get_level_values(level) == name)
    if not len(positions):
        raise MissingResults(f"this run has no results for {name}")
    return positions


def permuted(names: Sequence[object] | None = None, level: int | str = 0) -> FalseDraw:
    """False draws in which the ``names`` of one level of the columns, or all of them, are permuted within each person.

    Every name must have the same conditions. A person keeps one permutation for all of them.
    """

    def draw(scores: Scores, generator: np.random.Generator) -> Scores:
        labels = scores.columns.unique(level) if names is None else names
        positions = np.array([_columns_of(scores, name, level) for name in labels])
        values = scores.to_numpy(dtype=float, copy=True)
        for row in values:
            row[positions] = row[generator.permutation(positions)]
        return pd.DataFrame(values, scores.index, scores.columns)

    return draw


def resampled(scores: Scores, generator: np.random.Generator) -> Scores:
    """The same means with new noise: each person's deviations from them keep or change their sign at random.

    Drawing people with replacement would, among three, often draw one person three times and leave no variance.
    """
    values = scores.to_numpy(dtype=float)
    means = np.nanmean(values, axis=0)
    signs = generator.choice([-1, 1], (len(values), 1))
    return pd.DataFrame(means + signs * (values - means), scores.index, scores.columns)


def moved_to(name: object, target: Callable[[Scores], object], level: int | str = 0) -> FalseDraw:
    """False draws in which the mean of each column of ``name`` is ``target(scores)``, with the people's own spread.

    For a claim of similarity or of a level, the target is twice the margin away.
    """

    def draw(scores: Scores, generator: np.random.Generator) -> Scores:
        positions = _columns_of(scores, name, level)
        values = scores.to_numpy(dtype=float, copy=True)
        values[:, positions] += np.asarray(target(scores), dtype=float) - np.nanmean(values[:, positions], axis=0)
        return resampled(pd.DataFrame(values, scores.index, scores.columns), generator)

    return draw


def replaced(name: object, by: object, level: int | str = 0) -> Callable[[Scores], Scores]:
    """The scores with those of ``by``, such as a control, in the place of ``name``. Both need the same conditions."""

    def substitute(scores: Scores) -> Scores:
        values = scores.to_numpy(dtype=float, copy=True)
        values[:, _columns_of(scores, name, level)] = values[:, _columns_of(scores, by, level)]
        return pd.DataFrame(values, scores.index, scores.columns)

    return substitute


def from_null(name: object, null: object, level: int | str = 0) -> FalseDraw:
    """False draws in which ``name`` has the scores of ``null``: the same method on data with no such structure."""
    substitute = replaced(name, null, level)
    return lambda scores, generator: resampled(substitute(scores), generator)
