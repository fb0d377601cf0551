"""Nonlinear conjugate gradients with the Hestenes-Stiefel update and a strong-Wolfe line search.

SciPy offers only Polak-Ribiere, and its line search takes inner products through BLAS. A thousand iterations on a flat
objective amplify BLAS's CPU-dependent rounding into visibly different fits, so every sum here has one fixed order.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from emgtensor.core.arrays import Array

Objective = Callable[[Array], tuple[float, Array]]
DECREASE, CURVATURE = 1e-4, 0.1
MAX_TRIALS = 20


class Minimum(NamedTuple):
    x: Array
    value: float
    iterations: int
    converged: bool


class Trial(NamedTuple):
    """A point on the search line."""

    step: float
    value: float
    slope: float
    gradient: Array


def inner(a: Array, b: Array) -> float:
    return float((a * b).sum())


def _cubic_minimum(a: Trial, b: Trial) -> float:
    """The minimiser of the cubic through two trials, or NaN where there is none."""
    try:
        theta = a.slope + b.slope - 3 * (a.value - b.value) / (a.step - b.step)
        root = math.copysign(math.sqrt(theta * theta - a.slope * b.slope), b.step - a.step)
        return b.step - (b.step - a.step) * (b.slope + root - theta) / (b.slope - a.slope + 2 * root)
    except (ValueError, ZeroDivisionError):
        return math.nan


def line_search(
    objective: Objective, x: Array, direction: Array, start: Trial, step: float, trials: int = MAX_TRIALS
) -> tuple[Trial, int]:
    """A step that meets the strong Wolfe conditions, or else the best one tried; and the evaluations spent."""
    best, beyond = start, None
    for spent in range(1, trials + 1):
        value, gradient = objective(x + step * direction)
        trial, previous = Trial(step, value, inner(gradient, direction), gradient), best
        if not (value <= start.value + DECREASE * step * start.slope and value < best.value):
            beyond = trial
        elif abs(trial.slope) <= -CURVATURE * start.slope:
            return trial, spent
        else:
            if trial.slope * (trial.step - best.step) >= 0:
                beyond = best
            best = trial
        if beyond is None:
            guess = _cubic_minimum(previous, best)
            step = min(max(guess, 1.1 * step), 10 * step) if guess > step else 4 * step
        else:
            low, high = sorted((best.step, beyond.step))
            guess, margin = _cubic_minimum(best, beyond), 0.01 * (high - low)
            step = (low + high) / 2 if math.isnan(guess) else min(max(guess, low + margin), high - margin)
    return best, trials


def minimise(objective: Objective, x: Array, tol: float, max_iterations: int, max_evaluations: int) -> Minimum:
    """Minimise from ``x`` until the objective's relative change is below ``tol``, or a limit is reached."""
    value, gradient = objective(x)
    direction, evaluations, steepest = -gradient, 1, True
    step = 1 / max(math.sqrt(inner(gradient, gradient)), 1e-300)
    for iteration in range(1, max_iterations + 1):
        start = Trial(0.0, value, inner(gradient, direction), gradient)
        if not start.slope < 0:
            direction, steepest = -gradient, True
            start = start._replace(slope=-inner(gradient, gradient))
        if start.slope == 0:
            return Minimum(x, value, iteration - 1, True)
        found, spent = line_search(objective, x, direction, start, step, min(MAX_TRIALS, max_evaluations - evaluations))
        evaluations += spent
        x = x + found.step * direction
        out_of_evaluations = evaluations >= max_evaluations
        if found is start:  # No decrease: start again downhill, unless that is what just failed.
            if steepest or out_of_evaluations:
                return Minimum(x, value, iteration, not out_of_evaluations)
            direction, steepest = -gradient, True
            continue
        converged = abs(value - found.value) < tol * abs(value)
        if converged or out_of_evaluations:
            return Minimum(x, found.value, iteration, converged)
        curvature = found.slope - start.slope
        beta = inner(found.gradient, found.gradient - gradient) / curvature if curvature else 0.0
        direction = beta * direction - found.gradient
        value, gradient, step, steepest = found.value, found.gradient, found.step, False
    return Minimum(x, value, max_iterations, False)
