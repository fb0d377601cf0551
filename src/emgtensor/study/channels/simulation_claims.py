"""What Farago and Chan (2023) claim of their detectors on channels with added white noise.

Each function's docstring is its criterion. Scores are percentages, and differences between them are points.
"""

import numpy as np
import pandas as pd

from emgtensor.study.channels.detection_scores import (
    AT_0_DB,
    STRONGER,
    averaged,
    configurations,
    control_in_place_of,
    joined,
    noise_strengths,
    scores_by_condition,
    up_to,
)
from emgtensor.study.channels.draws import PAPER_DETECTORS
from emgtensor.study.channels.remarks import misses_at_0_db, tie_at_the_ceiling
from emgtensor.study.tables import Tables, require
from emgtensor.study.verdicts.checks import Check, above, at_least, below, essential, within
from emgtensor.study.verdicts.claims import Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import FalseDraw, Scores, best_rival, moved_to, permuted

RIVALS = {"rms": "RMS", "nmi": "NMI"}
PERCENT = (0, 100)
POINTS = (-100, 100)
NEARLY_PERFECT = 95  # F1: a margin of 5 from 100. The paper's lowest up to 0 dB is 98.8.
NOT_NEARLY_PERFECT = 90  # Twice that margin.
RMS_WORKS = 85  # F1: a margin of 3 from the paper's lowest, 88.0.
RMS_DOES_NOT_WORK = 82  # Twice that margin.
NMI_FINDS = 90  # Recall. The paper's is 100.
SIMILAR = 6  # Points of F1. The paper calls NMI similar in two arrangements of four channels that differ by 5.2.
TIE = 1  # Points. The paper treats scores of 98 to 100 as alike, so a lead that cannot exceed this is none.
OVERALL = "overall"
ONE_SNR = "noise at "  # Begins the name of a condition that is a single SNR.
CROWDED = "Eight faults are a tenth of the paper's interior, and a quarter of a 64-channel grid's."
ABOUT_A_LEVEL = "The claim is about a level, which another detector or the control may reach too."


def list_detectors(values: pd.Series) -> str:
    """One value of each of the paper's detectors."""
    numbers = " / ".join(f"{values[detector]:.1f}" for detector in PAPER_DETECTORS)
    return f"{numbers} (interpolation / RMS / NMI)"


def beats(name: str, lead: pd.Series) -> Check:
    """That a lead is above zero. It clearly fails if it is a tie at best."""
    return above(name, lead, negligible=TIE)


def lead_over_best_rival(f1: pd.DataFrame) -> pd.Series:
    """Each person's lead for the interpolation detector, from a column for each detector."""
    return f1["interpolation"] - f1[best_rival(f1, list(RIVALS))]


def _by_detector(scores: Scores, score: str, condition: str) -> pd.DataFrame:
    return scores.xs((score, condition), axis=1, level=["score", "condition"])


def _f1_moved_to(level: float) -> FalseDraw:
    return moved_to("f1", lambda scores: level, level="score")


def _central_scores(tables: Tables) -> Scores:
    rows = up_to(scores_by_condition(tables, PAPER_DETECTORS), 0)
    return joined(averaged(rows, "f1", noise_strengths(rows)), averaged(rows, "f1", OVERALL))


def _tie_up_to_0_db(tables: Tables) -> str:
    return tie_at_the_ceiling(_by_detector(_central_scores(tables), "f1", OVERALL), RIVALS)


@claim(
    0,
    "The interpolation detector finds noise of 0 dB and stronger almost perfectly, and better than RMS and NMI.",
    published="precision >= 99.9 and recall >= 97.6; the best overall",
    shown_in="f1_by_snr detection",
    reads="detection_draws",
    scores=_central_scores,
    effect="Its F1 less the better rival's, up to 0 dB",
    effect_range=POINTS,
    false_draw=permuted(PAPER_DETECTORS),
    role=CENTRAL,
    control=control_in_place_of("interpolation"),
    note=(
        '"Overall" is taken up to 0 dB. Over all 56 printed conditions NMI has the higher mean F1, 71.6 to 64.6, '
        f"counting 0 where nothing was flagged. {CROWDED}"
    ),
    remark=_tie_up_to_0_db,
    prints_numbers=True,
)
def finds_strong_noise(scores: Scores) -> Finding:
    """Averaged over the configurations, its F1 is at least 95 at 0 dB, and at least 95 below 0 dB, which is
    essential. Over all conditions up to 0 dB, it is above RMS's and above NMI's. A lead that cannot exceed one point
    is a tie, and fails."""
    by_strength = scores["interpolation", "f1"].drop(columns=OVERALL)
    overall = _by_detector(scores, "f1", OVERALL)
    checks = [at_least(f"F1 {AT_0_DB}", by_strength[AT_0_DB], NEARLY_PERFECT)]
    if STRONGER in by_strength:
        checks.append(essential(at_least(f"F1 {STRONGER}", by_strength[STRONGER], NEARLY_PERFECT)))
    checks += [beats(f"ahead of {name}", overall["interpolation"] - overall[rival]) for rival, name in RIVALS.items()]
    measured = f"F1 {by_strength[AT_0_DB].mean():.1f} at 0 dB; up to 0 dB, {list_detectors(overall.mean())}"
    return Finding(checks, lead_over_best_rival(overall), measured)


def _each_configuration_scores(tables: Tables) -> Scores:
    rows = up_to(scores_by_condition(tables, ["interpolation"]), 0)
    conditions = configurations(rows) + " " + noise_strengths(rows)
    return joined(averaged(rows, "f1", conditions), averaged(rows, "f1", OVERALL))


@claim(
    1,
    "At 0 dB and below, the interpolation detector is nearly perfect in every configuration.",
    published="F1 >= 98.8",
    shown_in="f1_by_snr detection",
    reads="detection_draws",
    scores=_each_configuration_scores,
    effect="Its F1 up to 0 dB",
    effect_range=PERCENT,
    false_draw=_f1_moved_to(NOT_NEARLY_PERFECT),
    control=control_in_place_of("interpolation"),
    note=f"{ABOUT_A_LEVEL} {CROWDED}",
    remark=lambda tables: misses_at_0_db(tables, NEARLY_PERFECT),
    prints_numbers=True,
)
def nearly_perfect(scores: Scores) -> Finding:
    """In each configuration, its F1 is at least 95 at 0 dB, and at least 95 on average below 0 dB."""
    f1 = scores["interpolation", "f1"]
    by_condition = f1.drop(columns=OVERALL)
    checks = [at_least(str(condition), values, NEARLY_PERFECT) for condition, values in by_condition.items()]
    means = by_condition.mean()
    return Finding(checks, f1[OVERALL], f"lowest F1 {means.min():.1f} ({means.idxmin()})")


def _one_channel_scores(tables: Tables) -> Scores:
    return averaged(require(scores_by_condition(tables, PAPER_DETECTORS), count=1, snr=0), "f1", AT_0_DB)


@claim(
    2,
    "With one channel at 0 dB, interpolation beats NMI, which beats RMS.",
    published="F1 99.1 / 39.7 / 75.9 (interpolation / RMS / NMI)",
    shown_in="f1_by_snr table2",
    reads="detection_draws",
    scores=_one_channel_scores,
    effect="Its F1 less the better rival's",
    effect_range=POINTS,
    false_draw=permuted(PAPER_DETECTORS),
    control=control_in_place_of("interpolation"),
    remark=lambda tables: tie_at_the_ceiling(_by_detector(_one_channel_scores(tables), "f1", AT_0_DB), RIVALS),
    prints_numbers=True,
)
def one_channel(scores: Scores) -> Finding:
    """Interpolation's F1 is above each rival's, and NMI's is above RMS's. A tie does not count, even at 100."""
    f1 = _by_detector(scores, "f1", AT_0_DB)
    checks = [beats(f"interpolation over {name}", f1["interpolation"] - f1[rival]) for rival, name in RIVALS.items()]
    checks.append(beats("NMI over RMS", f1["nmi"] - f1["rms"]))
    return Finding(checks, lead_over_best_rival(f1), f"F1 {list_detectors(f1.mean())}")


def _rms_scores(tables: Tables) -> Scores:
    """F1 up to -10 dB by configuration, and the recall of eight channels by SNR."""
    rows = scores_by_condition(tables, ["rms"])
    strong = up_to(rows, -10)
    eight = require(rows, count=8, snr=[-10, 0])
    return joined(
        averaged(strong, "f1", configurations(strong)), averaged(eight, "recall", eight["snr"].astype(str) + " dB")
    )


@claim(
    3,
    "The RMS detector works at -10 dB and below; with eight channels its recall then falls.",
    published="F1 >= 88.0; recall 55.1 at -5 dB, 6.8 at 0 dB",
    shown_in="f1_by_snr table5",
    reads="detection_draws",
    scores=_rms_scores,
    effect="Its F1 up to -10 dB",
    effect_range=PERCENT,
    false_draw=_f1_moved_to(RMS_DOES_NOT_WORK),
    control=control_in_place_of("rms"),
    note=f"{ABOUT_A_LEVEL} {CROWDED}",
    prints_numbers=True,
)
def rms_finds_the_strongest(scores: Scores) -> Finding:
    """In each configuration its mean F1 up to -10 dB is at least 85, and with eight channels its recall is lower at
    0 dB than at -10 dB."""
    f1 = scores["rms", "f1"]
    recall = scores["rms", "recall"]
    checks = [at_least(str(configuration), values, RMS_WORKS) for configuration, values in f1.items()]
    checks.append(below("recall falls", recall["0 dB"] - recall["-10 dB"]))
    means = f1.mean()
    measured = (
        f"lowest F1 {means.min():.1f} ({means.idxmin()}); "
        f"recall of eight {recall['-10 dB'].mean():.1f} at -10 dB, {recall['0 dB'].mean():.1f} at 0 dB"
    )
    return Finding(checks, f1.mean(axis=1), measured)


def _nmi_scores(tables: Tables) -> Scores:
    rows = require(up_to(scores_by_condition(tables, PAPER_DETECTORS), -5), count=[1, 4])
    counts = rows["count"].map({1: "one", 4: "four"})
    return joined(averaged(rows, "precision", counts), averaged(rows, "recall", counts))


def _detectors_and_counts_permuted(scores: Scores, generator: np.random.Generator) -> Scores:
    return permuted(level="condition")(permuted(PAPER_DETECTORS)(scores, generator), generator)


@claim(
    4,
    "NMI finds one noisy channel but raises false alarms; its precision rises with up to four channels.",
    published="precision 68.8, F1 81.5",
    shown_in="f1_by_snr table2",
    reads="detection_draws",
    scores=_nmi_scores,
    effect="Its precision with one channel, up to -5 dB",
    effect_range=PERCENT,
    false_draw=_detectors_and_counts_permuted,
    control=control_in_place_of("nmi"),
    prints_numbers=True,
)
def nmi_raises_false_alarms(scores: Scores) -> Finding:
    """Up to -5 dB, NMI's recall of one channel is at least 90. Its precision there is below interpolation's, which
    is essential, and below its own with four channels."""
    recall = scores["nmi", "recall", "one"]
    precision = scores["nmi", "precision"]
    checks = [
        at_least("finds one", recall, NMI_FINDS),
        essential(beats("false alarms", scores["interpolation", "precision", "one"] - precision["one"])),
        beats("precision rises", precision["four"] - precision["one"]),
    ]
    means = precision.mean()
    measured = f"recall {recall.mean():.1f}, precision {means['one']:.1f}; precision {means['four']:.1f} with four"
    return Finding(checks, precision["one"], measured)


def _collapse_scores(tables: Tables) -> Scores:
    rows = require(scores_by_condition(tables, ["interpolation", "rms"]), count=1, snr=[-5, 0, 5])
    return averaged(rows, "recall", rows["snr"].astype(str) + " dB")


@claim(
    5,
    "Recall collapses above 0 dB for interpolation, and above -5 dB for RMS.",
    published="recall 98.2 to 19.1 (interpolation), 71.3 to 24.8 (RMS)",
    shown_in="f1_by_snr detection",
    reads="detection_draws",
    scores=_collapse_scores,
    effect="Interpolation's recall at 0 dB less that at 5 dB",
    effect_range=POINTS,
    false_draw=permuted(level="condition"),
    control=control_in_place_of("interpolation"),
    prints_numbers=True,
)
def recall_collapses(scores: Scores) -> Finding:
    """For each detector, the recall of one channel is at least 50 at its limit, and under half of that 5 dB higher."""
    interpolation = scores["interpolation", "recall"]
    rms = scores["rms", "recall"]
    steps = {"interpolation": (interpolation["0 dB"], interpolation["5 dB"]), "RMS": (rms["-5 dB"], rms["0 dB"])}
    checks = []
    falls = []
    for name, (at_limit, beyond) in steps.items():
        checks.append(at_least(f"{name} at its limit", at_limit, 50))
        checks.append(below(f"{name} beyond it", beyond - at_limit / 2))
        falls.append(f"{at_limit.mean():.0f} to {beyond.mean():.0f} ({name})")
    return Finding(checks, interpolation["0 dB"] - interpolation["5 dB"], f"recall {', '.join(falls)}")


def _arrangement_scores(tables: Tables) -> Scores:
    """Contiguous less scattered, for each number of channels that the run has in both arrangements."""
    rows = up_to(scores_by_condition(tables, PAPER_DETECTORS), 0)
    scores = {}
    for arrangement in "contiguous", "scattered":
        arranged = require(rows, arrangement=arrangement)
        eight = require(arranged, count=8, snr=-20)
        counts = arranged["count"].astype(str)
        scores[arrangement] = joined(averaged(arranged, "f1", counts), averaged(eight, "recall", "8"))
    return (scores["contiguous"] - scores["scattered"]).dropna(axis=1, how="all")


@claim(
    6,
    "Whether noisy channels adjoin matters little, except to RMS with eight.",
    published="RMS recall at -20 dB: 96.9 contiguous, 89.9 scattered",
    shown_in="table5 table8",
    reads="detection_draws",
    scores=_arrangement_scores,
    effect="RMS recall of eight at -20 dB, contiguous less scattered",
    effect_range=POINTS,
    false_draw=_f1_moved_to(2 * SIMILAR),
    control=control_in_place_of("interpolation"),
    note=(
        'Section 4.1.3 has RMS better with eight contiguous channels "across all SNR levels", but Tables 5 and 8 '
        f"reverse that at 0 dB (recall 6.8 contiguous, 13.3 scattered). We test its example, -20 dB. {CROWDED}"
    ),
    prints_numbers=True,
)
def arrangement_matters_little(scores: Scores) -> Finding:
    """For each detector and count but RMS with eight, mean F1 up to 0 dB is within 6 points in the two arrangements;
    the paper calls 5.2 similar. RMS's recall of eight at -20 dB is higher when they are contiguous."""
    checks = []
    for detector in PAPER_DETECTORS:
        for count, difference in scores[detector, "f1"].items():
            if (detector, count) != ("rms", "8"):
                checks.append(within(f"{RIVALS.get(detector, detector)} with {count}", difference, SIMILAR))
    largest = max(abs(check.values.mean()) for check in checks)
    rms_gain = scores["rms", "recall", "8"]
    checks.append(above("RMS with 8", rms_gain))
    measured = f"F1 differs by up to {largest:.1f}; RMS recall of eight {rms_gain.mean():+.1f} when contiguous"
    return Finding(checks, rms_gain, measured)


def _everywhere_scores(tables: Tables) -> Scores:
    """F1 up to 0 dB overall, at each SNR, and for each count both up to 0 dB and above it."""
    rows = scores_by_condition(tables, PAPER_DETECTORS)
    strong = up_to(rows, 0)
    weak = require(rows[rows["snr"] > 0])
    return joined(
        averaged(strong, "f1", OVERALL),
        averaged(rows, "f1", ONE_SNR + rows["snr"].astype(str) + " dB"),
        averaged(strong, "f1", strong["count"].astype(str) + " noisy up to 0 dB"),
        averaged(weak, "f1", weak["count"].astype(str) + " noisy above 0 dB"),
    )


@claim(
    7,
    "Interpolation is best overall, and on par with or better than both rivals at every SNR and count.",
    published="everywhere",
    shown_in="f1_by_snr detection",
    reads="detection_draws",
    scores=_everywhere_scores,
    effect="Its F1 less the better rival's, averaged over the SNRs",
    effect_range=POINTS,
    false_draw=permuted(PAPER_DETECTORS),
    control=control_in_place_of("interpolation"),
    remark=_tie_up_to_0_db,
    prints_numbers=True,
    contradiction="The paper's own tables contradict its text from 5 dB up, where NMI leads in every configuration.",
)
def on_par_everywhere(scores: Scores) -> Finding:
    """Its mean F1 up to 0 dB is above each rival's. At each SNR, and for each count both up to 0 dB and above it,
    its F1 is at most 6 points below each rival's; the paper calls 5.2 similar."""
    checks = []
    leads = {}
    for rival, name in RIVALS.items():
        lead = scores["interpolation", "f1"] - scores[rival, "f1"]
        checks.append(beats(f"ahead of {name}", lead.pop(OVERALL)))
        checks += [at_least(f"{name} with {condition}", values, -SIMILAR) for condition, values in lead.items()]
        leads[name] = lead.filter(like=ONE_SNR)
    best_name = min(leads, key=lambda name: np.nanmean(leads[name].to_numpy()))
    means = leads[best_name].mean()
    measured = f"its lead over {best_name} is {means.min():+.1f} ({means.idxmin()}) to {means.max():+.1f}"
    return Finding(checks, leads[best_name].mean(axis=1), measured)


def _more_channels_scores(tables: Tables) -> Scores:
    rows = require(up_to(scores_by_condition(tables, ["interpolation", "rms"]), 0), count=[1, 8])
    return averaged(rows, "f1", rows["count"].map({1: "one", 8: "eight"}))


@claim(
    12,
    "More noisy channels degrade the RMS detector, while interpolation remains high.",
    published="with eight at 0 dB, recall >= 6.8 (RMS) and >= 97.6 (interpolation)",
    shown_in="f1_by_snr detection",
    reads="detection_draws",
    scores=_more_channels_scores,
    effect="Change in interpolation's F1 from one channel to eight",
    effect_range=POINTS,
    false_draw=moved_to("interpolation", lambda scores: NOT_NEARLY_PERFECT),
    control=control_in_place_of("interpolation"),
    note=(
        "The paper says that interpolation declines too, which its tables do not show and we do not require. "
        f"Remaining high is a level, which NMI or the control may reach too. {CROWDED}"
    ),
    remark=lambda tables: misses_at_0_db(tables, NEARLY_PERFECT, count=8),
    prints_numbers=True,
)
def more_channels(scores: Scores) -> Finding:
    """From one channel to eight, RMS's mean F1 up to 0 dB falls, and by more than interpolation's, which is still at
    least 95."""
    interpolation = scores["interpolation", "f1"]
    change = interpolation["eight"] - interpolation["one"]
    rms_change = scores["rms", "f1", "eight"] - scores["rms", "f1", "one"]
    checks = [
        below("RMS falls", rms_change),
        below("RMS falls more", rms_change - change),
        at_least("interpolation remains high", interpolation["eight"], NEARLY_PERFECT),
    ]
    measured = f"F1 changes by {change.mean():+.1f} (interpolation), {rms_change.mean():+.1f} (RMS)"
    return Finding(checks, change, measured)


SIMULATION_CLAIMS = [
    finds_strong_noise,
    nearly_perfect,
    one_channel,
    rms_finds_the_strongest,
    nmi_raises_false_alarms,
    recall_collapses,
    arrangement_matters_little,
    on_par_everywhere,
    more_channels,
]
