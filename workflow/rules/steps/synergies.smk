from emgtensor.study.synergies.plan import call_of, fits_of

SYNERGIES = CONFIG["synergies"]
SYNERGY_OPTIONS = SYNERGIES | SYNERGIES["readings"]


def synergy_tensors_step(wildcards):
    return step("study.synergies.tensors:prepare", **pick(SYNERGY_OPTIONS, "pairs", "length"))


def decompose_step(wildcards):
    call, settings = call_of(wildcards.method, SYNERGIES)
    return step(call, seed=SEED, labels=labels(wildcards), **settings)


def planted_step(wildcards):
    settings = pick(SYNERGIES["planted"], "overlaps", "draws") | labels(wildcards)
    return step("study.synergies.planted:evaluate", seed=SEED, **settings)


def synergies_example_step(wildcards):
    settings = pick(SYNERGY_OPTIONS, "runs", "core", "clipping", "smoothing", "unit_length")
    return step("study.synergies.examples:example", seed=SEED, labels=labels(wildcards), **settings)


def synergies_scores():
    folder, models = f"{RESULTS}/synergies", SYNERGIES["models"]
    return {
        "scores": [
            f"{folder}/scores/{method}/{subject}/dof{dof}.json"
            for subject in SYNERGIES["subjects"]
            for method, dof in fits_of(SYNERGIES)
        ],
        "planted": [
            f"{folder}/planted/{method}/noise{noise}.json"
            for noise in SYNERGIES["planted"]["noise"]
            for method in models
            if method not in ("tucker", "parafac", "unshared")
        ],
    }


def synergies_examples():
    return [f"{RESULTS}/synergies/examples/{SYNERGIES['subjects'][0]}.npz"]
