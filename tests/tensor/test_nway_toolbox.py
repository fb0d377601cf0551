"""Our solvers against stored outputs of the N-way Toolbox."""

from pathlib import Path

import numpy as np
import pytest

from emgtensor.tensor.nway_tucker import MAX_SWEEPS, nway_tucker
from emgtensor.tensor.tucker import core_consistency, nonnegative_parafac, nonnegative_tucker

FOLDER = Path(__file__).parent / "nway_toolbox"
CONSTRAINED = dict(np.load(FOLDER / "constrained_tucker.npz"))
NONNEGATIVE = dict(np.load(FOLDER / "nonnegative_models.npz"))


def explained_variance(fit, tensor):
    return 100 - 200 * fit.loss / np.sum(tensor**2)


def moving_average(size):
    neighbours = np.eye(size, k=-1) + np.eye(size) + np.eye(size, k=1)
    return neighbours / neighbours.sum(axis=1, keepdims=True)


def start_of(size):
    return [CONSTRAINED[f"{size}_start_{mode}"].copy() for mode in "ABC"]


@pytest.mark.parametrize("sweeps", ["1", "2", "5", "end"])
@pytest.mark.parametrize("variant", ["plain", "smoothed", "orthogonal", "unscaled"])
@pytest.mark.parametrize("size", ["133", "122", "255"])
def test_constrained_tucker_is_the_toolboxs(size, variant, sweeps):
    tensor = CONSTRAINED[f"{size}_X"]
    fit = nway_tucker(
        tensor,
        CONSTRAINED[f"{size}_core"],
        start_of(size),
        np.random.default_rng(0),
        smoother=moving_average(tensor.shape[2]) if variant in ("smoothed", "orthogonal") else None,
        orthogonal=variant == "orthogonal",
        unit_length=variant != "unscaled",
        max_sweeps=MAX_SWEEPS if sweeps == "end" else int(sweeps),
    )
    case = f"{size}_{variant}_{sweeps}"
    for mode, factor in zip("ABC", fit.model.factors, strict=True):
        expected = CONSTRAINED[f"{case}_{mode}"]
        assert np.abs(factor - expected).max() <= 1e-8 * np.abs(expected).max()
    assert explained_variance(fit, tensor) == pytest.approx(CONSTRAINED[f"{case}_ev"], abs=1e-8)
    assert fit.iterations == CONSTRAINED[f"{case}_sweeps"]


@pytest.mark.parametrize("orthogonal", [False, True])
def test_a_breakdown_leaves_finite_factors_and_has_not_converged(orthogonal):
    start = start_of("133")
    start[2][:, 2] = 0
    generator = np.random.default_rng(0)
    fit = nway_tucker(CONSTRAINED["133_X"], CONSTRAINED["133_core"], start, generator, orthogonal=orthogonal)
    assert not fit.converged
    assert fit.iterations < MAX_SWEEPS
    assert np.isfinite(fit.model.to_tensor()).all()


@pytest.mark.parametrize("rank", [2, 3, 4])
def test_parafac_reaches_the_toolboxs_fit(rank):
    fit = nonnegative_parafac(NONNEGATIVE["X"], rank)
    assert explained_variance(fit, NONNEGATIVE["X"]) == pytest.approx(NONNEGATIVE[f"parafac{rank}_ev"], abs=1e-3)


@pytest.mark.parametrize("rank", [2, 3, 4])
def test_core_consistency_is_the_toolboxs(rank):
    factors = [NONNEGATIVE[f"parafac{rank}_{mode}"] for mode in "ABC"]
    consistency = core_consistency(NONNEGATIVE["X"], factors, "equal", divisor="core")
    assert consistency == pytest.approx(NONNEGATIVE[f"parafac{rank}_consistency"], abs=1e-6)


@pytest.mark.parametrize("rank", [2, 3])
def test_tucker_with_a_signed_core_reaches_the_toolboxs_fit(rank):
    fit = nonnegative_tucker(NONNEGATIVE["X"], [rank] * 3, signed_core=True)
    assert explained_variance(fit, NONNEGATIVE["X"]) == pytest.approx(NONNEGATIVE[f"tucker{rank}_ev"], abs=1e-3)
