"""CP-WOPT against the output of the MATLAB toolboxes, and its starting factors."""

from pathlib import Path

import numpy as np
import pytest

import emgtensor as et
from emgtensor.core.errors import InputError
from emgtensor.tensor import conjugate_gradient
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.weighted_loss import WeightedLoss


@pytest.fixture(params=["p1", "p2", "p3"])
def problem(request):
    with np.load(Path(__file__).parent / "tensor_toolbox/cp_wopt.npz") as stored:
        arrays = {name[3:]: stored[name] for name in stored if name.startswith(request.param)}
    for name in "start", "gradient":
        arrays[name] = [arrays[f"{name}_{mode}"] for mode in "ABC"]
    return arrays | {"observed": arrays["observed"].astype(bool), "rank": arrays["start_A"].shape[1]}


def fit(problem, **options):
    return et.tensor.cp_wopt(problem["X"], problem["rank"], problem["observed"], init=problem["start"], **options)


def test_objective_and_gradient_at_the_start_are_the_toolboxs(problem):
    loss = WeightedLoss(Observed.of(problem["X"], problem["observed"]), problem["rank"])
    value, gradient = loss(loss.stack(problem["start"]))
    expected = loss.stack(problem["gradient"])
    assert value == pytest.approx(problem["objective"][0], rel=1e-12)
    assert np.linalg.norm(gradient - expected) <= 1e-12 * np.linalg.norm(expected)


def test_fit_ends_where_the_toolboxs_does(problem):
    fitted = fit(problem)
    missing = ~problem["observed"]
    error = np.linalg.norm((fitted.model.to_tensor() - problem["X"])[missing]) / np.linalg.norm(problem["X"][missing])
    assert fitted.loss == pytest.approx(problem["objective"][-1], rel=1e-6)
    assert error == pytest.approx(problem["missing_error"].item(), rel=1e-3)


def test_starting_factors_are_left_unchanged(problem):
    before = problem["start_A"].copy()
    fit(problem)
    np.testing.assert_array_equal(problem["start"][0], before)


@pytest.mark.parametrize(("optimiser", "restarts"), [("poblano", True), ("no_restarts", False)])
def test_only_the_toolboxs_rules_restart_after_20_iterations(monkeypatch, optimiser, restarts):
    downhill = []
    line_search = conjugate_gradient.line_search

    def watched(objective, x, direction, start, *rest):
        downhill.append(np.array_equal(direction, -start.gradient))
        return line_search(objective, x, direction, start, *rest)

    monkeypatch.setattr(conjugate_gradient, "line_search", watched)
    scales = np.geomspace(1, 1e4, 200)
    rules = conjugate_gradient.RULES[optimiser]
    conjugate_gradient.minimise(lambda x: (scales @ x**2 / 2, scales * x), np.ones(200), 0, 45, 1000, rules)
    assert downhill[20] == restarts
    assert downhill[40] == restarts
    assert not downhill[19]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"init": [np.ones((4, 2)), np.ones((3, 2))]}, "must have the shapes"),
        ({"init": [np.ones((4, 1)), np.ones((3, 1)), np.full((2, 1), np.nan)]}, "must be finite"),
        ({"optimiser": "newton"}, "optimiser"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        et.tensor.cp_wopt(np.ones((4, 3, 2)), 1, **options)
