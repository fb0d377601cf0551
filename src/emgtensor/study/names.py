"""What figures and findings call each data set and method, and the colour and marker that a method has throughout."""

from typing import NamedTuple

from emgtensor.display.style import BLACK, BLUE, GREEN, GREY, INDIGO, ORANGE, PURPLE, SKY, VERMILION, WINE


class MethodStyle(NamedTuple):
    """A method's name in prose, and its colour and Matplotlib marker."""

    label: str
    colour: str = INDIGO
    marker: str = "."


DATA = {
    "3dc": "3DC armband",
    "biopatrec": "BioPatRec",
    "myo-wrist": "Myo wrist",
    "myo-days": "Myo 30 days",
    "vastus-lateralis": "Vastus grid",
    "flexemg": "FlexEMG",
    "rojas-martinez": "Rojas-Martinez grids",
    "ninapro-db1": "Ninapro DB1",
    "simulated": "Simulated EMG",
    "synthetic": "Synthetic tensors",
    "own": "Own recordings",
}
# In every study the paper's method is blue, ours is vermilion and trivial controls are grey.
METHODS = {
    "nmf": MethodStyle("NMF", ORANGE, "s"),
    "parafac": MethodStyle("PARAFAC", GREEN, "^"),
    "cp_wopt": MethodStyle("CP-WOPT", BLUE, "o"),
    "mean": MethodStyle("Channel mean", GREY, "x"),
    "linear": MethodStyle("Linear interpolation", BLACK, "+"),
    "masked_parafac": MethodStyle("Masked PARAFAC (tensorly)", PURPLE, "v"),
    "masked_cp": MethodStyle("Regularised CP (ours)", SKY, "D"),
    "low_rank": MethodStyle("Centred low-rank fill (ours)", INDIGO, "d"),
    "ar": MethodStyle("Autoregressive fill (ours)", VERMILION, "*"),
    "drawn": MethodStyle("Drawn fill (ours)", WINE, "P"),
    "auto": MethodStyle("Our default method", VERMILION, "*"),
    "interpolation": MethodStyle("Interpolation detector", BLUE, "o"),
    "rms": MethodStyle("RMS detector", ORANGE, "s"),
    "nmi": MethodStyle("NMI detector", GREEN, "^"),
    "robust_z": MethodStyle("Robust z-score of RMS", GREY, "x"),
    "spline": MethodStyle("Biharmonic spline", BLUE, "o"),
    "cubic": MethodStyle("Triangular cubic", GREEN, "^"),
    "planar": MethodStyle("Linear", ORANGE, "s"),
    "thin_plate": MethodStyle("Spline with an affine term", SKY, "D"),
    "nearest": MethodStyle("Nearest neighbour", GREY, "x"),
    "untreated": MethodStyle("Untreated", GREY, "x"),
    "whole": MethodStyle("Whole channel, by kriging (ours)", WINE, "P"),
    "local": MethodStyle("Local repair (ours)", VERMILION, "*"),
    "time": MethodStyle("Time features", ORANGE, "s"),
    "time_standardised": MethodStyle("Time features, standardised", GREEN, "s"),
    "frequency": MethodStyle("Frequency features", GREEN, "^"),
    "tensor": MethodStyle("Tucker features", BLUE, "o"),
    "tensor_standardised": MethodStyle("Tucker features, standardised", SKY, "o"),
    "tensor_published": MethodStyle("Tucker features, published settings", BLUE, "o"),
    "tensor_log": MethodStyle("Tucker features of log maps", SKY, "D"),
    "no_tucker": MethodStyle("Without Tucker", PURPLE, "v"),
    "no_fisher": MethodStyle("Without Fisher selection", GREY, "x"),
    "all_pixels": MethodStyle("Every pixel of the maps", INDIGO, "d"),
    "averaged": MethodStyle("Maps averaged over time", WINE, "P"),
    "ours": MethodStyle("Covariance classifier (ours)", VERMILION, "*"),
    "ours_adapted": MethodStyle("Ours, adapted", BLACK, "D"),
    "ours_on_three": MethodStyle("Ours, adapted on three gestures", GREY, "d"),
    "constrained": MethodStyle("Constrained Tucker", BLUE, "o"),
    "constrained_hals": MethodStyle("Constrained Tucker, HALS", SKY, "D"),
    "nmf_threshold": MethodStyle("NMF with a threshold", WINE, "v"),
    "mean_activity": MethodStyle("Mean activity", GREY, "x"),
    "find_shared": MethodStyle("Our test of sharing", VERMILION, "*"),
}
FAULTS = {"noise": "White noise", "band_noise": "Band-limited noise", "mains": "Mains hum", "motion": "Motion artefact"}
# These often run along another method's line, which then shows through.
DASHED = {"parafac", "masked_cp", "mean", "drawn"}


def data_label(data: object) -> str:
    """A data set's name in prose; one that is not listed keeps its key."""
    return DATA.get(str(data), str(data))


def method_style(method: object) -> MethodStyle:
    """A method that is not listed, such as a user's, keeps its key and gets the default look."""
    return METHODS.get(str(method), MethodStyle(str(method)))


def fault_label(fault: object) -> str:
    """An injected fault's name in prose."""
    return FAULTS.get(str(fault), str(fault).capitalize())
