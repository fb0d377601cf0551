"""Constrained Tucker by the toolbox's algorithm, and fits that are degenerate."""

import numpy as np
import pytest

import emgtensor as et
from emgtensor.study.synergies.planted import plant_own_model
from emgtensor.synergies.constrained import is_degenerate

CORE = np.eye(3)[None]


def factors():
    generator = np.random.default_rng(0)
    return {
        "temporal": generator.random((30, 1)),
        "spatial": generator.random((8, 3)),
        "repetition": np.eye(6, 3) + 0.1,
    }


def test_distinct_components_are_not_degenerate():
    assert not is_degenerate(CORE, **factors())


@pytest.mark.parametrize("mode", ["spatial", "repetition"])
@pytest.mark.parametrize("multiple", [2, 0, np.nan])
def test_a_merged_vanished_or_undefined_column_is_degenerate(mode, multiple):
    model = factors()
    model[mode][:, 2] = multiple * model[mode][:, 0]
    assert is_degenerate(CORE, **model)


@pytest.mark.parametrize(
    "options",
    [{}, {"update": "hals"}, {"update": "toolbox"}, {"update": "toolbox", "repetition_mode": "free"}],
    ids=str,
)
def test_three_synergies_on_one_active_channel_have_not_converged(options):
    tensor = np.zeros((40, 4, 8))
    tensor[:, 0] = np.hanning(40)[:, None]
    fit = et.synergies.constrained_tucker(tensor, np.repeat([0, 1], 4), restarts=0, **options)
    assert not fit.converged
    assert np.isfinite(fit.spatial).all()


def test_the_toolboxs_update_reports_the_fit_of_its_factors():
    planted = plant_own_model(0.1, np.random.default_rng(0))
    fit = et.synergies.constrained_tucker(planted.tensor, planted.movements, update="toolbox", restarts=0)
    model = np.einsum("pqr,ip,jq,kr->ijk", fit.core, fit.temporal, fit.spatial, fit.repetition)
    unexplained = np.sum((planted.tensor - model) ** 2) / np.sum(planted.tensor**2)
    assert fit.explained_variance == pytest.approx(100 - 100 * unexplained)
    assert np.linalg.norm(fit.spatial, axis=0) == pytest.approx(1)


def test_an_unknown_repetition_mode_is_refused():
    with pytest.raises(et.InputError, match="repetition_mode"):
        et.synergies.constrained_tucker(np.ones((5, 3, 4)), [0, 0, 1, 1], repetition_mode="smooth")
