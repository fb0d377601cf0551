"""The synergy models by name, each with the function that fits it to one tensor."""

MODELS = {
    "tucker": "study.synergies.unconstrained:evaluate",
    "parafac": "study.synergies.unconstrained:evaluate",
    "constrained": "study.synergies.constrained:evaluate",
    "constrained_hals": "study.synergies.constrained:evaluate",
    "unshared": "study.synergies.constrained:evaluate",
    "nmf": "study.synergies.rivals:evaluate_nmf",
    "mean_activity": "study.synergies.rivals:evaluate_mean_activity",
    "find_shared": "study.synergies.rivals:evaluate_find_shared",
}
