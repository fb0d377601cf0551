"""One rule for the paper's rankings: what it calls highest or lowest must clearly differ from the others' average.

The paper ranks bare means, which have no interval. A clear lead on the runner-up would be more than it claims.
"""

from collections.abc import Hashable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from emgtensor.study.gestures.comparisons import CLASSIFIERS, FEATURES, RIVALS
from emgtensor.study.verdicts.checks import Check, above
from emgtensor.study.verdicts.scores import FalseDraw, Scores, resampled


class Contrast(NamedTuple):
    """That the average of some columns of the scores is higher than that of others."""

    name: str
    higher: Sequence[Hashable]
    lower: Sequence[Hashable]

    def gaps(self, scores: Scores) -> np.ndarray:
        """Each person's difference between the two averages."""
        values = scores.to_numpy(dtype=float)
        higher = values[:, _positions(scores, self.higher)].mean(axis=1)
        lower = values[:, _positions(scores, self.lower)].mean(axis=1)
        return higher - lower

    def check(self, scores: Scores) -> Check:
        return above(self.name, self.gaps(scores))


def _positions(scores: Scores, columns: Sequence[Hashable]) -> list[int]:
    names = list(scores.columns)
    return [names.index(column) for column in columns]


def tucker_ahead(classifiers: list[str]) -> list[Contrast]:
    """Tucker features with these classifiers: above each rival with each, and above the other combinations' average."""
    contrasts = [
        Contrast(f"{name} against {rival}", [("tensor", name)], [(rival, name)])
        for name, rival in product(classifiers, RIVALS)
    ]
    claimed = [("tensor", name) for name in classifiers]
    others = [combination for combination in product(FEATURES, CLASSIFIERS) if combination not in claimed]
    return [*contrasts, Contrast("against the others' average", claimed, others)]


def tied(contrasts: Sequence[Contrast]) -> FalseDraw:
    """False draws that only just make a claim false: its narrowest gap is closed, and the rest may still hold."""

    def draw(scores: Scores, generator: np.random.Generator) -> Scores:
        mean_gaps = [np.nanmean(contrast.gaps(scores)) for contrast in contrasts]
        narrowest = int(np.argmin(mean_gaps))
        values = scores.to_numpy(dtype=float, copy=True)
        values[:, _positions(scores, contrasts[narrowest].lower)] += mean_gaps[narrowest]
        return resampled(pd.DataFrame(values, scores.index, scores.columns), generator)

    return draw
