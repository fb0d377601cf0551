"""The claims of Farago and Chan (2023): here those on raters, rebuilding and time, and the list of all.

Each function's docstring is its criterion.
"""

import numpy as np
import pandas as pd

from emgtensor.study.channels.detection_scores import CONTROL, control_in_place_of
from emgtensor.study.channels.draws import PAPER_DETECTORS, PAPER_REBUILDERS
from emgtensor.study.channels.simulation_claims import (
    PERCENT,
    POINTS,
    RIVALS,
    SIMULATION_CLAIMS,
    beats,
    lead_over_best_rival,
    list_detectors,
)
from emgtensor.study.channels.summary import pooled
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.checks import above, at_least
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Control, Finding, claim
from emgtensor.study.verdicts.scores import Scores, by_person, moved_to, permuted

RETUNED = "interpolation_phi3"
RECALL_BEFORE_RETUNING = 94.7  # The paper's Table 9.
WIDEST = 24  # Neighbours.


def _without_raters(tables: Tables) -> str | None:
    return "It needs the raters' labels, which are unpublished" if tables["rated_scores"].empty else None


def _against_the_screen(tables: Tables) -> str:
    if not tables["rated_scores"].empty:
        return ""
    counts = where(tables["screened_scores"], method="interpolation")
    poor_channels = (counts["tp"] + counts["fn"]).sum()
    return (
        f"That is against a screen in place of raters, which calls {poor_channels:.0f} of the interior channels poor "
        "(the raters found 19). It is circular, for the screen too measures likeness to neighbours."
    )


def _rated_scores(tables: Tables, score: str, detectors: list[str]) -> Scores:
    """The score of each person who has a poor channel. Without a label file, the screen stands in for the raters."""
    counts = tables["screened_scores" if tables["rated_scores"].empty else "rated_scores"]
    require(counts, method=detectors)
    people = pooled(where(counts, method=[*detectors, CONTROL]), ["unit", "method"]).fillna({"f1": 0})
    with_poor_channels = people[people["tp"] + people["fn"] > 0]
    if with_poor_channels.empty:
        raise MissingResults("no interior channel is poor as recorded; give a label file as channels.labels")
    return by_person(with_poor_channels, score, ["method"])


@claim(
    8,
    "Against human raters, interpolation beats RMS, which beats NMI.",
    published="F1 94.7 / 64.5 / 50.0 (interpolation / RMS / NMI)",
    shown_in="table9 untouched",
    reads="screened_scores rated_scores",
    scores=lambda tables: _rated_scores(tables, "f1", PAPER_DETECTORS),
    effect="Its F1 less the better rival's",
    effect_range=POINTS,
    false_draw=permuted(PAPER_DETECTORS),
    control=control_in_place_of("interpolation"),
    remark=_against_the_screen,
    prints_numbers=True,
    untestable=_without_raters,
)
def against_raters(f1: Scores) -> Finding:
    """Against a label file, interpolation's F1 is above each rival's, and RMS's is above NMI's."""
    checks = [beats(f"interpolation over {name}", f1["interpolation"] - f1[rival]) for rival, name in RIVALS.items()]
    checks.append(beats("RMS over NMI", f1["rms"] - f1["nmi"]))
    return Finding(checks, lead_over_best_rival(f1), f"F1 {list_detectors(f1.mean())}")


@claim(
    9,
    "With a threshold of three deviations, interpolation finds every channel that the raters call poor.",
    published="recall 100",
    shown_in="table9 untouched",
    reads="screened_scores rated_scores",
    scores=lambda tables: _rated_scores(tables, "recall", ["interpolation", RETUNED]),
    effect="Recall with three deviations",
    effect_range=PERCENT,
    false_draw=moved_to(RETUNED, lambda scores: RECALL_BEFORE_RETUNING),
    control=control_in_place_of(RETUNED),
    remark=_against_the_screen,
    prints_numbers=True,
    untestable=_without_raters,
)
def retuned(recall: Scores) -> Finding:
    """Against a label file, recall is 100 with three deviations."""
    measured = f"recall {recall[RETUNED].mean():.1f}, from {recall['interpolation'].mean():.1f}"
    return Finding([at_least("recall", recall[RETUNED], 100)], recall[RETUNED], measured)


def _rebuilding_scores(tables: Tables) -> Scores:
    """Each unit's PRD, by method and number of neighbours."""
    draws = require(tables["rebuilding_draws"]).dropna(axis=1, how="all")
    if not set(PAPER_REBUILDERS) <= set(draws):
        raise MissingResults("this run lacks one of the paper's four methods of rebuilding")
    errors = draws.melt(["unit", "neighbours"], PAPER_REBUILDERS, var_name="method", value_name="prd")
    return by_person(errors, "prd", ["method", "neighbours"])


def _mean_of_adjacent_in_place(prd: Scores) -> Scores:
    """The mean of the four adjacent channels changes places with the spline from the widest neighbourhood.

    On a full grid, linear interpolation is that mean, and so is cubic from up to eight neighbours. The spline takes all
    their places, or the control would have to beat itself.
    """
    substituted = prd.copy()
    for method, neighbours in prd.columns:
        if method == "planar" or (method == "cubic" and neighbours <= 8):
            substituted[method, neighbours] = prd["spline", WIDEST]
    substituted["spline", WIDEST] = prd["planar", 4]
    return substituted


def _beside_the_control(tables: Tables) -> str:
    prd = _rebuilding_scores(tables).mean()
    return f"The control's PRD is {prd['planar', 4]:.1f}, and the spline's {prd['spline', WIDEST]:.1f}."


def _on_complete_neighbourhoods(tables: Tables) -> str:
    """The errors of the channels that the paper's Table 1 may be confined to."""
    complete = where(tables["table1"], position="complete", method=PAPER_REBUILDERS, neighbours=WIDEST)
    if complete.empty:
        return "No channel has all 24 neighbours."
    prd = complete.set_index("method")["prd"]
    return f"On the {complete['n'].max()} channels that have all 24 neighbours: {_list_rebuilders(prd)}."


def _list_rebuilders(prd: pd.Series) -> str:
    numbers = " / ".join(f"{prd[method]:.1f}" for method in PAPER_REBUILDERS)
    return f"PRD {numbers} (spline / cubic / linear / nearest)"


@claim(
    10,
    "The 24-neighbour spline rebuilds best, ahead of cubic, linear and nearest.",
    published="PRD 15.5 / 19.3 / 21.9 / 28.5",
    shown_in="rebuilding table1",
    reads="rebuilding_draws table1",
    scores=_rebuilding_scores,
    effect="PRD of the best other method less the 24-neighbour spline's",
    false_draw=permuted(PAPER_REBUILDERS),
    control=Control("The mean of the four adjacent channels", _mean_of_adjacent_in_place),
    note=(
        "The ranking summarises the authors' earlier paper. Every good interior channel counts, with those of its 24 "
        "neighbours that exist. Linear interpolation is the control itself, so the control faces the spline instead."
    ),
    remark=lambda tables: f"{_on_complete_neighbourhoods(tables)} {_beside_the_control(tables)}",
    prints_numbers=True,
)
def spline_is_best(prd: Scores) -> Finding:
    """The 24-neighbour spline has a lower mean PRD than each other method, and than the spline from fewer neighbours.
    Each of those has the neighbourhood that is best for it on the data set."""
    means = prd.mean()
    rival_means = means.drop(("spline", WIDEST))
    checks = []
    leads = {}
    for method in PAPER_REBUILDERS:
        neighbours = rival_means[method].idxmin()
        leads[method] = prd[method, neighbours] - prd["spline", WIDEST]
        name = "linear" if method == "planar" else method
        checks.append(above(f"{name} from {neighbours}", leads[method]))
    best_other, _ = rival_means[PAPER_REBUILDERS[1:]].idxmin()
    return Finding(checks, leads[best_other], _list_rebuilders(means.xs(WIDEST, level="neighbours")))


@claim(
    11,
    "NMI is the slowest detector.",
    published="slowest",
    shown_in="untouched",
    reads="untouched",
    scores=lambda tables: by_person(
        require(tables["untouched"], method=PAPER_DETECTORS), "seconds", ["method"], "median"
    ),
    effect="The base-10 logarithm of its time over the slower other's",
    false_draw=permuted(PAPER_DETECTORS),
    untestable=TIMES_THEIR_CODE,
    timing=True,
)
def nmi_is_slowest(seconds: Scores) -> Finding:
    """Its median time for one array is above each other's."""
    log_ratios = {other: np.log10(seconds["nmi"] / seconds[other]) for other in ("interpolation", "rms")}
    checks = [above(RIVALS.get(other, other), log_ratio) for other, log_ratio in log_ratios.items()]
    slower_other = min(log_ratios, key=lambda other: log_ratios[other].mean())
    return Finding(checks, log_ratios[slower_other], f"milliseconds {list_detectors(1000 * seconds.mean())}")


CLAIMS = [*SIMULATION_CLAIMS, against_raters, retuned, spline_is_best, nmi_is_slowest]
