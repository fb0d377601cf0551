"""The synergy models by name, each with the function that fits it to one tensor."""

MODELS = {
    "tucker": "study.synergies.unconstrained:evaluate_unconstrained",
    "parafac": "study.synergies.unconstrained:evaluate_unconstrained",
    "constrained": "study.synergies.constrained:evaluate_constrained",
    "constrained_hals": "study.synergies.constrained:evaluate_constrained",
    "constrained_null": "study.synergies.constrained:evaluate_on_null_data",
    "unshared": "study.synergies.constrained:evaluate_constrained",
    "nmf": "study.synergies.rivals:evaluate_nmf",
    "mean_activity": "study.synergies.rivals:evaluate_mean_activity",
    "find_shared": "study.synergies.rivals:evaluate_find_shared",
}
