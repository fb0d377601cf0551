"""The alternative readings, by study and name. ``default`` is the run that each is compared with."""

from typing import Any, NamedTuple


class Reading(NamedTuple):
    tag: str
    """The item of the study's page."""
    text: str
    changes: dict[str, Any]
    parts: tuple[str, ...] = ()
    """The experiments or models that it can change; all where empty."""


_EMG, _SYNTHETIC = ("emg",), ("synthetic",)
_AGREEMENT = ("constrained", "unshared", "nmf")
READINGS: dict[str, dict[str, Reading]] = {
    "completion": {
        "absolute_noise": Reading("U2", "Noise of norm 0.1", {"noise": "absolute"}, _SYNTHETIC),
        "masked_baseline": Reading("U4", "PARAFAC knows the mask", {"masked_baseline": True}),
        "side_by_side": Reading("U5", "NMF on movements side by side", {"nmf_layout": "side_by_side"}),
        "shifted": Reading("U5", "NMF after subtracting the minimum", {"nmf_shift": True}, _SYNTHETIC),
        **{f"rank_{rank}": Reading("U6", f"Rank {rank}", {"rank": rank}, _EMG) for rank in (1, 2, 3)},
        "five_starts": Reading("U7", "Best of five starts", {"starts": 5}),
        "unscaled_start": Reading("U7", "Standard normal starts", {"synthetic_start": "normal"}, _SYNTHETIC),
        "channel_scaling": Reading("U8", "Each channel scaled on its own", {"scaling": "channel"}, _EMG),
        "restored": Reading("U9", "RME with the observed entries restored", {"restored": True}, _EMG),
        "mean_rows": Reading("U10", "Empty slices take the mean row", {"empty_rows": "mean"}, _EMG),
        "slices": Reading("U11", "Whole slices are missing", {"columns": "slices"}, _SYNTHETIC),
        "first_half": Reading("U11", "The first half of fibres is missing", {"columns": "first_half"}, _SYNTHETIC),
        "one_channel": Reading("U13", "A stretch is lost on one channel", {"stretch_channels": "one"}, _EMG),
    },
    "channels": {
        "max_threshold": Reading("U2", "The larger of the two limits on PRD", {"threshold": "max"}),
        "borders": Reading("U3", "Border channels are judged and scored", {"borders": True}),
        "printed_limit": Reading("U5", "The upper RMS limit as printed", {"rms_high": "min"}),
        "with_self": Reading("U6", "Local sets include the channel", {"rms_with_self": True}),
        "more_bins": Reading("U7", "NMI from 64 bins", {"bins": 64}),
    },
    "gestures": {
        "one_segment": Reading("U3", "One Welch segment a window", {"segment": 100_000}),
        "log_maps": Reading("U4", "Logarithm of the wavelet magnitudes", {"log": True}),
        "log_spacing": Reading("U5", "Logarithmic frequencies", {"spacing": "log"}),
        "normalised": Reading("U7", "Fisher scores sum to 1", {"normalise": True}),
        "largest_gap": Reading("U8", "The largest count that the gap rule allows", {"gap": "largest"}),
        "searched": Reading("U9", "Searched in place of published settings", {"search": True}),
        "other_models": Reading("U10", "One neighbour, and a linear SVM", {"neighbours": 1, "kernel": "linear"}),
        "standardised": Reading("U10", "Standardised features", {"standardise": True}),
    },
    "synergies": {
        "onset": Reading("U2", "Repetitions from their onset, not resampled", {"length": "onset"}),
        "signed_core": Reading("U3", "Tucker's core is unconstrained", {"core": "signed"}, ("tucker",)),
        "block": Reading("U3", "Whole blocks are clipped", {"clipping": "block"}, ("tucker", "parafac", "constrained")),
        "hals": Reading("U4", "Constrained Tucker by HALS", {"hals": True}),
        "within": Reading("U5", "Smoothing within movements", {"smoothing": "within"}, _AGREEMENT),
        "centred": Reading("U6", "Variance about the mean", {"centred": True}, ("tucker", *_AGREEMENT)),
        "equal_scale": Reading("U6", "Core consistency with equal norms", {"consistency_scale": "equal"}, ("parafac",)),
        "unnormalised": Reading("U7", "NMF synergies averaged as they are", {"unit_length": False}, _AGREEMENT),
        "pooled": Reading("U8", "One median over all runs", {"pooled": True}, ("tucker", "parafac", "constrained")),
        "by_role": Reading("U9", "Synergies compared by their role", {"match": "role"}, _AGREEMENT),
    },
}
NAMES = [name for readings in READINGS.values() for name in readings]
