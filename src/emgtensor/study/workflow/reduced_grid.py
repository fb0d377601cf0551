"""The cuts that make alternative readings affordable. The default reading gets the same, to be compared with them."""

from emgtensor.study.settings import Config

SAMPLES, DRAWS = 2000, 3
PLACEMENTS = 10
RUNS, SHUFFLES = 3, 5


def _ends(percentages: list[int]) -> list[int]:
    return sorted({min(percentages), max(percentages)}) if percentages else []


def _completion(own: Config) -> Config:
    """The paper's three methods, on the mildest and harshest gaps and the first size of synthetic tensor."""
    synthetic = own["synthetic"]
    sizes = synthetic["sizes"][:1]
    return {
        "methods": ["nmf", "parafac", "cp_wopt"],
        "samples": SAMPLES if own["samples"] == "all" else min(SAMPLES, own["samples"]),
        "scattered": _ends(own["scattered"]),
        "stretch": _ends(own["stretch"])[-1:],
        "sweep": {"subjects": 0},
        "gaps": {"methods": []},
        "accuracy": {"methods": []},
        "synthetic": {
            "sizes": sizes,
            "scattered": _ends(synthetic["scattered"]),
            "fibres_size": sizes[0] if sizes else synthetic["fibres_size"],
            "fibres": _ends(synthetic["fibres"]),
            "draws": min(DRAWS, synthetic["draws"]),
        },
    }


def _channels(own: Config) -> Config:
    """The paper's simulation for its three detectors, and its four ways to rebuild."""
    return {
        "experiments": ["simulation", "rebuilding"],
        "detectors": ["interpolation", "rms", "nmi"],
        "rebuilders": ["spline", "cubic", "planar", "nearest"],
        "placements": min(PLACEMENTS, own["placements"]),
    }


def _gestures(own: Config) -> Config:
    """The two-channel task in air. Tensor features take the published settings, which spares the search."""
    return {
        "features": ["tensor", "time", "frequency"],
        "environments": ["normal"],
        "water": [],
        "full_task": 0,
        "sessions": {"methods": []},
        "readings": {"tuning": "published"},
    }


def _synergies(own: Config) -> Config:
    """The paper's models."""
    return {
        "models": ["tucker", "parafac", "constrained", "unshared", "nmf"],
        "runs": min(RUNS, own["runs"]),
        "shuffles": min(SHUFFLES, own["shuffles"]),
        "steadiness": [],
        "planted": {"noise": []},
    }


def reduced_grid(config: Config) -> Config:
    """The values to lay over ``config``."""
    cuts = {"completion": _completion, "channels": _channels, "gestures": _gestures, "synergies": _synergies}
    return {study: cut(config[study]) for study, cut in cuts.items()}
