"""Adapting a fitted classifier to a new sitting, without labels."""

import copy
import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.pipeline import Pipeline

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.gestures.covariance import MOST_CHANNELS, CovarianceFeatures
from emgtensor.gestures.domain_shift import Fitted, Shift

PARTS = 1 / 3  # Of an electrode's spacing: the step in which a turn is searched.
# By how much a placement must lower the log misfit. With fewer gestures on show, these grow in proportion.
TO_TURN, TO_REVERSE, TO_SLIP = 0.03, 0.015, 0.004
SURE = 0.9  # The probability from which a window's own label is trusted.
FEWEST_WINDOWS, FEWEST_GESTURES = 4, 3  # For a gesture to count as seen; and seen, to tell a shift from a gesture.
FAINT = 0.1  # Of the windows that the second commonest gesture has. Fewer are taken for strays.
CANNOT_ADAPT = (
    "This model keeps no examples of its gestures, which adapting needs: an earlier emgtensor made it. "
    "It still predicts. Train it again to adapt it."
)


class Adaptation(NamedTuple):
    """What ``adapt`` found. ``print`` it for a summary.

    Attributes:
        changed: False where the evidence was too weak, and the model is as it was.
        turn: By how many electrodes the pattern of activity has moved towards higher channels, after any reversal.
        reversed: Whether the channels now run the other way round the arm.
        gains: Each channel's gain, relative to the training sitting.
        seen: The gestures that the windows seem to hold.
    """

    changed: bool
    turn: float
    reversed: bool
    gains: Array
    seen: list[Any]

    def __str__(self) -> str:
        seen = f"{len(self.seen)} gesture{'s' * (len(self.seen) != 1)}"
        if not self.changed:
            return f"The windows seem to hold {seen}, too few to adapt on. The model is unchanged."
        moves = ["reversed"] * self.reversed + [f"turned by {self.turn:+.2g} electrodes"] * bool(self.turn)
        gains = f"gains of {self.gains.min():.2g} to {self.gains.max():.2g}"
        return f"Adapted on {seen}. The band seems {' and '.join(moves) or 'in its place'}, with {gains}."


class Placement(NamedTuple):
    """``order`` undoes the reversal and the whole electrodes of the turn. ``part`` is the rest of the turn."""

    order: Array
    whole: int = 0
    part: float = 0.0
    reversed: bool = False

    @property
    def cost(self) -> float:
        return TO_TURN * (self.reversed or self.whole != 0) + TO_REVERSE * self.reversed + TO_SLIP * (self.part != 0)


def _placements(channels: int) -> Iterator[Placement]:
    """The band as it was comes first. Channels are taken to lie in a ring; where they do not, no other will fit."""
    ring = np.arange(channels)
    if not 3 <= channels <= MOST_CHANNELS:
        yield Placement(ring)
        return
    for backwards in False, True:
        for whole in sorted(range(-((channels - 1) // 2), channels // 2 + 1), key=abs):
            for part in 0, PARTS, -PARTS:
                yield Placement(np.roll(ring[::-1] if backwards else ring, -whole), whole, part, backwards)


class _Search:
    """The model's examples and the new windows, as features."""

    def __init__(self, model: Pipeline, windows: ArrayLike) -> None:
        self.features, classifier = model["features"], model["classifier"]
        new = self.features.transform(windows)
        self.new = new[np.lexsort(new.T)]  # So that not even rounding depends on their order.
        self.classes, examples = classifier.example_classes_, classifier.examples_.astype(float)
        self.means = np.array([examples[self.classes == k].mean(axis=0) for k in range(len(classifier.classes_))])
        self.residuals, self.gains = examples - self.means[self.classes], self.features.gain_directions(new.shape[1])
        self.shift = Shift(self.residuals, self.gains)

    def under(self, placement: Placement) -> tuple[Array, Array]:
        """The new windows put back in their places, and the gestures' means moved by the part of an electrode."""
        width, part = self.new.shape[1], placement.part
        beside = self.features.reordering(np.roll(np.arange(len(placement.order)), int(np.sign(part))), width)
        means = (1 - abs(part)) * self.means + abs(part) * self.means[:, beside]
        return self.new[:, self.features.reordering(placement.order, width)], means

    def fit(self, placement: Placement) -> tuple[Fitted, Array]:
        """Also returns which gestures the windows hold."""
        fitted = self.shift.fit(*self.under(placement))
        counts = (fitted.chances > SURE).sum(axis=0)
        return fitted, counts >= max(FEWEST_WINDOWS, FAINT * np.sort(counts)[-2])

    def best(self) -> Placement:
        placements = list(_placements(self.gains.shape[1]))
        misfits = np.array([self.shift.misfit(*self.under(each)) for each in placements])
        costs = np.array([each.cost for each in placements])
        seen = self.fit(placements[np.argmin(misfits + costs)])[1]
        return placements[np.argmin(misfits + costs / max(seen.mean(), 1 / len(seen)))]


def _adapted(model: Pipeline, windows: ArrayLike) -> Pipeline:
    search, result, names = _Search(model, windows), copy.deepcopy(model), model["classifier"].classes_
    placement = search.best()
    fitted, seen = search.fit(placement)
    if seen.sum() < min(FEWEST_GESTURES, len(seen)):
        result.adaptation_ = Adaptation(False, 0.0, False, np.ones(len(placement.order)), names[seen].tolist())
        return result
    new, means = search.under(placement)
    # A gesture that was not seen follows the others only as far as they are many.
    means = means + np.where(seen[:, None], fitted.shift + fitted.own, seen.mean() * fitted.shift)
    guessed = fitted.chances.argmax(axis=1)
    sure = (fitted.chances.max(axis=1) > SURE) & seen[guessed]
    examples = np.vstack([search.residuals + means[search.classes], new[sure]])
    result.set_params(classifier=clone(model["classifier"]).fit(examples, names[np.r_[search.classes, guessed[sure]]]))
    before = model["features"].order_
    result["features"].order_ = placement.order if before is None else before[placement.order]
    gains = np.empty(len(placement.order))
    gains[result["features"].order_] = np.exp(np.linalg.lstsq(search.gains, fitted.shift)[0])
    turn = placement.whole + placement.part
    result.adaptation_ = Adaptation(True, turn, placement.reversed, gains, names[seen].tolist())
    return result


def adapt(model: Any, windows: ArrayLike) -> Any:
    """A new model that suits a later sitting, from a short recording without labels. ``model`` is unchanged.

    It looks for a band that has been turned or reversed, and follows changes of gain and of each gesture. Where the
    windows hold fewer than three gestures, the new model is a copy. Its ``adaptation_`` says what was found.

    Args:
        model: A fitted ``make_classifier`` pipeline, or a model from ``load_model``. The result is of the same kind.
        windows: Windows x channels x samples in any order, cut and filtered as for training. A few seconds of each
            gesture are enough.
    """
    if dataclasses.is_dataclass(model) and not isinstance(model, type):
        return dataclasses.replace(model, pipeline=adapt(vars(model).get("pipeline"), windows))
    steps = model.named_steps if isinstance(model, Pipeline) else {}
    if not isinstance(steps.get("features"), CovarianceFeatures) or not hasattr(steps.get("classifier"), "classes_"):
        raise InputError("Only a fitted model of make_classifier, or one from load_model, can be adapted.")
    if not hasattr(steps["classifier"], "examples_"):
        raise InputError(CANNOT_ADAPT)
    return _adapted(model, windows)
