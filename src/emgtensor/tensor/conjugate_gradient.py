"""Nonlinear conjugate gradients with the Hestenes-Stiefel update and a strong-Wolfe line search.

SciPy offers only Polak-Ribiere, and its line search takes inner products through BLAS. A thousand iterations on a flat
objective amplify BLAS's CPU-dependent rounding into visibly different fits, so every sum here has one fixed order.

The default rules are those of the Poblano toolbox (Dunlavy, Kolda and Acar 2010, doi:10.2172/989350). The line
search meets the same Wolfe conditions as Poblano's, but begins at the previous step instead of 1, which needs fewer
evaluations. Nothing stops on the gradient's length, which would depend on the data's unit.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from emgtensor.core.arrays import Array

Objective = Callable[[Array], tuple[float, Array]]  # From a point to the value and the gradient there.
DECREASE = 1e-4  # Wolfe's first condition: the value falls by this share of what the starting slope predicts.
MAX_TRIALS = 20  # Evaluations of the objective in one line search.


class Rules(NamedTuple):
    """The choices that distinguish one variant of conjugate gradients from another."""

    curvature: float
    """Wolfe's second condition: the slope shrinks to this share of the starting slope."""
    restart_every: int | None
    """The number of iterations after which the direction returns to steepest descent."""
    min_beta: float
    """The least weight of the previous direction in the next."""


RULES = {
    "poblano": Rules(curvature=0.01, restart_every=20, min_beta=0.0),
    "no_restarts": Rules(curvature=0.1, restart_every=None, min_beta=-math.inf),
}


class Minimum(NamedTuple):
    """Where the minimisation stopped, and the objective's value there."""

    x: Array
    value: float
    iterations: int
    converged: bool


class Trial(NamedTuple):
    """A point on the search line. ``slope`` is the objective's derivative along the line."""

    step: float
    value: float
    slope: float
    gradient: Array


def inner(a: Array, b: Array) -> float:
    """The inner product, summed without BLAS."""
    return float((a * b).sum())


def _cubic_minimum(a: Trial, b: Trial) -> float:
    """The minimiser of the cubic through two trials, or NaN where there is none."""
    try:
        theta = a.slope + b.slope - 3 * (a.value - b.value) / (a.step - b.step)
        root = math.copysign(math.sqrt(theta * theta - a.slope * b.slope), b.step - a.step)
        return b.step - (b.step - a.step) * (b.slope + root - theta) / (b.slope - a.slope + 2 * root)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _extrapolated_step(previous: Trial, latest: Trial) -> float:
    """The next step while no minimum is bracketed: 1.1 to 10 times the latest."""
    guess = _cubic_minimum(previous, latest)
    if guess > latest.step:
        return min(max(guess, 1.1 * latest.step), 10 * latest.step)
    return 4 * latest.step


def _interpolated_step(best: Trial, far_end: Trial) -> float:
    """The next step between two trials that bracket a minimum, at least 1 % of the way from either."""
    low, high = sorted((best.step, far_end.step))
    guess = _cubic_minimum(best, far_end)
    if math.isnan(guess):
        return (low + high) / 2
    margin = 0.01 * (high - low)
    return min(max(guess, low + margin), high - margin)


def line_search(
    objective: Objective,
    x: Array,
    direction: Array,
    start: Trial,
    step: float,
    max_trials: int = MAX_TRIALS,
    curvature: float = RULES["poblano"].curvature,
) -> tuple[Trial, int]:
    """A step that meets the strong Wolfe conditions, or else the best one tried; and the number of evaluations."""
    best = start
    far_end = None  # Once it is known, a minimum lies between this trial and the best.
    for evaluations in range(1, max_trials + 1):
        value, gradient = objective(x + step * direction)
        trial = Trial(step, value, inner(gradient, direction), gradient)
        previous = best
        sufficient_decrease = value <= start.value + DECREASE * step * start.slope
        if not (sufficient_decrease and value < best.value):
            far_end = trial
        elif abs(trial.slope) <= -curvature * start.slope:
            return trial, evaluations
        else:
            if trial.slope * (trial.step - best.step) >= 0:
                far_end = best
            best = trial
        step = _extrapolated_step(previous, best) if far_end is None else _interpolated_step(best, far_end)
    return best, max_trials


def _hestenes_stiefel(start: Trial, accepted: Trial) -> float:
    """Beta, the weight of the previous direction in the next."""
    slope_change = accepted.slope - start.slope
    if slope_change == 0:
        return 0.0
    return inner(accepted.gradient, accepted.gradient - start.gradient) / slope_change


def minimise(
    objective: Objective,
    x: Array,
    tol: float,
    max_iterations: int,
    max_evaluations: int,
    rules: Rules = RULES["poblano"],
) -> Minimum:
    """Minimise from ``x`` until the objective's relative change is below ``tol``, or a limit is reached."""
    value, gradient = objective(x)
    evaluations = 1
    direction = -gradient
    steepest_descent = True
    step = 1 / max(math.sqrt(inner(gradient, gradient)), 1e-300)
    for iteration in range(1, max_iterations + 1):
        start = Trial(0.0, value, inner(gradient, direction), gradient)
        if not start.slope < 0:
            direction = -gradient
            steepest_descent = True
            start = start._replace(slope=-inner(gradient, gradient))
        if start.slope == 0:
            return Minimum(x, value, iteration - 1, True)

        max_trials = min(MAX_TRIALS, max_evaluations - evaluations)
        accepted, trials = line_search(objective, x, direction, start, step, max_trials, rules.curvature)
        evaluations += trials
        x = x + accepted.step * direction
        out_of_evaluations = evaluations >= max_evaluations
        if accepted is start:  # No decrease: restart with steepest descent, unless that is what just failed.
            if steepest_descent or out_of_evaluations:
                return Minimum(x, value, iteration, not out_of_evaluations)
            direction = -gradient
            steepest_descent = True
            continue
        converged = abs(value - accepted.value) < tol * abs(value)
        if converged or out_of_evaluations:
            return Minimum(x, accepted.value, iteration, converged)

        restart = rules.restart_every is not None and iteration % rules.restart_every == 0
        beta = 0.0 if restart else max(_hestenes_stiefel(start, accepted), rules.min_beta)
        direction = beta * direction - accepted.gradient
        steepest_descent = beta == 0
        step, value, _, gradient = accepted
    return Minimum(x, value, max_iterations, False)
