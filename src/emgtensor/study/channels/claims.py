"""The claims of Farago and Chan (2023). Each function's docstring is its criterion."""

import numpy as np
import pandas as pd

from emgtensor.study.channels.summary import pooled
from emgtensor.study.tables import MissingResults, Tables, require
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Claims, Finding, by_share, count_of
from emgtensor.study.verdicts.scale import PARTLY

CLAIMS = Claims()
DETECTORS = ["interpolation", "rms", "nmi"]
CONDITION = ["arrangement", "count", "snr"]
CROWDED = "Eight faults are a tenth of the paper's interior, and a quarter of a 64-channel grid's."
CEILING = 99  # Percent. Scores above it cannot be told apart.
ON_PAR = 1  # Points of F1.
LITTLE = 6  # Points of F1. The largest difference that the paper calls similar is 5.2.


def _scores(tables: Tables, highest_snr: float = np.inf, **wanted: object) -> pd.DataFrame:
    """Each score of each detector (columns) in each condition. Undefined, for want of detections, counts as 0."""
    counts = require(tables["detection_scores"], method=DETECTORS, **wanted)
    scores = pooled(require(counts[counts["snr"] <= highest_snr]), [*CONDITION, "method"])
    return scores.set_index([*CONDITION, "method"]).fillna(0).unstack().sort_index()


def _triple(values: pd.Series) -> str:
    return " / ".join(f"{values[name]:.1f}" for name in DETECTORS)


def _without_raters(tables: Tables) -> str | None:
    return "It needs the raters' labels, which are unpublished" if tables["rated_scores"].empty else None


def _rated(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """Without a label file the screen stands in for the raters, which is worth a note but no verdict."""
    counts = tables["screened_scores" if tables["rated_scores"].empty else "rated_scores"]
    scores = pooled(require(counts, method=methods), ["method"]).set_index("method")
    if not (scores["tp"] + scores["fn"]).any():
        raise MissingResults("no interior channel is poor as recorded; give a label file as channels.labels")
    return scores.fillna(0)


def _against(tables: Tables) -> str:
    return " against a plain screen in place of raters" if tables["rated_scores"].empty else ""


@CLAIMS.add(
    1,
    "At 0 dB and below, the interpolation detector is nearly perfect in every configuration.",
    "F1 >= 98.8",
    "f1_by_snr detection",
    "detection_scores",
    effect="Its F1 up to 0 dB",
    note=CROWDED,
    printed=True,
)
def _nearly_perfect(tables: Tables) -> Finding:
    """F1 is at least 95 in every configuration and SNR up to 0 dB; partly, in at least half."""
    f1 = _scores(tables, 0)["f1", "interpolation"]
    return Finding(f"F1 >= 95 in {count_of(f1 >= 95)} conditions; lowest {f1.min():.1f}", by_share(f1 >= 95), f1.mean())


@CLAIMS.add(
    2,
    "With one channel at 0 dB, interpolation matches or beats NMI, which beats RMS.",
    "F1 99.1 / 39.7 / 75.9 (interpolation / RMS / NMI)",
    "f1_by_snr table2",
    "detection_scores",
    effect="Its F1 less the better rival's",
    printed=True,
)
def _one_channel(tables: Tables) -> Finding:
    """All three pairs are in the published order of F1, or both at 99 or more; partly, two."""
    f1 = _scores(tables, count=1, snr=0)["f1"].iloc[0]
    pairs = ("interpolation", "nmi"), ("interpolation", "rms"), ("nmi", "rms")
    in_order = [f1[first] > f1[second] or f1[first] >= CEILING for first, second in pairs]
    return Finding(f"F1 {_triple(f1)}", by_share(in_order), f1["interpolation"] - f1[["rms", "nmi"]].max())


@CLAIMS.add(
    3,
    "The RMS detector works at -10 dB and below; with eight channels its recall then falls.",
    "F1 >= 88.0; recall 55.1 at -5 dB, 6.8 at 0 dB",
    "f1_by_snr table5",
    "detection_scores",
    effect="Its F1 up to -10 dB",
    note=CROWDED,
    printed=True,
)
def _rms(tables: Tables) -> Finding:
    """F1 is at least 85 in every configuration up to -10 dB, and with eight channels recall is lower at 0 than at
    -10 dB; partly, if the F1 is reached in at least half of the conditions."""
    f1 = _scores(tables, -10)["f1", "rms"]
    recall = _scores(tables, count=8, snr=[-10, -5, 0])["recall", "rms"].groupby("snr").mean()
    measured = (
        f"F1 >= 85 in {count_of(f1 >= 85)} conditions, lowest {f1.min():.1f}; "
        f"recall {recall[-5]:.1f} at -5 dB, {recall[0]:.1f} at 0 dB"
    )
    stays_up = (f1 >= 85).all() and not recall[0] < recall[-10]
    return Finding(measured, PARTLY if stays_up else by_share(f1 >= 85), f1.mean())


@CLAIMS.add(
    4,
    "NMI finds one noisy channel but raises false alarms; its precision rises with up to four channels.",
    "precision 68.8, F1 81.5",
    "f1_by_snr table2",
    "detection_scores",
    effect="Its precision with one channel, up to -5 dB",
    printed=True,
)
def _nmi(tables: Tables) -> Finding:
    """At -5 dB and below, NMI's recall of one channel is at least 90; its precision there is below interpolation's;
    and it is higher with four channels, if it has room to rise. Partly, at least half of these."""
    scores = _scores(tables, -5, count=[1, 4]).groupby("count").mean()
    precision, recall = scores["precision", "nmi"], scores["recall", "nmi"]
    measured = f"recall {recall[1]:.1f}, precision {precision[1]:.1f}; precision {precision[4]:.1f} with four"
    holds = [recall[1] >= 90, precision[1] < scores["precision", "interpolation"][1]]
    if precision[1] < CEILING:
        holds.append(precision[4] > precision[1])
    return Finding(measured, by_share(holds), precision[1])


@CLAIMS.add(
    5,
    "Recall collapses above 0 dB for interpolation, and above -5 dB for RMS.",
    "collapse at 5 dB and at 0 dB",
    "f1_by_snr detection",
    "detection_scores",
    effect="Interpolation's recall at 0 dB less that at 5 dB",
    printed=True,
)
def _collapse(tables: Tables) -> Finding:
    """For each detector, recall of one channel is at least 50 at its limit and under half of that 5 dB higher;
    partly, for one."""
    recall = _scores(tables, count=1, snr=[-5, 0, 5])["recall"].groupby("snr").mean()
    steps = [(recall.loc[snr, name], recall.loc[snr + 5, name]) for name, snr in (("interpolation", 0), ("rms", -5))]
    measured = "recall {:.0f} to {:.0f} (interpolation), {:.0f} to {:.0f} (RMS)".format(*steps[0], *steps[1])
    return Finding(
        measured, by_share(before >= 50 and after < before / 2 for before, after in steps), steps[0][0] - steps[0][1]
    )


@CLAIMS.add(
    6,
    "Whether noisy channels adjoin matters little, except to RMS with eight.",
    "RMS recall at -20 dB: 96.9 contiguous, 89.9 scattered",
    "table5 table8",
    "detection_scores",
    effect="RMS recall of eight at -20 dB, contiguous less scattered",
    note=CROWDED,
    printed=True,
)
def _arrangement(tables: Tables) -> Finding:
    """Up to 0 dB, mean F1 differs by at most 6 between arrangements for every other detector and count, and RMS with
    eight at -20 dB has the higher recall when they are contiguous; partly, at least half of these."""
    both = ["contiguous", "scattered"]
    f1 = _scores(tables, 0, arrangement=both)["f1"].groupby(["arrangement", "count"]).mean()
    apart = (f1.loc["contiguous"] - f1.loc["scattered"]).dropna().abs().stack().drop((8, "rms"), errors="ignore")
    contiguous, scattered = _scores(tables, count=8, snr=-20, arrangement=both)["recall", "rms"]
    measured = (
        f"within {LITTLE} in {count_of(apart <= LITTLE)}; RMS recall {contiguous:.1f} contiguous, "
        f"{scattered:.1f} scattered"
    )
    return Finding(measured, by_share([*(apart <= LITTLE), contiguous > scattered]), contiguous - scattered)


@CLAIMS.add(
    7,
    "Interpolation matches or beats both rivals at every count and SNR; judged up to 0 dB.",
    "everywhere",
    "f1_by_snr detection",
    "detection_scores",
    effect="Its F1 less the better rival's, up to 0 dB",
    note="The paper's own tables contradict its text from 5 dB up, where NMI leads. Those are not judged.",
    printed=True,
)
def _best_everywhere(tables: Tables) -> Finding:
    """Up to 0 dB, its F1 is at most one point below the better rival's in every condition; partly, in at least half."""
    f1 = _scores(tables)["f1"]
    lead = f1["interpolation"] - f1[["rms", "nmi"]].max(axis=1)
    judged = lead.index.get_level_values("snr") <= 0
    measured = (
        f"in {count_of(lead[judged] >= -ON_PAR)} conditions up to 0 dB, and {count_of(lead[~judged] >= -ON_PAR)} above"
    )
    return Finding(measured, by_share(lead[judged] >= -ON_PAR), lead[judged].mean())


@CLAIMS.add(
    8,
    "Against human raters, interpolation beats RMS, which beats NMI.",
    "F1 94.7 / 64.5 / 50.0 (interpolation / RMS / NMI)",
    "table9 untouched",
    "screened_scores rated_scores",
    effect="Its F1 less the better rival's",
    untestable=_without_raters,
    printed=True,
)
def _raters(tables: Tables) -> Finding:
    """Against a label file, all three pairs are in the published order of F1; partly, two."""
    f1 = _rated(tables, DETECTORS)["f1"]
    in_order = [f1["interpolation"] > f1["rms"], f1["interpolation"] > f1["nmi"], f1["rms"] > f1["nmi"]]
    return Finding(
        f"F1 {_triple(f1)}{_against(tables)}", by_share(in_order), f1["interpolation"] - f1[["rms", "nmi"]].max()
    )


@CLAIMS.add(
    9,
    "With a threshold of three deviations, interpolation finds every channel that the raters call poor.",
    "recall 100",
    "table9 untouched",
    "screened_scores rated_scores",
    effect="Recall with three deviations",
    untestable=_without_raters,
    printed=True,
)
def _retuned(tables: Tables) -> Finding:
    """Against a label file, recall is 100 with three deviations; partly, if it is above that with six."""
    recall = _rated(tables, ["interpolation", "interpolation_phi3"])["recall"]
    before, after = recall["interpolation"], recall["interpolation_phi3"]
    holds = [after == 100, after == 100 or after > before]
    return Finding(f"recall {after:.1f}, from {before:.1f}{_against(tables)}", by_share(holds), after)


@CLAIMS.add(
    10,
    "The 24-neighbour spline rebuilds best, ahead of cubic, linear and nearest.",
    "PRD 15.5 / 19.3 / 21.9 / 28.5",
    "rebuilding table1",
    "table1_scores",
    effect="PRD of the best other method less the spline's, with 24 neighbours",
    note="A grid under five electrodes wide, such as FlexEMG, has no channel with all 24.",
    printed=True,
)
def _spline(tables: Tables) -> Finding:
    """With 24 neighbours each method has a lower mean PRD than the next, and no method with any neighbourhood
    beats the spline's; partly, at least half of these four."""
    order = ["spline", "cubic", "planar", "nearest"]
    rows = require(tables["table1_scores"], method=order)
    sums = (
        rows.assign(total=rows["prd"] * rows["channels"]).groupby(["neighbours", "method"])[["total", "channels"]].sum()
    )
    prd = (sums["total"] / sums["channels"]).unstack()[order]
    widest, (size, best) = prd.loc[24], prd.stack().idxmin()
    measured = f"PRD {' / '.join(f'{value:.1f}' for value in widest)}; best is {best} with {size} neighbours"
    holds = [*(widest.diff().dropna() > 0), (size, best) == (24, "spline")]
    return Finding(measured, by_share(holds), widest[order[1:]].min() - widest["spline"])


@CLAIMS.add(
    11,
    "NMI is the slowest detector.",
    "slowest",
    "untouched",
    "untouched",
    effect="Its time over the slower other's",
    untestable=TIMES_THEIR_CODE,
    timing=True,
)
def _slowest(tables: Tables) -> Finding:
    """Its median time for one array is above both others'."""
    milliseconds = 1000 * require(tables["untouched"], method=DETECTORS).groupby("method")["seconds"].median()
    ratio = milliseconds["nmi"] / milliseconds.drop("nmi").max()
    return Finding(f"{_triple(milliseconds)} ms (interpolation / RMS / NMI)", by_share([ratio > 1]), ratio)


@CLAIMS.add(
    12,
    "More noisy channels degrade the RMS detector, and interpolation only slightly.",
    "both fall; interpolation slightly",
    "f1_by_snr detection",
    "detection_scores",
    effect="Change in interpolation's F1 from one channel to eight",
    note=CROWDED,
    printed=True,
)
def _more_channels(tables: Tables) -> Finding:
    """From one channel to eight, mean F1 up to 0 dB falls for RMS, and by at most 5 for interpolation, for which the
    paper's own tables show no fall; partly, one of the two."""
    f1 = _scores(tables, 0, count=[1, 8])["f1"].groupby("count").mean()
    change = f1.loc[8] - f1.loc[1]
    measured = f"F1 changes by {change['interpolation']:+.1f} (interpolation), {change['rms']:+.1f} (RMS)"
    return Finding(measured, by_share([change["rms"] < 0, change["interpolation"] >= -5]), change["interpolation"])
