"""The cuts that make alternative readings affordable. The default reading gets the same, to be compared with them."""

from emgtensor.study.settings import Config

MAX_SAMPLES = 2000  # Of each movement in an EMG tensor.
MAX_DRAWS = 3  # Synthetic tensors of one size.
MAX_PLACEMENTS = 10  # Of simulated bad channels on a grid.
MAX_RUNS = 3  # Fits of one synergy model.
MAX_SHUFFLES = 5
MAX_PLANTED_DRAWS = 3


def _extremes(percentages: list[int]) -> list[int]:
    """The lowest and the highest, if there are any."""
    return sorted({min(percentages), max(percentages)}) if percentages else []


def _completion(settings: Config) -> Config:
    """The paper's three methods, on the mildest and harshest gaps and the first size of synthetic tensor."""
    synthetic = settings["synthetic"]
    sizes = synthetic["sizes"][:1]
    return {
        "methods": ["nmf", "parafac", "cp_wopt"],
        "samples": MAX_SAMPLES if settings["samples"] == "all" else min(MAX_SAMPLES, settings["samples"]),
        "scattered": _extremes(settings["scattered"]),
        "stretch": _extremes(settings["stretch"])[-1:],
        "sweep": {"subjects": 0},
        "envelopes": {"subjects": 0},
        "gaps": {"methods": []},
        "accuracy": {"methods": []},
        "synthetic": {
            "sizes": sizes,
            "scattered": _extremes(synthetic["scattered"]),
            "fibres_size": sizes[0] if sizes else synthetic["fibres_size"],
            "fibres": _extremes(synthetic["fibres"]),
            "draws": min(MAX_DRAWS, synthetic["draws"]),
        },
    }


def _channels(settings: Config) -> Config:
    """The paper's simulation for its three detectors, and its four ways to rebuild."""
    return {
        "experiments": ["simulation", "rebuilding"],
        "detectors": ["interpolation", "rms", "nmi"],
        "control_detectors": [],
        "rebuilders": ["spline", "cubic", "planar", "nearest"],
        "placements": min(MAX_PLACEMENTS, settings["placements"]),
    }


def _gestures(settings: Config) -> Config:
    """The two-channel task in air. Tensor features take the published settings, which spares the search."""
    return {
        "features": ["tensor", "time", "frequency"],
        "environments": ["normal"],
        "water": [],
        "full_task": 0,
        "sessions": {"methods": []},
        "readings": {"tuning": "published"},
    }


def _synergies(settings: Config) -> Config:
    """The paper's models."""
    return {
        "models": ["tucker", "parafac", "constrained", "unshared", "nmf"],
        "runs": min(MAX_RUNS, settings["runs"]),
        "shuffles": min(MAX_SHUFFLES, settings["shuffles"]),
        "steadiness": [],
        "planted": {"draws": min(MAX_PLANTED_DRAWS, settings["planted"]["draws"])},
    }


def reduced_grid(config: Config, all_draws: bool = False) -> Config:
    """The values to lay over ``config``. Draws are to synthetic tensors what subjects are to recordings."""
    cuts = {"completion": _completion, "channels": _channels, "gestures": _gestures, "synergies": _synergies}
    changes = {study: cut(config[study]) for study, cut in cuts.items()}
    if all_draws:
        del changes["completion"]["synthetic"]["draws"]
        del changes["synergies"]["planted"]["draws"]
    return changes
