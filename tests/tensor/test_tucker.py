import numpy as np
import pytest
import tensorly as tl
from hypothesis import given
from hypothesis import strategies as st
from tensorly.decomposition import non_negative_tucker_hals
from tlviz.model_evaluation import core_consistency as tlviz_consistency

import emgtensor as et
from emgtensor.study.synergies.planted import plant
from emgtensor.synergies.similarity import unit_columns
from emgtensor.tensor.nmf import nonnegative_cores, nonnegative_factors
from emgtensor.tensor.tucker import core_consistency, nonnegative_parafac


def planted(truth="shared", seed=0, noise=0.1, overlap=0.5, **options):
    return plant(truth, noise, overlap, np.random.default_rng(seed), **options)


@pytest.mark.parametrize(("shape", "ranks"), [((30, 8), (3, 3)), ((30, 8, 9), (2, 3, 2)), ((9, 6, 5, 4), (2, 2, 3, 2))])
def test_tucker_recovers_a_planted_tensor_of_any_order(shape, ranks):
    random = np.random.default_rng(0)
    core = random.random(ranks)
    factors = [random.random((size, rank)) ** 3 for size, rank in zip(shape, ranks, strict=True)]
    tensor = 1e-6 * tl.tucker_to_tensor((core, factors))
    fit = et.tensor.nonnegative_tucker(tensor, ranks)
    residual = tensor - fit.model.to_tensor()
    assert np.linalg.norm(residual) < 0.01 * np.linalg.norm(tensor)
    assert fit.loss == pytest.approx(0.5 * np.sum(residual**2), abs=1e-9 * np.sum(tensor**2))
    assert all(block.min() >= 0 for block in (fit.model.core, *fit.model.factors))


def test_tucker_fits_as_well_as_tensorly():
    tensor = planted().tensor
    tensorly_model = non_negative_tucker_hals(tensor, [3, 3, 3], 60, random_state=0)
    tensorly_error = np.sum((tensor - tensorly_model.to_tensor()) ** 2)
    assert 2 * et.tensor.nonnegative_tucker(tensor, [3, 3, 3]).loss <= 1.01 * tensorly_error


@given(st.integers(0, 999))
def test_tuckers_error_never_rises(seed):
    tensor = np.random.default_rng(seed).random((7, 5, 4))
    losses = [et.tensor.nonnegative_tucker(tensor, [2, 3, 2], seed, max_iterations=n).loss for n in range(1, 6)]
    assert (np.diff(losses) <= 1e-12).all()


def test_a_fixed_core_and_factor_come_back_unchanged():
    random = np.random.default_rng(0)
    core = random.random((2, 2, 2))
    factor = random.random((100, 2))
    model = et.tensor.nonnegative_tucker(planted().tensor, [2, 2, 2], fixed_core=core, fixed_factors={0: factor}).model
    assert np.array_equal(model.core, core)
    assert np.array_equal(model.factors[0], factor)


@pytest.mark.parametrize("scaling", ["first", "equal"])
def test_core_consistency_agrees_with_tlviz(scaling):
    tensor = planted().tensor
    factors = nonnegative_parafac(tensor, 3).model.factors
    size = np.prod([np.linalg.norm(factor, axis=0) for factor in factors], axis=0)
    powers = [1, 0, 0] if scaling == "first" else [1 / 3] * 3
    scaled = [unit_columns(factor) * size**power for factor, power in zip(factors, powers, strict=True)]
    assert core_consistency(tensor, factors, scaling) == pytest.approx(tlviz_consistency((np.ones(3), scaled), tensor))


def test_shared_nonnegative_factors_rebuild_planted_matrices():
    rng = np.random.default_rng(0)
    rows, columns = (np.kron(np.eye(rank), rng.random((6, 1)) + 0.2) for rank in (3, 2))
    stack = rows @ rng.random((50, 3, 2)) @ columns.T
    left, right = nonnegative_factors(stack[:40], (3, 2))
    cores = nonnegative_cores(stack[40:], left, right)
    assert cores.min() >= 0
    assert np.linalg.norm(left @ cores @ right.T - stack[40:]) < 0.02 * np.linalg.norm(stack[40:])
