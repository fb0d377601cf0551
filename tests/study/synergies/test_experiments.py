"""The synergies study's planted and null data, and its tables."""

import json

import numpy as np
import pytest

from emgtensor.study.synergies.constrained import evaluate_constrained, evaluate_on_null_data
from emgtensor.study.synergies.planted import plant_own_model
from emgtensor.study.synergies.rivals import evaluate_nmf
from emgtensor.study.synergies.roles import role_correlations
from emgtensor.study.synergies.summary import synergy_tables
from emgtensor.study.tables import where

OPTIONS = {"update": "toolbox", "smoothing": "within", "restarts": 0, "repetition_mode": "orthogonal", "centred": False}


@pytest.fixture(scope="module")
def rows():
    planted = plant_own_model(0.1, np.random.default_rng(0))
    tensors = {"tensor": planted.tensor[::4], "movements": planted.movements, "pairs": [[0, 1]]}
    labels = {"data": "made up", "subject": "1", "dof": 1}
    found = evaluate_constrained(tensors, 2, 2, **OPTIONS, seed=0, labels=labels | {"method": "constrained"})
    found += evaluate_on_null_data(tensors, 2, **OPTIONS, seed=0, labels=labels)
    found += evaluate_nmf(tensors, True, False, 0, labels | {"method": "nmf"})
    return json.loads(json.dumps(found, default=lambda value: value.tolist()))


def test_data_of_the_papers_own_model_have_one_time_course_and_the_planted_synergies():
    planted = plant_own_model(0, np.random.default_rng(0))
    synergies = np.column_stack([planted.specific, planted.shared])
    weights = np.linalg.lstsq(synergies, planted.tensor[50])[0]
    assert np.linalg.matrix_rank(planted.tensor.reshape(100, -1)) == 1
    assert synergies @ weights == pytest.approx(planted.tensor[50])
    assert (weights > 1e-9).tolist() == [[True] * 10 + [False] * 10, [False] * 10 + [True] * 10, [True] * 20]


def test_role_correlations_are_numpys():
    columns = np.random.default_rng(0).random((10, 7))
    r = np.corrcoef(columns.T)
    assert role_correlations(columns[:, :3], columns[:, 3:5], columns[:, 5:]) == pytest.approx(
        {
            "shared_with_shared": (r[2, 5] + r[2, 6]) / 2,
            "shared_with_specific": (r[2, 3] + r[2, 4]) / 2,
            "specific_with_specific": (r[0, 3] + r[1, 4]) / 2,
            "specific_with_shared": (r[0, 5] + r[1, 6]) / 2,
        }
    )


def test_the_role_table_compares_with_nmfs_shared_synergy(rows):
    nmf = np.array(rows[-1]["means"])
    copied = rows[0] | {"spatial": [np.column_stack([*nmf[:, :, 0], nmf[0, :, 1]])]}
    scores = synergy_tables([copied, rows[-1]], [], [], "larger", False)["role_scores"].iloc[0]
    assert scores["specific_with_specific"] == 1
    assert scores["shared_with_shared"] == pytest.approx((1 + rows[-1]["correlation"]) / 2, abs=1e-3)


def test_values_in_random_order_are_fitted_far_worse(rows):
    explained = synergy_tables(rows, [], [], "larger", False)["table4"].set_index("method")["explained_variance"]
    assert explained["unstructured"] < explained["constrained"] / 2


def test_degenerate_fits_are_counted(rows):
    tables = synergy_tables([rows[0] | {"degenerate": [True, False]}], [], [], "larger", False)
    assert tables["table4"]["degenerate"].item() == 0.5
    assert tables["singular"]["degenerate"].item() == 0.5


def test_results_of_an_earlier_release_are_summarised(rows):
    earlier = {name: value for name, value in rows[0].items() if name not in ("degenerate", "synergy_variation")}
    planted = {"data": "synthetic", "truth": "shared", "noise": 10, "overlap": 0, "method": "nmf"}
    planted |= dict.fromkeys(["reported", "recovered", "with_planted", "with_mean_activity"], 1.0)
    tables = synergy_tables([earlier, rows[-1]], [planted], [], "larger", False)
    assert where(tables["table4"], method="constrained")["degenerate"].isna().all()
    assert tables["planted_scores"].empty
