"""The claims on the baselines, the gain's size, the fill's look and speed. Each docstring is a criterion."""

import math

import numpy as np
import pandas as pd

from emgtensor.study.completion.ordering_claims import BASELINES, CHANNEL_MEAN, METHODS, STRETCHES
from emgtensor.study.completion.summary import improvement_on_nmf
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.checks import above, at_least, at_most, essential, within
from emgtensor.study.verdicts.claims import TIMES_THEIR_CODE, Control, Finding, claim
from emgtensor.study.verdicts.scale import BY_CONSTRUCTION
from emgtensor.study.verdicts.scores import Scores, best_rival, by_person, moved_to, permuted, replaced

KINDS = {"scattered": "scattered", "first": "stretch", "last": "stretch"}  # The paper's two kinds of gap.
IMPROVEMENTS = {"scattered": 50, "stretch": 30}  # Percent, as published.
SAME_SIZE = 1.5  # The factor within which an improvement counts as the published one.
NEARLY_EQUAL = math.log(1.1)  # The margin on the log of a ratio of RMEs.
FILL_MARGIN = 0.02
SMALL_CONTRAST = 2  # Up to this ratio of movement to rest, a case is like the paper's example.
SLIGHTLY_SLOWER = 3  # At most this many times as long.


def _log(values: pd.Series) -> pd.Series:
    """NaN where a value is not positive."""
    return np.log(values.where(values > 0))


def _baselines_log_rme(tables: Tables) -> Scores:
    rows = require(tables["emg_scores"], method=list(BASELINES))
    return by_person(rows.assign(log_rme=_log(rows["rme"])), "log_rme", ["method", "pattern", "percent"])


@claim(
    5,
    "NMF and PARAFAC have nearly equal RME.",
    published="nearly equal",
    shown_in="fig7 fig8 emg",
    reads="emg_scores",
    scores=_baselines_log_rme,
    effect="Natural log of NMF's RME over PARAFAC's, averaged over conditions",
    false_draw=moved_to("nmf", lambda scores: scores["parafac"].mean() + 2 * NEARLY_EQUAL),
)
def baselines_agree(scores: Scores) -> Finding:
    """On EMG, the ratio of their RMEs is within 10 % of 1 for every pattern and percentage. The paper states no
    margin; this is a third of the smaller of the gains that it calls much improved."""
    log_ratios = scores["nmf"] - scores["parafac"]
    checks = [
        within(f"{pattern} {percent} %", values, NEARLY_EQUAL) for (pattern, percent), values in log_ratios.items()
    ]
    ratios = np.exp(log_ratios.mean())
    measured = f"NMF's RME over PARAFAC's: {ratios.min():.2f} to {ratios.max():.2f}"
    return Finding(checks, log_ratios.mean(axis=1), measured)


def _baselines_at_extremes(tables: Tables) -> Scores:
    """Each baseline's RME at the ``"least"`` and the ``"most"`` missing, in each pattern that has two percentages."""
    rows = require(tables["emg_scores"], method=list(BASELINES))
    percents = rows.groupby("pattern")["percent"]
    least = rows["percent"] == percents.transform("min")
    most = rows["percent"] == percents.transform("max")
    rows = rows.assign(missing=np.where(least, "least", "most"))[least != most]
    if rows.empty:
        raise MissingResults("this run has only one percentage of each pattern")
    return by_person(rows, "rme", ["missing", "method", "pattern"])


@claim(
    6,
    "Both baselines get worse as more data go missing.",
    published="RME rises",
    shown_in="fig7 fig8 emg",
    reads="emg_scores",
    scores=_baselines_at_extremes,
    effect="Rise in RME from the lowest percentage to the highest",
    false_draw=permuted(),
    role=BY_CONSTRUCTION,
    note="They fit the zeros as if these were data, so more zeros must raise their error.",
)
def baselines_worsen(scores: Scores) -> Finding:
    """On EMG, each baseline's RME is higher at the highest percentage than at the lowest, in every pattern."""
    rises = scores["most"] - scores["least"]
    checks = [above(f"{BASELINES[method]}, {pattern}", values) for (method, pattern), values in rises.items()]
    effect = rises.mean(axis=1)
    return Finding(checks, effect, f"RME rises by {effect.mean():.2f} on average")


def _largest_improvements(tables: Tables) -> Scores:
    """By method and kind of gap, each person's improvement in the condition where the data set's mean is largest."""
    rows = require(tables["emg_scores"], method=["nmf", "cp_wopt"])
    if rows["pattern"].map(KINDS).nunique() < len(IMPROVEMENTS):
        raise MissingResults("this run lacks scattered gaps or stretches")
    rows = where(tables["emg_scores"], method=["nmf", "cp_wopt", "mean"])
    rme = by_person(rows.assign(kind=rows["pattern"].map(KINDS)), "rme", ["method", "kind", "pattern", "percent"])
    reading = tables["readings"]["improvement"].iloc[0]
    largest = {}
    for method in rme.columns.unique("method").drop("nmf"):
        for kind in IMPROVEMENTS:
            improvements = improvement_on_nmf(rme[method][kind], rme["nmf"][kind], reading)
            largest[method, kind] = improvements[improvements.mean().idxmax()]
    return pd.DataFrame(largest).sort_index(axis=1)


def _larger_or_smaller(tables: Tables) -> str:
    ours = _largest_improvements(tables)["cp_wopt"].mean()
    scattered, stretch = ("larger" if ours[kind] > IMPROVEMENTS[kind] else "smaller" for kind in IMPROVEMENTS)
    if scattered == stretch:
        return f"Our improvement is {scattered} than published for both kinds of gap."
    return f"Our improvement is {scattered} than published for scattered gaps, and {stretch} for stretches."


@claim(
    7,
    "CP-WOPT improves on NMF's RME by up to 50 % (scattered) and 30 % (stretch).",
    published="50 % and 30 %",
    shown_in="fig7 fig8 emg",
    reads="emg_scores",
    scores=_largest_improvements,
    effect="Largest improvement with scattered gaps (%)",
    effect_range=(-math.inf, 100),
    false_draw=moved_to("cp_wopt", lambda _: [published / SAME_SIZE**2 for published in IMPROVEMENTS.values()]),
    control=CHANNEL_MEAN,
    note=(
        "The size depends on how large the signal is beside its offset, which scaling to [0, 1] sets, and on how "
        "the improvement is defined, which the paper does not say. Of the definitions, the reading tensor_difference "
        "is nearest to the paper's three printed numbers on 3DC and BioPatRec."
    ),
    remark=_larger_or_smaller,
)
def improves_on_nmf(scores: Scores) -> Finding:
    """On EMG, the largest improvement is within a factor of 1.5 of the published one, for both kinds of gap. The
    paper states no margin; this one is ours, and was set with our results in view. A much larger improvement counts
    as partly, and a much smaller one as not reproduced."""
    improvements = scores["cp_wopt"]
    checks = []
    for kind, published in IMPROVEMENTS.items():
        checks += [
            above(f"{kind}: an improvement", improvements[kind]),
            essential(at_least(f"{kind}: not much smaller", improvements[kind], published / SAME_SIZE)),
            at_most(f"{kind}: not much larger", improvements[kind], published * SAME_SIZE),
        ]
    measured = " and ".join(f"{improvements[kind].mean():.0f} %" for kind in IMPROVEMENTS)
    return Finding(checks, improvements["scattered"], measured)


def _distance_from_level(tables: Tables) -> Scores:
    require(tables["emg_scores"], pattern="scattered", method="cp_wopt")
    rows = where(tables["emg_scores"], pattern="scattered", method=["cp_wopt", "mean"])
    return by_person(rows.assign(distance=(rows["fill_median"] - rows["signal_mean"]).abs()), "distance", ["method"])


def _fill_and_level(tables: Tables) -> str:
    rows = where(tables["emg_scores"], pattern="scattered", method="cp_wopt")
    return f"The fill is at {rows['fill_median'].mean():.2f}, and zero volts at {rows['signal_mean'].mean():.2f}."


@claim(
    8,
    "CP-WOPT's fill of scattered gaps is centred on the recording's own level, which is 0.48 in the paper's figure.",
    published="about 0.48",
    shown_in="fig5 emg_scores",
    reads="emg_scores",
    scores=_distance_from_level,
    effect="Distance of the median fill from the recording's own level, on the scale of 0 to 1",
    effect_range=(0, math.inf),
    false_draw=moved_to("cp_wopt", lambda _: 2 * FILL_MARGIN),
    control=CHANNEL_MEAN,
    note=(
        "Scaling to [0, 1] puts zero volts at another level in each recording. We take 0.48 to be the paper's, and "
        "compare nothing with that number. The test is nearly automatic: any fill that keeps the offset passes, as "
        "the control, the channel mean, does."
    ),
    remark=_fill_and_level,
)
def fills_at_the_level(scores: Scores) -> Finding:
    """The median fill is within 0.02 of each recording's own level, which is as far as the paper's 0.48 lies from
    the middle of the scale."""
    distance = scores["cp_wopt"]
    measured = f"{distance.mean():.3f} from the recording's level"
    return Finding([at_most("distance", distance, FILL_MARGIN)], distance, measured)


def _recovered_halves(tables: Tables) -> pd.DataFrame:
    """The rows of CP-WOPT, and of its control if the run has it, in which half of a movement and its rest is lost."""
    halves = require(tables["emg_scores"], method="cp_wopt", pattern=STRETCHES, percent=50)
    if not tables["copied_scores"].empty:
        halves = pd.concat([halves, tables["copied_scores"]], ignore_index=True)
    halves = halves.dropna(subset="contrast_true")
    if halves.empty:
        raise MissingResults("the recordings hold no rest")
    return halves


def _log_contrasts(tables: Tables) -> Scores:
    halves = _recovered_halves(tables)
    truth = where(halves, method="cp_wopt").assign(method="truth", contrast_filled=lambda rows: rows["contrast_true"])
    rows = pd.concat([halves, truth], ignore_index=True)
    return by_person(rows.assign(log_contrast=_log(rows["contrast_filled"])), "log_contrast", ["method", "pattern"])


def _count_sharper(halves: pd.DataFrame) -> str:
    """Such as ``7 of 9 cases (5 of 9 with another movement's samples)``."""
    larger = (halves["contrast_filled"] > halves["contrast_true"]).groupby(halves["method"]).agg(["sum", "size"])
    counts = {method: f"{row['sum']} of {row['size']}" for method, row in larger.iterrows()}
    control = f" ({counts['other_movement']} with another movement's samples)" if len(counts) > 1 else ""
    return f"{counts['cp_wopt']} cases{control}"


def _single_cases(tables: Tables) -> str:
    """All cases, and then those like the paper's example."""
    halves = _recovered_halves(tables)
    overall = f"It is larger in {_count_sharper(halves)}."
    faint = halves[halves["contrast_true"] <= SMALL_CONTRAST]
    if where(faint, method="cp_wopt").empty:
        return f"{overall} No case has a true ratio of at most {SMALL_CONTRAST}."
    return (
        f"{overall} Where the true ratio is at most {SMALL_CONTRAST}, a split that we made afterwards, it is larger "
        f"in {_count_sharper(faint)}."
    )


@claim(
    9,
    "In a recovered half, movement and rest differ more in amplitude than in the original.",
    published="larger difference",
    shown_in="fig6 emg_scores",
    reads="emg_scores copied_scores",
    scores=_log_contrasts,
    effect="Natural log of the ratio of movement to rest in the fill, over that in the truth",
    false_draw=permuted(["cp_wopt", "truth"]),
    control=Control("Another movement's samples", replaced("cp_wopt", by="other_movement")),
    note=(
        "The paper shows it for one channel, in which movement and rest hardly differed to begin with. The control "
        "has the true ratios in another order, so it can win single cases but not on average. Picking "
        "low true ratios favours any fill."
    ),
    remark=_single_cases,
)
def sharpens_contrast(scores: Scores) -> Finding:
    """With 50 % missing, the ratio of RMS in movement to RMS at rest is larger in CP-WOPT's fill than in the hidden
    truth, for both halves."""
    gains = scores["cp_wopt"] - scores["truth"]
    checks = [above(f"{half} half", values) for half, values in gains.items()]
    filled = math.exp(scores["cp_wopt"].mean(axis=None))
    original = math.exp(scores["truth"].mean(axis=None))
    return Finding(checks, gains.mean(axis=1), f"a ratio of {filled:.1f}, against {original:.1f} originally")


@claim(
    10,
    "CP-WOPT is slightly slower than both baselines.",
    published="slightly slower",
    shown_in="fig9 emg_scores",
    reads="emg_scores",
    scores=lambda tables: by_person(
        require(tables["emg_scores"], method=METHODS, pattern=STRETCHES), "seconds", ["method"]
    ),
    effect="Natural log of CP-WOPT's time over the slower baseline's",
    false_draw=permuted(),
    untestable=TIMES_THEIR_CODE,
    timing=True,
)
def slightly_slower(scores: Scores) -> Finding:
    """On stretches, CP-WOPT takes longer than each baseline, and at most three times as long as the slower one."""
    log_ratios = {baseline: _log(scores["cp_wopt"] / scores[baseline]) for baseline in BASELINES}
    over_slower = log_ratios[best_rival(scores, list(BASELINES))]
    checks = [essential(above(f"slower than {BASELINES[name]}", values)) for name, values in log_ratios.items()]
    checks.append(at_most("only slightly", over_slower, math.log(SLIGHTLY_SLOWER)))
    seconds = scores.mean()
    measured = f"{seconds['cp_wopt']:.2f} s (NMF {seconds['nmf']:.2f} s, PARAFAC {seconds['parafac']:.2f} s)"
    return Finding(checks, over_slower, measured)


CLAIMS = [baselines_agree, baselines_worsen, improves_on_nmf, fills_at_the_level, sharpens_contrast, slightly_slower]
