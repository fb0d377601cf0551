"""The claims of Xue et al. (2022). Each function's docstring is its criterion.

Triples are tensor / time / frequency.
"""

from typing import Any

import pandas as pd
from scipy import stats

from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.claims import Claims, Finding, by_share, count_of
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED

CLAIMS = Claims()
FEATURES, RIVALS = ["tensor", "time", "frequency"], ["time", "frequency"]
LEAD = "Accuracy of tensor features less the better rival's"
NO_TEST = "The paper describes no test, and its own subject rows pass a paired t-test in only some of the comparisons."
SIMILAR = 2  # Points of accuracy. The paper's three feature sets span up to 1.9 where it calls them similar.
FAR_SLOWER = 10  # Times. A smaller gap could lie in the code and not in the work.


def _simulated(tables: Tables) -> bool:
    return where(tables["scores"], environment="water").empty


def _water(tables: Tables) -> str:
    return "simulated water" if _simulated(tables) else "water"


def _without_water(tables: Tables) -> str | None:
    return (
        "It needs recordings under water, of which none is public, so these figures are from simulated water"
        if _simulated(tables)
        else None
    )


IN_WATER: dict[str, Any] = {"untestable": _without_water, "simulated": _simulated}


def _means(tables: Tables, environment: str, methods: list[str] = FEATURES) -> pd.DataFrame:
    """Mean accuracy: classifiers x feature sets."""
    rows = require(main_experiment(tables["scores"]), environment=environment, method=methods)
    return rows.groupby(["classifier", "method"])["accuracy"].mean().round(6).unstack()[methods]


def _lead(means: pd.DataFrame) -> pd.Series:
    return means["tensor"] - means[RIVALS].max(axis=1)


def _near(means: pd.DataFrame) -> pd.Series:
    return means["tensor"].between(means[RIVALS].min(axis=1) - SIMILAR, means[RIVALS].max(axis=1) + SIMILAR)


def _triples(means: pd.DataFrame, names: list[str]) -> str:
    return "; ".join(f"{name} " + " / ".join(f"{value:.1f}" for value in means.loc[name]) for name in names)


def _gains(tables: Tables, environment: str, names: list[str]) -> Finding:
    """Whether the tensor features lead both rivals, with each of these classifiers."""
    rows = require(main_experiment(tables["scores"]), environment=environment, method=FEATURES, classifier=names)
    wide = rows.set_index(["subject", "classifier", "method"])["accuracy"].unstack(["classifier", "method"])
    gains = [(wide[name, "tensor"] - wide[name, rival]).round(6) for name in names for rival in RIVALS]
    significant = sum(gain.mean() > 0 and gain.std() > 0 and stats.ttest_1samp(gain, 0).pvalue < 0.05 for gain in gains)
    means = _means(tables, environment)
    leads = _lead(means)[names] > 0
    measured = (
        f"{_triples(means, names)}; ahead of both with {count_of(leads)}; {significant} of {len(gains)} t-tests pass"
    )
    return Finding(measured, by_share(leads), _lead(means)[names].mean())


@CLAIMS.add(
    1,
    "In water, tensor features with KNN are the best combination.",
    "KNN 96.43 / 91.86 / 91.43 (tensor / time / frequency)",
    "fig4 by_subject",
    "scores",
    effect=f"{LEAD}, with KNN",
    printed=True,
    **IN_WATER,
)
def _best_in_water(tables: Tables) -> Finding:
    """Tensor with KNN has the highest mean accuracy of the 15 combinations; partly, if it leads among KNN's."""
    means = _means(tables, _water(tables))
    (name, features), lead = means.stack().idxmax(), _lead(means)["KNN"]
    measured = f"{_triples(means, ['KNN'])}; best is {features} with {name}, {means.max(axis=None):.1f}"
    return Finding(measured, by_share([(name, features) == ("KNN", "tensor"), lead > 0]), lead)


@CLAIMS.add(
    2,
    "In air, tensor features are significantly better with KNN and SVM, and one of the two is best of all.",
    "KNN 96.71 / 95.09 / 93.14; SVM 96.76 / 95.14 / 94.62",
    "fig3 paired",
    "scores",
    effect=f"{LEAD}, with KNN and SVM",
    note=NO_TEST,
    printed=True,
)
def _better_in_air(tables: Tables) -> Finding:
    """Tensor features have a higher mean accuracy than both rivals with both classifiers, and one of these two
    combinations is the best of the 15; partly, if they lead both rivals with one."""
    found, means = _gains(tables, "normal", ["KNN", "SVM"]), _means(tables, "normal")
    name, features = means.stack().idxmax()
    on_top = means.loc[["KNN", "SVM"], "tensor"].max() == means.max(axis=None)
    verdict = PARTLY if found.verdict == REPRODUCED and not on_top else found.verdict
    return found._replace(measured=f"{found.measured}; best is {features} with {name}", verdict=verdict)


@CLAIMS.add(
    3,
    "In air, the feature sets perform similarly with RF, DT and LDA.",
    "RF 94.86 / 95.19 / 94.14; DT 93.90 / 93.48 / 92.00; LDA 94.52 / 95.47 / 94.62",
    "fig3 by_subject",
    "scores",
    effect=f"{LEAD}, with RF, DT and LDA",
    printed=True,
)
def _similar(tables: Tables) -> Finding:
    """For each of the three, the tensor features' mean accuracy lies between the rivals', or within 2 points of one of
    them; partly, for two."""
    means = _means(tables, "normal").loc[["RF", "DT", "LDA"]]
    return Finding(_triples(means, list(means.index)), by_share(_near(means)), _lead(means).mean())


@CLAIMS.add(
    4,
    "In water, tensor features are significantly better with KNN, SVM, RF and DT.",
    "SVM 95.24 / 92.05 / 93.91; RF 93.05 / 90.72 / 91.52; DT 91.81 / 89.81 / 89.14",
    "fig4 paired",
    "scores",
    effect=f"{LEAD}, with those four",
    note=NO_TEST,
    printed=True,
    **IN_WATER,
)
def _better_in_water(tables: Tables) -> Finding:
    """Tensor features have a higher mean accuracy than both rivals with all four; partly, with two."""
    return _gains(tables, _water(tables), ["KNN", "SVM", "RF", "DT"])


@CLAIMS.add(
    5,
    "In water, the feature sets perform similarly with LDA.",
    "LDA 94.76 / 94.81 / 93.95",
    "fig4 by_subject",
    "scores",
    effect=f"{LEAD}, with LDA",
    printed=True,
    **IN_WATER,
)
def _lda(tables: Tables) -> Finding:
    """With LDA, the tensor features' mean accuracy lies between the rivals', or within 2 points of one of them."""
    means = _means(tables, _water(tables))
    lead = _lead(means)["LDA"]
    return Finding(_triples(means, ["LDA"]), by_share([_near(means)["LDA"]]), lead)


@CLAIMS.add(
    6,
    "Accuracy is lower in water than in air, and tensor features resist the noise.",
    "lower in water; tensor features fall least",
    "water_strength accuracy",
    "scores",
    effect="Points that the steadier rival loses, less those that tensor features lose",
    printed=True,
    **IN_WATER,
)
def _water_costs(tables: Tables) -> Finding:
    """Averaged over classifiers, every feature set loses accuracy in water, and tensor features lose least; partly, one
    of the two."""
    loss = (_means(tables, "normal") - _means(tables, _water(tables))).mean()
    measured = f"points lost: {' / '.join(f'{value:.1f}' for value in loss)}"
    return Finding(
        measured, by_share([(loss > 0).all(), loss.idxmin() == "tensor"]), loss[RIVALS].min() - loss["tensor"]
    )


@CLAIMS.add(
    7,
    "In air, DT is the worst classifier for time and frequency features, and SVM and LDA are the best "
    "for frequency features.",
    "DT 93.48 and 92.00; SVM and LDA 94.62",
    "fig3 by_subject",
    "scores",
    effect="Accuracy of the worst other classifier less DT's",
    printed=True,
)
def _classifiers(tables: Tables) -> Finding:
    """DT is last for both feature sets, and for frequency features SVM and LDA are each within 1 point of the best;
    partly, at least half of these four."""
    means = _means(tables, "normal", RIVALS)
    margin = means.drop("DT").min() - means.loc["DT"]
    behind = means["frequency"].max() - means.loc[["SVM", "LDA"], "frequency"]
    measured = (
        f"DT worst in {count_of(margin > 0)}; "
        f"SVM {behind['SVM']:.1f} and LDA {behind['LDA']:.1f} points behind the best"
    )
    return Finding(measured, by_share([*(margin > 0), *(behind <= 1)]), margin.mean())


@CLAIMS.add(
    8,
    "In water with KNN, the open hand is the gesture most often mistaken.",
    "hand open",
    "fig5 confusion",
    "scores confusion_scores",
    effect="Error rate of the open hand less the worst other gesture's",
    **IN_WATER,
)
def _hardest(tables: Tables) -> Finding:
    """The open hand has the highest error rate; partly, the second highest."""
    counts = require(tables["confusion_scores"], environment=_water(tables))
    require(counts, movement="open hand")
    wrong = counts["windows"] * (counts["movement"] != counts["predicted"])
    errors = 100 * wrong.groupby(counts["movement"]).sum() / counts.groupby("movement")["windows"].sum()
    errors = errors.sort_values(ascending=False, kind="stable")
    verdict = {0: REPRODUCED, 1: PARTLY}.get(list(errors.index).index("open hand"), NOT_REPRODUCED)
    measured = "errors: " + ", ".join(f"{name} {value:.1f} %" for name, value in errors.items())
    return Finding(measured, verdict, errors["open hand"] - errors.drop("open hand").max())


@CLAIMS.add(
    9,
    "In air, leaving out the Tucker or the Fisher step lowers KNN's accuracy.",
    "both lower",
    "fig6 accuracy",
    "scores",
    effect="Accuracy of the full method less that of the better ablation",
)
def _ablation(tables: Tables) -> Finding:
    """Mean accuracy is lower without either step; partly, without one."""
    means = _means(tables, "normal", ["tensor", "no_tucker", "no_fisher", "all_pixels", "averaged"]).loc["KNN"]
    losses = means["tensor"] - means[["no_tucker", "no_fisher"]]
    measured = f"full {means['tensor']:.1f}, no Tucker {means['no_tucker']:.1f}, no Fisher {means['no_fisher']:.1f}"
    note = (
        f"With neither step, all pixels give {means['all_pixels']:.1f}, and maps averaged over time "
        f"{means['averaged']:.1f}."
    )
    return Finding(measured, by_share(losses > 0), losses.min(), note)


@CLAIMS.add(
    10,
    "Tensor features take longer to extract than time or frequency features.",
    "time < frequency < tensor",
    "scores",
    "scores",
    effect="Time of tensor features over the slower rival's",
    note="The paper also puts time before frequency features; that gap is too small to lie in the work itself.",
    timing=True,
)
def _cost(tables: Tables) -> Finding:
    """The median time of the tensor features is at least ten times that of both others; partly, if it is longer."""
    milliseconds = (
        1000 * require(main_experiment(tables["scores"]), method=FEATURES).groupby("method")["seconds"].median()
    )
    time, frequency, tensor = milliseconds[["time", "frequency", "tensor"]]
    ratio = tensor / max(time, frequency)
    measured = f"{time:.0f} ms, {frequency:.0f} ms, {tensor:.0f} ms for a subject"
    return Finding(measured, by_share([ratio >= FAR_SLOWER, ratio > 1]), ratio)
