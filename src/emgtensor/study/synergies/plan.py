"""Which model is fitted to which tensor, and with which settings."""

from typing import Any

# For each model: its module, and the settings and readings that it takes.
_UNCONSTRAINED = ("unconstrained", "runs", "core", "clipping", "centred", "consistency_scale")
_CONSTRAINED = ("constrained", "runs", "shuffles", "smoothing", "centred")
MODELS = {
    "tucker": _UNCONSTRAINED,
    "parafac": _UNCONSTRAINED,
    "constrained": _CONSTRAINED,
    "constrained_hals": _CONSTRAINED,
    "unshared": _CONSTRAINED,
    "nmf": ("nmf", "unit_length", "centred"),
    "mean_activity": ("means", "shuffles"),
    "find_shared": ("ours",),
}


def fits_of(settings: dict[str, Any]) -> list[tuple[str, int | str]]:
    """Each method with each tensor that it meets: a degree of freedom from 1, or ``"1-2"`` for the first two."""
    each: list[int | str] = list(range(1, len(settings["pairs"]) + 1))
    both = ["1-2"] * (len(each) > 1)
    found: list[tuple[str, int | str]] = []
    for model in settings["models"]:
        if model in ("tucker", "parafac"):
            found += [(f"{model}_{size}", dof) for dof in [*each[:1], *both] for size in settings["components"]]
        else:
            tensors = each[:1] if model == "unshared" else [*each, *both] if model.startswith("constrained") else each
            found += [(model, dof) for dof in tensors]
    return found


def call_of(method: str, settings: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The function that fits ``method``, and its part of the study's settings."""
    module, *names = MODELS[method.rstrip("_0123456789")]
    return f"study.synergies.{module}:evaluate", {name: (settings | settings["readings"])[name] for name in names}
