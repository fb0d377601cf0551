"""Every criterion passes on results such as its paper reports, and fails on contrary ones."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from emgtensor.core.lookup import resolve
from emgtensor.study.settings import STUDIES
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.judging import on_published

CLAIMS = {f"{study}-{claim.number}": claim for study in STUDIES for claim in claims_of(study)}


def grid(**levels):
    return pd.DataFrame(product(*levels.values()), columns=list(levels))


def completion():
    """The paper prints no RME, so these follow its words."""
    methods, noise = ["nmf", "parafac", "cp_wopt"], np.random.default_rng(0).normal
    emg = grid(
        subject=list("abc"),
        movement=list("xy"),
        pattern=["scattered", "first", "last"],
        percent=[30, 50],
        method=methods,
    )
    theirs, gain = emg["method"] == "cp_wopt", np.where(emg["pattern"] == "scattered", 0.5, 0.7)
    emg["rme"] = emg["rme_restored"] = emg["percent"] / 100 * np.where(theirs, gain, 1) + noise(0, 0.002, len(emg))
    emg = emg.assign(fill_median=0.48, signal_mean=0.5, contrast_true=1.5, contrast_filled=3, seconds=1 + theirs / 2)
    synthetic = grid(size=["s"], pattern=["scattered", "fibres"], percent=[30, 50], draw=[1, 2, 3], method=methods)
    return {
        "emg_scores": emg,
        "synthetic_scores": synthetic.assign(rme=np.where(synthetic["method"] == "cp_wopt", 0.1, 0.6)),
    }


def channels():
    return {"untouched": pd.DataFrame({"method": ["interpolation", "rms", "nmi"], "seconds": [1, 2, 50]})}


def gestures():
    scores = resolve("study.gestures.published_results:tables")()["scores"]
    full = scores.query("method == 'tensor' and classifier == 'KNN'")
    ablated = [full.assign(method=name, accuracy=80) for name in ("no_tucker", "no_fisher", "all_pixels", "averaged")]
    scores = pd.concat([scores, *ablated], ignore_index=True)
    scores["seconds"] = scores["method"].map({"time": 1, "frequency": 3, "tensor": 100})
    confusion = grid(
        movement=["open hand", "power grip", "wrist flexion"], predicted=["open hand", "power grip", "wrist flexion"]
    )
    errors = np.where(confusion["movement"] == "open hand", 9, 1)
    confusion["windows"] = np.where(confusion["movement"] == confusion["predicted"], 90, errors)
    return {"scores": scores, "confusion_scores": confusion.assign(environment="water")}


def synergies():
    printed = resolve("study.synergies.published_results:tables")()
    models = printed["model_scores"]
    return {
        "model_scores": models.assign(variation=models["method"].map({"tucker": 20, "parafac": 0, "constrained": 0.5})),
        "nmf": printed["nmf"].assign(above_90=20, repetitions=20, lowest_vaf=91),
        "shuffling_scores": pd.DataFrame({"method": ["constrained"], "shared": 0.89, "task": 0.5}),
    }


@cache
def agreeing(study):
    return resolve(f"study.{study}.published_results:tables")() | globals()[study]()


def swap(first, second, column="method"):
    return lambda table: table.replace({column: {first: second, second: first}})


def assign(**columns):
    return lambda table: table.assign(**columns)


CONTRARY = {
    **dict.fromkeys([f"completion-{n}" for n in (1, 2, 3, 4, 5, 7)], swap("cp_wopt", "nmf")),
    "completion-6": swap(30, 50, "percent"),
    "completion-8": assign(fill_median=0.1),
    "completion-9": assign(contrast_filled=1),
    "completion-10": swap("cp_wopt", "nmf"),
    "channels-1": swap("interpolation", "nmi"),
    **dict.fromkeys([f"channels-{n}" for n in (2, 7)], swap("interpolation", "rms")),
    "channels-8": swap("interpolation", "nmi"),
    "channels-3": assign(fp=100),
    "channels-4": lambda table: swap("interpolation", "nmi")(table).assign(fn=50),
    "channels-5": assign(fn=0, tp=100),
    "channels-6": lambda table: table.assign(fp=100 * (table["arrangement"] == "scattered")),
    "channels-9": swap("interpolation", "interpolation_phi3"),
    "channels-10": swap("spline", "nearest"),
    "channels-11": swap("nmi", "rms"),
    "channels-12": swap("interpolation", "rms"),
    **dict.fromkeys([f"gestures-{n}" for n in (1, 2, 4)], swap("tensor", "frequency")),
    **dict.fromkeys(
        ["gestures-3", "gestures-5"], lambda t: t.assign(accuracy=t["accuracy"] + 5 * (t["method"] == "tensor"))
    ),
    "gestures-6": lambda table: table.assign(
        accuracy=table["accuracy"] + 9 * ((table["method"] == "time") & (table["environment"] == "water"))
    ),
    "gestures-7": swap("DT", "SVM", "classifier"),
    "gestures-8": lambda table: (
        table.replace({"open hand": "power grip", "power grip": "open hand"}).query(
            "not (movement == 'open hand' != predicted)"
        )
        if "movement" in table
        else table
    ),
    "gestures-9": swap("tensor", "no_tucker"),
    "gestures-10": swap("tensor", "time"),
    **dict.fromkeys(["synergies-1", "synergies-2"], swap(2, 4, "components")),
    "synergies-3": assign(explained_variance=60),
    "synergies-4": swap("constrained", "unshared"),
    **dict.fromkeys(["synergies-5", "synergies-6"], swap("constrained", "tucker")),
    "synergies-7": assign(above_90=3),
    "synergies-8": assign(correlation=0.3),
    "synergies-9": lambda table: table.assign(shared=table["other"]),
    "synergies-10": lambda table: table.rename(columns={"own": "other", "other": "own"}),
    "synergies-11": lambda table: table.rename(columns={"shared": "task", "task": "shared"}),
    "synergies-12": lambda table: table.assign(factor_entries=table["factor_entries"].to_numpy()[::-1]),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_criterion_can_pass_and_can_fail(name):
    claim, tables = CLAIMS[name], agreeing(name.partition("-")[0])
    passed = claim.judge(tables)
    assert passed.verdict == "reproduced" and np.isfinite(passed.effect)
    contrary = tables | {table: CONTRARY[name](tables[table]) for table in claim.reads}
    assert claim.judge(contrary).verdict == "not reproduced"


def test_the_papers_own_numbers_reproduce_their_claims():
    outcomes = [on_published(claim, name.partition("-")[0]) for name, claim in CLAIMS.items() if claim.printed]
    assert len(CLAIMS) == 44 and len(outcomes) >= 20 and set(outcomes) == {"reproduced"}


def test_the_printed_counts_give_the_printed_f1():
    scores = CLAIMS["channels-2"].judge(agreeing("channels")).measured
    assert scores == "F1 99.1 / 39.7 / 75.9"
