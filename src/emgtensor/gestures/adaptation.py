"""Unsupervised adaptation of a fitted classifier to a new session: electrode shift, and changes of gain."""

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
from emgtensor.gestures.covariance import MAX_CHANNELS, CovarianceFeatures
from emgtensor.gestures.domain_shift import ShiftEstimate, ShiftModel

TURN_STEP = 1 / 3  # Of the electrode spacing: the step in which a turn of the armband is searched.
MIN_RING_CHANNELS = 3

# By how much a placement must lower the log misfit. With fewer gestures present, these grow in proportion.
TURN_PENALTY = 0.03
REVERSAL_PENALTY = 0.015
FRACTION_PENALTY = 0.004

CONFIDENT = 0.9  # The responsibility above which a window's pseudo-label is trusted.
MIN_WINDOWS = 4  # Confident ones, for a gesture to count as present.
MIN_WINDOW_SHARE = 0.1  # Of the windows of the second commonest gesture. Fewer are taken for misclassifications.
MIN_GESTURES = 3  # With fewer present, a shift cannot be distinguished from a change of gesture.

CANNOT_ADAPT = (
    "This model keeps no examples of its gestures, which adapting needs: an earlier emgtensor made it. "
    "It still predicts. Train it again to adapt it."
)


class Adaptation(NamedTuple):
    """What ``adapt`` found, as the new model's ``adaptation_``. ``print`` it for a summary.

    Attributes:
        changed: False where the evidence was too weak, and the model is as it was.
        turn: By how many electrodes the pattern of activity has moved towards higher channels, after any reversal.
        reversed: Whether the channels run the other way round the arm than in training.
        gains: Each channel's gain, relative to the training session.
        seen: The gestures that the windows seem to hold.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.arange(60) % 3
        >>> levels = np.array([[9, 3, 1, 1], [1, 9, 1, 5], [1, 1, 9, 1]])[labels]
        >>> windows = levels[..., None] * np.random.default_rng(0).standard_normal((60, 4, 200))
        >>> model = et.gestures.make_classifier(1000).fit(windows, labels)
        >>> print(et.gestures.adapt(model, windows[labels == 0]).adaptation_)
        The windows seem to hold 1 gesture, too few to adapt on. The model is unchanged.
    """

    changed: bool
    turn: float
    reversed: bool
    gains: Array
    seen: list[Any]

    def __str__(self) -> str:
        gestures = "1 gesture" if len(self.seen) == 1 else f"{len(self.seen)} gestures"
        if not self.changed:
            return f"The windows seem to hold {gestures}, too few to adapt on. The model is unchanged."
        moves = []
        if self.reversed:
            moves.append("reversed")
        if self.turn:
            moves.append(f"turned by {self.turn:+.2g} electrodes")
        position = " and ".join(moves) or "in its place"
        gains = f"gains of {self.gains.min():.2g} to {self.gains.max():.2g}"
        return f"Adapted on {gestures}. The band seems {position}, with {gains}."


class Placement(NamedTuple):
    """A position of the armband, relative to training. Turns are in electrode spacings."""

    order: Array
    """The order of channels that undoes the reversal and the whole turn."""
    whole_turn: int = 0
    fractional_turn: float = 0.0
    reversed: bool = False

    @property
    def penalty(self) -> float:
        """What is added to the log misfit, so that the armband is taken to have moved only on good evidence."""
        penalty = 0.0
        if self.reversed or self.whole_turn:
            penalty += TURN_PENALTY
        if self.reversed:
            penalty += REVERSAL_PENALTY
        if self.fractional_turn:
            penalty += FRACTION_PENALTY
        return penalty


def _candidate_placements(channels: int) -> Iterator[Placement]:
    """Every turn and reversal of an armband's ring of channels, in thirds of an electrode spacing, the unmoved first.

    With too few channels for a ring, or so many that the features mix them, there is only the unmoved placement. Where
    the channels form no ring, only that one will fit.
    """
    ring = np.arange(channels)
    if not MIN_RING_CHANNELS <= channels <= MAX_CHANNELS:
        yield Placement(ring)
        return
    whole_turns = sorted(range(-((channels - 1) // 2), channels // 2 + 1), key=abs)
    for is_reversed in False, True:
        order = ring[::-1] if is_reversed else ring
        for whole_turn in whole_turns:
            for fractional_turn in 0, TURN_STEP, -TURN_STEP:
                yield Placement(np.roll(order, -whole_turn), whole_turn, fractional_turn, is_reversed)


class _PlacementSearch:
    """Compares the features of new windows with the model's training examples, under any placement."""

    def __init__(self, model: Pipeline, windows: ArrayLike) -> None:
        """Take the features of the new ``windows``, and model the shift from the stored training examples."""
        self.transformer = model["features"]
        features = self.transformer.transform(windows)
        self.new_features = features[np.lexsort(features.T)]  # So that not even rounding depends on their order.

        classifier = model["classifier"]
        examples = classifier.examples_.astype(float)
        self.example_classes = classifier.example_classes_
        self.class_means = np.array(
            [examples[self.example_classes == k].mean(axis=0) for k in range(len(classifier.classes_))]
        )
        self.residuals = examples - self.class_means[self.example_classes]
        self.gain_directions = self.transformer.gain_directions(features.shape[1])
        self.shift_model = ShiftModel(self.residuals, self.gain_directions)

    def align(self, placement: Placement) -> tuple[Array, Array]:
        """The new features in the training order of channels, and the class means moved by the fractional turn.

        They are windows x features and gestures x features, under this position of the armband. A turn by a fraction of
        an electrode spacing interpolates linearly between each channel and its neighbour.
        """
        feature_count = self.new_features.shape[1]
        neighbours = np.roll(np.arange(len(placement.order)), int(np.sign(placement.fractional_turn)))
        neighbour_columns = self.transformer.reordering(neighbours, feature_count)
        fraction = abs(placement.fractional_turn)
        means = (1 - fraction) * self.class_means + fraction * self.class_means[:, neighbour_columns]
        columns = self.transformer.reordering(placement.order, feature_count)
        return self.new_features[:, columns], means

    def fit(self, placement: Placement) -> tuple[ShiftEstimate, Array]:
        """How the features have shifted since training, with the armband so placed; and a flag for each gesture.

        A gesture is flagged as present if enough of the new windows are confidently assigned to it.
        """
        estimate = self.shift_model.fit(*self.align(placement))
        counts = (estimate.responsibilities > CONFIDENT).sum(axis=0)
        second_largest = np.sort(counts)[-2]
        return estimate, counts >= max(MIN_WINDOWS, MIN_WINDOW_SHARE * second_largest)

    def best_placement(self) -> Placement:
        """The armband's turn and reversal under which the new windows best fit the gestures, with a penalty for moving.

        A first choice shows how many gestures are present. The fewer, the weaker the evidence, and the larger the
        penalty.
        """
        placements = list(_candidate_placements(self.gain_directions.shape[1]))
        misfits = np.array([self.shift_model.misfit(*self.align(placement)) for placement in placements])
        penalties = np.array([placement.penalty for placement in placements])
        _, present = self.fit(placements[np.argmin(misfits + penalties)])
        present_share = max(present.mean(), 1 / len(present))
        return placements[np.argmin(misfits + penalties / present_share)]


def _shifted_training_set(
    search: _PlacementSearch, placement: Placement, estimate: ShiftEstimate, present: Array
) -> tuple[Array, Array]:
    """The features and class indexes of the shifted training examples, then of the confidently labelled new windows.

    The examples move with their gesture's mean, to where ``estimate`` puts it in the new session under this
    ``placement`` of the armband. ``present`` flags the gestures that the new windows hold.
    """
    new_features, means = search.align(placement)
    # An absent gesture follows the common shift only in proportion to the share of gestures that are present.
    absent_shift = present.mean() * estimate.common_shift
    means = means + np.where(present[:, None], estimate.common_shift + estimate.class_shifts, absent_shift)
    shifted_examples = search.residuals + means[search.example_classes]
    pseudo_labels = estimate.responsibilities.argmax(axis=1)
    confident = (estimate.responsibilities.max(axis=1) > CONFIDENT) & present[pseudo_labels]
    features = np.vstack([shifted_examples, new_features[confident]])
    return features, np.r_[search.example_classes, pseudo_labels[confident]]


def _adapt_pipeline(model: Pipeline, windows: ArrayLike) -> Pipeline:
    """A copy of the pipeline, with its channels reordered and its classifier refitted to the unlabelled ``windows``.

    If they hold too few gestures to tell a shift from a change of gesture, only its ``adaptation_`` is set.
    """
    search = _PlacementSearch(model, windows)
    placement = search.best_placement()
    estimate, present = search.fit(placement)
    labels = model["classifier"].classes_
    present_labels = labels[present].tolist()
    channels = len(placement.order)

    adapted = copy.deepcopy(model)
    if present.sum() < min(MIN_GESTURES, len(present)):
        adapted.adaptation_ = Adaptation(False, 0.0, False, np.ones(channels), present_labels)
        return adapted

    features, classes = _shifted_training_set(search, placement, estimate, present)
    adapted.set_params(classifier=clone(model["classifier"]).fit(features, labels[classes]))
    previous_order = model["features"].order_
    order = placement.order if previous_order is None else previous_order[placement.order]
    adapted["features"].order_ = order

    # The channel gains that best explain the shift common to all gestures, put back in the recording's order.
    log_gains = np.linalg.lstsq(search.gain_directions, estimate.common_shift)[0]
    gains = np.empty(channels)
    gains[order] = np.exp(log_gains)
    turn = placement.whole_turn + placement.fractional_turn
    adapted.adaptation_ = Adaptation(True, turn, placement.reversed, gains, present_labels)
    return adapted


def adapt(model: Any, windows: ArrayLike) -> Any:
    """Adapt a classifier to a later session, from a short recording without labels.

    It first searches for electrode shift: an armband that has been turned or reversed. The features of gesture k are
    then modelled as ``mean_k + common_shift + class_shift_k + noise``, a Gaussian mixture that is fitted by EM
    (Dempster, Laird and Rubin 1977, doi:10.1111/j.2517-6161.1977.tb01600.x). The classifier is trained again on its
    shifted examples, and on the new windows that have a confident label.

    Args:
        model: A fitted ``make_classifier`` pipeline, or a model from ``load_model``. It is left unchanged.
        windows: Windows x channels x samples in any order, cut and filtered as for training. A few seconds of each
            gesture are enough.

    Returns:
        A new model of the same kind, whose ``adaptation_`` is an ``Adaptation``. Where the windows hold fewer than
        three gestures (or not both, for a model of two), it predicts as ``model`` does.

    Raises:
        InputError: If the model is of another kind, is unfitted or keeps no examples, or the windows do not suit it.

    Examples:
        Three gestures on a ring of four electrodes, which is then turned by one:

        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.arange(60) % 3
        >>> levels = np.array([[9, 3, 1, 1], [1, 9, 1, 5], [1, 1, 9, 1]])[labels]
        >>> first, later = levels[..., None] * np.random.default_rng(0).standard_normal((2, 60, 4, 200))
        >>> model = et.gestures.make_classifier(1000).fit(first, labels)
        >>> turned = np.roll(later, 1, axis=1)
        >>> adapted = et.gestures.adapt(model, turned)
        >>> round(adapted.adaptation_.turn), adapted.score(turned, labels)
        (1, 1.0)
    """
    if dataclasses.is_dataclass(model) and not isinstance(model, type):  # From load_model.
        return dataclasses.replace(model, pipeline=adapt(vars(model).get("pipeline"), windows))
    steps = model.named_steps if isinstance(model, Pipeline) else {}
    if not isinstance(steps.get("features"), CovarianceFeatures) or not hasattr(steps.get("classifier"), "classes_"):
        raise InputError("Only a fitted model of make_classifier, or one from load_model, can be adapted.")
    if not hasattr(steps["classifier"], "examples_"):
        raise InputError(CANNOT_ADAPT)
    return _adapt_pipeline(model, windows)
