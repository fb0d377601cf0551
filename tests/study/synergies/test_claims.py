"""Each criterion on tables in which its claim is true, on contrary ones, on false draws, and on the printed numbers."""

import numpy as np
import pandas as pd
import pytest

from emgtensor.study.synergies import published_results
from emgtensor.study.synergies.roles import ROLE_SCORES
from emgtensor.study.tables import as_table, where
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.judging import Study, judge, on_published

CLAIMS = {claim.number: claim for claim in claims_of("synergies")}
PRINTED = published_results.tables()
PEOPLE = 10
GENERATOR = np.random.default_rng(0)


def for_each_person(table, deviations, unit="subject", data="real"):
    """The table once for each person, with noise of these SDs in those columns."""
    people = pd.concat([table.assign(data=data, **{unit: str(person)}) for person in range(PEOPLE)], ignore_index=True)
    for column, deviation in deviations.items():
        people[column] += GENERATOR.normal(0, deviation, len(people))
    return people


def agreeing_tables():
    """The printed numbers where there are any, and elsewhere what the paper says; with controls that fail."""
    models = PRINTED["model_scores"]
    unstructured = where(models, method="constrained").assign(method="unstructured", explained_variance=40)
    models = pd.concat([models, unstructured])
    models["synergy_variation"] = models["method"].map({"tucker": 20, "parafac": 1.0, "constrained": 2})
    agreement = PRINTED["agreement_scores"]
    chance = [agreement.assign(method=name, own=0, other=0, shared=0) for name in ("permuted", "mean_activity")]
    nmf = PRINTED["nmf"].assign(permuted_correlation=0.3, above_90=20, repetitions=20, lowest_vaf=92)
    shuffling = pd.DataFrame(
        [("constrained", 0.89, 0.5), ("permuted", 0.3, 0.5), ("mean_activity", 1, 0.7)],
        columns=["method", "shared", "task"],
    )
    roles = pd.DataFrame(
        [("constrained", 0.9, 0.3, 0.9, 0.3), ("mean_activity", 0.8, 0.4, 0.5, 0.7)], columns=["method", *ROLE_SCORES]
    )
    kinds = [("shared", 0), ("shared", 100), ("own_model", 100)]
    planted = pd.concat([roles.assign(reference=truth, overlap=overlap) for truth, overlap in kinds])
    recorded = pd.concat([roles.assign(reference="nmf", dof=dof) for dof in (1, 2, 3)])
    role_noise = dict.fromkeys(ROLE_SCORES, 0.05)
    model_noise = {"explained_variance": 1, "core_consistency": 3, "synergy_variation": 0.3}
    return {
        "model_scores": for_each_person(models, model_noise),
        "agreement_scores": for_each_person(pd.concat([agreement, *chance]), {"own": 0.01, "shared": 0.03}),
        "nmf": for_each_person(nmf, {"correlation": 0.03, "permuted_correlation": 0.2}),
        "shuffling_scores": for_each_person(shuffling, {"shared": 0.03, "task": 0.1}),
        "sizes": for_each_person(PRINTED["sizes"], {}),
        "role_scores": for_each_person(recorded, role_noise),
        "planted_scores": for_each_person(planted, role_noise, "draw", "synthetic"),
    }


def swapped(first, second, column="method"):
    return lambda table: table.replace({column: {first: second, second: first}})


def assigned(**columns):
    return lambda table: table.assign(**columns)


def swapped_columns(first, second):
    return lambda table: table.rename(columns={first: second, second: first})


AGREEING = agreeing_tables()
CONTRARY = {
    0: assigned(shared_with_shared=0.1, specific_with_specific=0.1),
    1: swapped(2, 4, "components"),
    2: swapped(2, 4, "components"),
    3: assigned(explained_variance=60),
    4: swapped("constrained", "unshared"),
    5: lambda table: table.assign(synergy_variation=22 - table["synergy_variation"]),
    7: assigned(above_90=3),
    8: assigned(correlation=0.3),
    9: lambda table: table.assign(shared=table["other"]),
    10: swapped_columns("own", "other"),
    11: swapped_columns("shared", "task"),
    12: lambda table: table.assign(factor_entries=2000 - table["factor_entries"]),
}


def judged(number, tables, false_draws=1):
    study = Study("synergies", tables, {"real": "substitute"}, {}, {}, True, false_draws, 0)
    return judge(CLAIMS[number], study)


def changed(change, *names):
    return AGREEING | {name: change(AGREEING[name]) for name in names}


@pytest.mark.parametrize("number", CONTRARY)
def test_a_true_claim_is_reproduced_and_its_false_draws_are_not(number):
    result = judged(number, AGREEING, false_draws=200)
    assert result["verdict"] == "reproduced"
    assert isinstance(CLAIMS[number].false_draw, str) or result["by_chance"] <= 0.1


@pytest.mark.parametrize("number", CONTRARY)
def test_a_false_claim_is_not_reproduced(number):
    tables = changed(CONTRARY[number], CLAIMS[number].reads.split()[0])
    tables["planted_scores"] = CONTRARY[0](tables["planted_scores"])
    assert judged(number, tables)["verdict"] == "not reproduced"


@pytest.mark.parametrize("number", [number for number, claim in CLAIMS.items() if claim.prints_numbers])
def test_the_printed_numbers_reproduce_their_claim(number):
    assert on_published(CLAIMS[number], "synergies") == "reproduced"


def test_the_central_claim_needs_planted_data_as_well():
    assert judged(0, changed(CONTRARY[0], "planted_scores"))["verdict"] == "partly"


def lowered(name, rows, **values):
    """With these values in the rows of one table that match the query ``rows``."""
    table = AGREEING[name].copy()
    table.loc[table.eval(rows), list(values)] = list(values.values())
    return AGREEING | {name: table}


def test_the_shared_checks_alone_earn_nothing():
    tables = changed(assigned(specific_with_specific=0.1), "role_scores", "planted_scores")
    assert judged(0, tables)["verdict"] == "not reproduced"


def test_each_degree_of_freedom_is_checked():
    assert judged(0, lowered("role_scores", "dof == 3", specific_with_specific=0.1))["verdict"] == "partly"


def test_separate_bursts_are_reported_but_not_judged():
    result = judged(0, lowered("planted_scores", "overlap == 0", specific_with_specific=-1))
    assert result["verdict"] == "reproduced"
    assert "-1.00 against" in result["note"]


@pytest.mark.parametrize("number", [0, 9])
def test_a_weak_reference_is_remarked_on(number):
    tables = changed(assigned(correlation=[0.5, 0.9] * 5), "nmf")
    assert "below 0.8 in 50 %" in judged(number, tables)["note"]


@pytest.mark.parametrize("number", [0, 2, 3, 4, 5, 7, 8, 9, 10, 11])
def test_only_fingers_are_said_to_be_out_of_scope(number):
    fingers = changed(lambda table: table.assign(movement="index " + table["movement"]), "agreement_scores")
    assert "outside the paper's scope" in judged(number, fingers)["note"]
    assert "outside the paper's scope" not in judged(number, AGREEING)["note"]


def test_a_small_gain_fails_but_is_reported():
    result = judged(4, lowered("model_scores", "method == 'unshared'", explained_variance=76))
    assert result["verdict"] == "not reproduced"
    assert result["measured"].endswith("; it improves the fit")


def test_tuckers_inconsistency_alone_earns_nothing():
    tables = lowered("model_scores", "method != 'tucker'", synergy_variation=10)
    assert judged(5, tables)["verdict"] == "not reproduced"


def test_one_counterexample_denies_every_repetition():
    assert judged(7, lowered("nmf", "subject == '0'", above_90=19))["verdict"] == "not reproduced"


def test_a_lead_at_a_low_level_is_partly_reproduced():
    assert judged(10, changed(assigned(own=0.6), "agreement_scores"))["verdict"] == "partly"


@pytest.mark.parametrize(("number", "passes"), [(0, "no"), (3, "no"), (5, "yes"), (9, "no"), (10, "no"), (11, "yes")])
def test_the_control_takes_the_methods_place(number, passes):
    assert judged(number, AGREEING)["control_passes"] == passes


def test_a_pair_that_is_high_for_half_of_the_people_is_inconclusive():
    tables = changed(assigned(correlation=[0.65, 0.95] * 5), "nmf")
    assert judged(8, tables)["verdict"] == "inconclusive"


def test_times_get_no_verdict():
    assert judged(6, AGREEING)["verdict"] == "untestable"


@pytest.mark.parametrize("number", CLAIMS)
def test_a_run_without_results_is_untestable(number):
    assert judged(number, dict.fromkeys(AGREEING, as_table([])))["verdict"] == "untestable"


@pytest.mark.parametrize("number", CLAIMS)
def test_one_person_with_few_models_decides_nothing(number):
    tables = {name: where(table, subject="0") for name, table in AGREEING.items() if "subject" in table}
    for name in "model_scores", "agreement_scores", "shuffling_scores", "role_scores":
        tables[name] = where(tables[name], method=["constrained", "tucker"])
    tables["model_scores"] = tables["model_scores"].query("dofs == 1 and (components == 2 or method != 'tucker')")
    tables["planted_scores"] = as_table([])
    assert judged(number, tables)["verdict"] in ("inconclusive", "untestable")


def test_the_distance_weighs_each_of_five_results_equally():
    run = {name: table.assign(data="real") for name, table in PRINTED.items()}
    assert published_results.distance(run) == 0
    run["shuffling_scores"]["shared"] -= 0.1
    assert published_results.distance(run) == pytest.approx(10 / 5)


def test_a_run_without_results_has_no_distance():
    assert np.isnan(published_results.distance({}))
