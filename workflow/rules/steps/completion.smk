from emgtensor.completion.registry import METHODS

COMPLETION = CONFIG["completion"]
SYNTHETIC = COMPLETION["synthetic"]
PAPER_METHODS = ("nmf", "parafac", "cp_wopt")
EMG_CONDITIONS = [
    f"{pattern}-{percent}"
    for pattern, key in (("scattered", "scattered"), ("first", "stretch"), ("last", "stretch"))
    for percent in COMPLETION[key]
]


def method_step(call, method, overrides=None, **settings):
    """A step that runs a completion method, given only the options that this method takes."""
    offered = COMPLETION | COMPLETION["readings"] | {"init": "uniform", "random_state": SEED, "rate": None}
    offered |= overrides or {}
    function, names = METHODS[method]
    return step(call, [function], function=function, options=pick(offered, *names), **settings)


def synthetic_tensors_step(wildcards):
    settings = {"count": SYNTHETIC["draws"], "noise": COMPLETION["readings"]["noise"], "seed": SEED}
    return step("study.completion.synthetic:draws", size=wildcards.size, **settings)


def synthetic_masks_step(wildcards):
    settings = {"count": SYNTHETIC["draws"], "columns": COMPLETION["readings"]["columns"], "seed": SEED}
    return step("study.completion.masks:synthetic_masks", **labels(wildcards), **settings)


def complete_synthetic_step(wildcards):
    draws = min(SYNTHETIC["draws"], SYNTHETIC["draws" if wildcards.method in PAPER_METHODS else "control_draws"])
    overrides = {"rank": 5, "init": COMPLETION["readings"]["synthetic_start"]}
    call = "study.completion.experiments:complete_synthetic"
    return method_step(call, wildcards.method, overrides, draws=draws, labels=labels(wildcards))


def emg_tensor_step(wildcards):
    settings = pick(COMPLETION, "movements", "samples") | pick(COMPLETION["readings"], "scaling")
    return step("study.completion.tensors:emg_tensor", **settings)


def emg_masks_step(wildcards):
    settings = pick(labels(wildcards), "pattern", "percent") | pick(COMPLETION["readings"], "stretch_channels")
    return step("study.completion.masks:emg_masks", subject=wildcards.subject, seed=SEED, **settings)


def complete_emg_step(wildcards):
    named = labels(wildcards)
    overrides = pick(named, "rank") if "rank" in named else {}
    return method_step("study.completion.experiments:complete_emg", wildcards.method, overrides, labels=named)


def completion_example_step(wildcards):
    return method_step("study.completion.experiments:example", "cp_wopt", labels=labels(wildcards))


def completion_scores():
    folder = f"{RESULTS}/completion"
    tensors = [f"{size}/scattered-{percent}" for size in SYNTHETIC["sizes"] for percent in SYNTHETIC["scattered"]]
    tensors += [f"{SYNTHETIC['fibres_size']}/fibres-{percent}" for percent in SYNTHETIC["fibres"]]
    methods, subjects, sweep = COMPLETION["methods"], COMPLETION["subjects"], COMPLETION["sweep"]
    timeless = [method for method in methods if "rate" not in METHODS[method].settings]  # Synthetic modes are no time.
    return {
        "synthetic": [f"{folder}/synthetic/scores/{method}/{each}.json" for each in tensors for method in timeless],
        "emg": [
            f"{folder}/scores/{method}/{subject}/{condition}.json"
            for subject in subjects
            for condition in EMG_CONDITIONS
            for method in methods
        ],
        "sweep": [
            f"{folder}/sweep/cp_wopt/rank{rank}/{subject}/scattered-{percent}.json"
            for subject in subjects[: sweep["subjects"]]
            for percent in COMPLETION["scattered"]
            for rank in sweep["ranks"]
        ],
    }


def completion_examples():
    """The mildest scattered gaps and the longest stretches, in the first subject."""
    conditions = [f"scattered-{percent}" for percent in sorted(COMPLETION["scattered"])[:1]]
    conditions += [f"{side}-{percent}" for side in ("first", "last") for percent in sorted(COMPLETION["stretch"])[-1:]]
    return [f"{RESULTS}/completion/examples/{COMPLETION['subjects'][0]}/{each}.npz" for each in conditions]
