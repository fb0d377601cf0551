from emgtensor.channels.registry import DETECTORS, REBUILDERS

CHANNELS = CONFIG["channels"]


def mains_of(wildcards):
    return CHANNELS["mains"] or CONFIG["datasets"][labels(wildcards)["data"]].get("mains", 50)


def detector_step(call, wildcards, readings=None, **settings):
    """A step that runs one detector, given only the options that it takes."""
    source, measure, decide = DETECTORS[wildcards.method]
    offered = CHANNELS["readings"] | {"mains": mains_of(wildcards)} | (readings or {})
    detector = {
        "name": wildcards.method,
        "module": source,
        "measure": pick(offered, *measure),
        "decide": pick(offered, *decide),
    }
    return step(f"study.channels.detection:{call}", [source], detector=detector, labels=labels(wildcards), **settings)


def grid_arrays_step(wildcards):
    rated = CHANNELS["rated"].get(wildcards.subject)
    return step("study.channels.grids:prepare", seconds=CHANNELS["seconds"], labels=rated)


def detect_noise_step(wildcards):
    placements = CHANNELS["our_placements" if wildcards.method == "auto" else "placements"]
    settings = pick(CHANNELS, "snrs", "leave_out") | pick(CHANNELS["readings"], "borders")
    return detector_step("simulate", wildcards, placements=placements, seed=SEED, **settings)


def detect_faults_step(wildcards):
    """These faults fall on the border too, so the paper's detectors may judge it."""
    settings = {"faults": CHANNELS["faults"], "placements": CHANNELS["our_placements"], "seed": SEED}
    return detector_step("other_faults", wildcards, {"borders": True}, **settings)


def rebuild_step(wildcards):
    function, error = REBUILDERS[wildcards.method], "channels.kriging:learn" if wildcards.method == "auto" else None
    return step(
        "study.channels.rebuilding:withhold",
        [function],
        function=function,
        error=error,
        seed=SEED,
        labels=labels(wildcards),
    )


def channels_example_step(wildcards):
    return step("study.channels.examples:example", mains=mains_of(wildcards), seed=SEED, labels=labels(wildcards))


def channels_scores():
    folder, subjects, detectors = f"{RESULTS}/channels", CHANNELS["subjects"], CHANNELS["detectors"]
    return {
        "simulation": [
            f"{folder}/simulation/{method}/{subject}/{configuration}.json"
            for subject in subjects
            for configuration in CHANNELS["configurations"]
            for method in detectors
        ],
        "faults": [f"{folder}/faults/{method}/{subject}.json" for subject in subjects for method in detectors],
        "untouched": [f"{folder}/untouched/{method}/{subject}.json" for subject in subjects for method in detectors],
        "rebuilding": [
            f"{folder}/rebuilding/{method}/{subject}.json" for subject in subjects for method in CHANNELS["rebuilders"]
        ],
    }


def channels_examples():
    return [f"{RESULTS}/channels/examples/{CHANNELS['subjects'][0]}.npz"]
