import tracemalloc

import numpy as np
import pytest
import tensorly as tl
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import rosen, rosen_der
from sklearn.decomposition import NMF
from tensorly.decomposition import parafac as tensorly_parafac

import emgtensor as et
from emgtensor.core.seeds import generator_for, seed_for
from emgtensor.study.completion import masks
from emgtensor.study.completion.scores import rme
from emgtensor.study.completion.synthetic import synthetic_tensor
from emgtensor.tensor import variational_cp
from emgtensor.tensor.conjugate_gradient import DECREASE, RULES, Trial, line_search, minimise
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.masked import choose_rank
from emgtensor.tensor.nmf import nmf
from emgtensor.tensor.observed import Observed, UndeterminedWarning
from emgtensor.tensor.parafac import parafac
from emgtensor.tensor.weighted_als import sweep
from emgtensor.tensor.weighted_loss import WeightedLoss

solvers = pytest.mark.parametrize("solver", [et.tensor.cp_wopt, et.tensor.masked_cp])


def planted(shape, rank, missing, noise=0.0, seed=0):
    """A CP tensor with added noise, and a mask that is True where it is observed."""
    rng = np.random.default_rng(seed)
    tensor = tl.cp_to_tensor((None, [rng.standard_normal((size, rank)) for size in shape]))
    return tensor + noise * rng.standard_normal(shape), rng.random(shape) >= missing


@given(st.lists(st.integers(2, 6), min_size=2, max_size=5), st.sampled_from([0.1, 0.85]), st.integers(0, 99))
def test_gradient_matches_finite_differences(shape, missing, seed):
    tensor, mask = planted(shape, 2, missing, 1.0, seed)
    mask.flat[0] = True
    loss = WeightedLoss(Observed.of(tensor, mask), 2)
    x = np.random.default_rng(seed + 1).standard_normal(2 * sum(shape))

    def dense(x):
        return 0.5 * np.sum((tensor - tl.cp_to_tensor((None, loss.factors(x))))[mask] ** 2)

    value, gradient = loss(x)
    assert value == pytest.approx(dense(x))
    numeric = [(dense(x + step) - dense(x - step)) / 2e-5 for step in 1e-5 * np.eye(len(x))]
    np.testing.assert_allclose(gradient, numeric, atol=1e-5 * (1 + np.abs(gradient).max()))


def test_gradient_over_several_blocks():
    tensor, mask = planted((300, 4, 3), 2, 0.2, 1.0)
    factors = random_factors(tensor.shape, 2, "normal", 1)
    loss = WeightedLoss(Observed.of(tensor, mask), 2)
    error = mask * (tl.cp_to_tensor((None, factors)) - tensor)
    expected = [tl.tenalg.unfolding_dot_khatri_rao(error, (None, factors), mode) for mode in range(3)]
    np.testing.assert_allclose(loss(loss.stack(factors))[1], loss.stack(expected), atol=1e-9)


@pytest.mark.parametrize("step", [1e-7, 1e-3, 10.0])
def test_line_search_meets_the_strong_wolfe_conditions(step):
    x = np.array([-1.2, 1.0])
    direction = -rosen_der(x)
    start = Trial(0.0, rosen(x), -direction @ direction, -direction)
    accepted, _ = line_search(lambda x: (rosen(x), rosen_der(x)), x, direction, start, step)
    assert accepted.value <= start.value + DECREASE * accepted.step * start.slope
    assert abs(accepted.slope) <= RULES["poblano"].curvature * abs(start.slope)


def test_conjugate_gradients_find_the_minimum_and_respect_limits():
    calls = []

    def objective(x):
        calls.append(x)
        return rosen(x) + 1, rosen_der(x)

    minimum = minimise(objective, np.zeros(4), 1e-14, 1000, 10000)
    assert minimum.converged
    np.testing.assert_allclose(minimum.x, 1, atol=1e-4)
    cut_short = minimise(objective, np.zeros(4), 1e-14, 3, 10000)
    assert cut_short.iterations == 3
    assert not cut_short.converged
    calls.clear()
    assert not minimise(objective, np.zeros(4), 1e-14, 1000, 9).converged
    assert len(calls) == 9


@pytest.mark.parametrize("missing", [0.6, 0.7, 0.8])
def test_cp_wopt_recovers_the_papers_tensors(missing):
    errors = []
    for seed in range(5):
        rng = np.random.default_rng(seed)
        tensor = synthetic_tensor((60, 50, 40), rng)
        fit = et.tensor.cp_wopt(tensor, 5, rng.random(tensor.shape) >= missing, random_state=seed + 100)
        errors.append(rme(tensor, fit.model.to_tensor()))
    assert np.median(errors) <= 0.105


def test_masked_cp_recovers_nearly_every_draw_at_95_percent():
    recovered = 0
    for seed in range(20):
        rng = np.random.default_rng(seed + 1000)
        tensor = synthetic_tensor((60, 50, 40), rng)
        fit = et.tensor.masked_cp(tensor, 5, rng.random(tensor.shape) >= 0.95)
        if rme(tensor, fit.model.to_tensor()) <= 0.12:
            recovered += 1
    assert recovered >= 19


@solvers
@pytest.mark.parametrize("shape", [(30, 20), (12, 10, 8), (8, 7, 6, 5)])
@pytest.mark.parametrize("unit", [1e-6, 1e4])
def test_planted_tensors_of_any_order_and_scale(solver, shape, unit):
    tensor, mask = planted(shape, 2, 0.3)
    starts = (1, 2, 3) if solver is et.tensor.cp_wopt else (1,)  # The paper's algorithm has local minima.
    fit = min((solver(unit * tensor, 2, mask, random_state=seed) for seed in starts), key=lambda fit: fit.loss)
    assert isinstance(fit.model, tl.cp_tensor.CPTensor)
    assert rme(unit * tensor, fit.model.to_tensor()) < 1e-4


@solvers
@pytest.mark.parametrize("poison", [0.0, 1e6, np.nan, np.inf])
def test_hidden_cells_change_nothing(solver, poison):
    tensor, mask = planted((12, 10, 8), 2, 0.4, 0.1)
    expected = solver(tensor, 2, mask).model.to_tensor()
    np.testing.assert_array_equal(solver(np.where(mask, tensor, poison), 2, mask).model.to_tensor(), expected)


@solvers
def test_masked_array_with_a_long_gap_at_the_start(solver):
    tensor, _ = planted((60, 6, 4), 2, 0)
    hidden = np.zeros(tensor.shape, bool)
    hidden[:30, :, 0] = True
    fit = solver(np.ma.masked_array(np.where(hidden, 1e6, tensor), hidden), 2, random_state=1)
    assert rme(tensor, fit.model.to_tensor()) < 1e-3


@solvers
def test_rank_as_large_as_the_channels_warns(solver):
    tensor, mask = planted((40, 4, 5), 2, 0.2, 0.1)
    with pytest.warns(UndeterminedWarning, match="undetermined"):
        solver(tensor, 4, mask)


@solvers
def test_memory_follows_the_tensor(solver):
    tensor, mask = planted((200000, 8, 3), 4, 0.2)
    solver(tensor[:20], 4)
    options = {"max_starts": 1} if solver is et.tensor.masked_cp else {}
    tracemalloc.start()
    solver(tensor, 4, mask, max_iterations=2, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * tensor.nbytes


@solvers
@pytest.mark.parametrize(
    ("tensor", "rank", "mask", "message"),
    [
        (np.ones((3, 3)), 0, None, "rank"),
        (np.ones(3), 1, None, "two modes"),
        (np.ones((3, 3)), 1, np.ones((2, 3)), "must match"),
        (np.full((3, 3), np.nan), 1, None, "No entry"),
        (np.full((3, 3), np.inf), 1, None, "infinite"),
    ],
)
def test_bad_input_is_refused(solver, tensor, rank, mask, message):
    with pytest.raises(et.InputError, match=message):
        solver(tensor, rank, mask)


def test_alternating_loss_never_rises():
    tensor, mask = planted((15, 12, 10), 2, 0.3, 0.1)
    observed = Observed.of(tensor, mask)
    factors = random_factors(tensor.shape, 2, "normal", 3)
    losses = []
    for _ in range(30):
        reported = sweep(factors, observed.indexes(), observed.values)
        losses.append(np.sum((tensor - tl.cp_to_tensor((None, factors)))[mask] ** 2))
        assert reported == pytest.approx(losses[-1], rel=1e-6)
    assert np.all(np.diff(losses) <= 1e-9 * losses[0])


@pytest.mark.parametrize("rank", [1, 3])
def test_held_out_entries_find_a_planted_rank(rank):
    tensor, mask = planted((25, 20, 15), rank, 0.2, 0.3)
    assert choose_rank(tensor, range(1, 6), ~mask, ridge=1e-3) == rank


def test_compressed_parafac_follows_tensorlys_iterates():
    tensor, _ = planted((200, 6, 4), 3, 0, 1.0)
    start = tl.cp_tensor.CPTensor((np.ones(3), random_factors(tensor.shape, 3, "uniform", 5)))
    expected = tensorly_parafac(tensor, 3, n_iter_max=6, init=start, tol=None)
    fit = parafac(tensor, 3, 5, "uniform", max_iterations=6)
    assert fit.iterations == 6
    assert not fit.converged
    np.testing.assert_allclose(fit.model.to_tensor(), expected.to_tensor(), atol=1e-8)


def test_nmf_reaches_scikit_learns_error():
    rng = np.random.default_rng(0)
    matrix = rng.random((80, 3)) @ rng.random((3, 12)) + 0.1 * rng.random((80, 12))
    fit = nmf(matrix, 3, 0)
    assert fit.left.min() >= 0
    assert fit.right.min() >= 0
    expected = NMF(3, max_iter=5000, tol=1e-7).fit(matrix).reconstruction_err_
    assert np.linalg.norm(matrix - fit.left @ fit.right) == pytest.approx(expected, rel=1e-3)


def test_masked_cp_restarts_when_two_fits_miss_different_components():
    truth = synthetic_tensor((120, 100, 80), generator_for(0, "synthetic", "120x100x80", 2))
    mask = masks.fibres(truth.shape, 10, generator_for(0, "mask", "120x100x80", "fibres", 10, 2))
    fit = et.tensor.masked_cp(truth, 5, mask, seed_for(0, "start", "120x100x80", "fibres", 10, 2))
    assert np.linalg.norm(fit.model.to_tensor() - truth) < 0.11 * np.linalg.norm(truth)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_masked_cp_restarts_cleanly_after_components_have_vanished():
    random = np.random.default_rng(0)
    tensor = 0.5 + 0.01 * random.standard_normal((2000, 6, 4)) * random.lognormal(0, 1, (2000, 1, 1))
    tensor[:1000, :, 0] = np.nan
    assert np.isfinite(et.tensor.masked_cp(tensor, 5, tol=1e-3, max_starts=2).loss)


def noise_on_an_offset(missing):
    rng = np.random.default_rng(0)
    data = 0.5 + 0.02 * rng.standard_normal((2000, 6, 4)) * rng.lognormal(0, 0.5, (2000, 1, 4))
    return data, rng.random(data.shape) > missing


@pytest.mark.filterwarnings("ignore:Gaps may be undetermined")
@pytest.mark.parametrize("missing", [0.3, 0.6, 0.8, 0.95])
def test_data_that_are_not_low_rank_get_a_modest_estimate_and_a_warning(missing):
    data, mask = noise_on_an_offset(missing)
    with pytest.warns(et.tensor.NotLowRankWarning):
        fit = et.tensor.masked_cp(data, 5, mask)
    error = np.linalg.norm((fit.model.to_tensor() - data)[~mask]) / np.linalg.norm(data[~mask] - 0.5)
    assert error < 1.05
    assert fit.expected_error == pytest.approx(error, abs=0.1)


@pytest.mark.filterwarnings("ignore:Gaps may be undetermined")
def test_cp_wopt_warns_of_such_data_too():
    data, mask = noise_on_an_offset(0.6)
    with pytest.warns(et.tensor.NotLowRankWarning):
        et.tensor.cp_wopt(data, 5, mask, max_iterations=100)


@pytest.mark.filterwarnings("error", "ignore:Gaps may be undetermined")
@pytest.mark.parametrize(("noise", "limit"), [(0, 1e-5), (0.01, 0.02), (0.1, 0.15)])
def test_the_penalty_vanishes_with_the_noise_where_slices_are_thin(noise, limit):
    rng = np.random.default_rng(0)
    clean = np.einsum("ir,jr,kr->ijk", *(rng.standard_normal((size, 3)) for size in (1000, 6, 4)))
    mask = rng.random(clean.shape) > 0.5
    fit = et.tensor.masked_cp(clean + noise * clean.std() * rng.standard_normal(clean.shape), 3, mask)
    assert np.linalg.norm(fit.model.to_tensor() - clean) < limit * np.linalg.norm(clean)


def test_a_rows_posterior_is_the_gaussian_closed_form():
    rng = np.random.default_rng(0)
    regressors = rng.standard_normal((4, 3))
    values = rng.standard_normal(4)
    root = rng.standard_normal((3, 3))
    precision = root @ root.T
    mean = rng.standard_normal(3)
    lower = np.tril_indices(3)
    sums = np.concatenate([values @ regressors, (regressors.T @ regressors)[lower]])[None]
    moments = np.zeros((1, 9))
    variational_cp._update_moments(sums, 0.3 * precision, 0.3 * precision @ mean, 0.3, moments)
    covariance = np.linalg.inv(regressors.T @ regressors / 0.3 + precision)
    expected = covariance @ (values @ regressors / 0.3 + precision @ mean)
    np.testing.assert_allclose(moments[0], [*expected, *(covariance + np.outer(expected, expected))[lower]])


@pytest.mark.filterwarnings("ignore:Gaps may be undetermined")
@pytest.mark.parametrize(
    ("shape", "rank", "missing"), [((200, 6, 4), 2, 0.2), ((30, 20, 10), 3, 0.5), ((100, 6, 5), 2, 0.6)]
)
def test_weak_components_beside_a_strong_one_are_kept(shape, rank, missing):
    """Positive factors share one direction, beside which the others are weak."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        clean = np.einsum("ir,jr,kr->ijk", *(rng.random((size, rank)) for size in shape))
        estimate = et.tensor.masked_cp(clean, rank, rng.random(shape) > missing).model.to_tensor()
        assert np.linalg.norm(estimate - clean) < 0.02 * np.linalg.norm(clean)
