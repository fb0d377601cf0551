from emgtensor.study.gestures.choice import as_published

GESTURES = CONFIG["gestures"]
GESTURE_OPTIONS = {
    "wavelet": pick(GESTURES["readings"], "spacing", "log"),
    "fisher": pick(GESTURES["readings"], "gap", "normalise"),
    "models": pick(GESTURES["readings"], "neighbours", "kernel", "standardise"),
}


def gesture_windows_step(wildcards):
    settings = pick(GESTURES, "movements", "training") | pick(dict(wildcards.items()), "environment", "subject")
    return step("study.gestures.windows:prepare", seed=SEED, **settings)


def search_step(wildcards):
    settings = {"sizes": GESTURES["cores"], "thresholds": GESTURES["thresholds"]} | GESTURE_OPTIONS
    return step("study.gestures.tensor:search", seed=SEED, labels=labels(wildcards), **settings)


def searches(wildcards):
    subjects = [subject for subject in GESTURES["subjects"] if Path(subject).parts[0] == wildcards.dataset]
    return [f"{RESULTS}/gestures/search/{subject}/{wildcards.environment}.json" for subject in subjects]


def choices(wildcards):
    return f"{RESULTS}/gestures/choices/{labels(wildcards)['data']}/{wildcards.environment}.json"


def classify_step(wildcards):
    method, named = wildcards.method, labels(wildcards)
    if method == "ours":
        return step("study.gestures.ours:evaluate", seed=SEED, labels=named)
    if method in ("time", "frequency"):
        settings = pick(GESTURES["readings"], "segment") | pick(GESTURE_OPTIONS, "models")
        return step("study.gestures.conventional:evaluate", seed=SEED, labels=named, **settings)
    settings = dict(GESTURE_OPTIONS)
    if method != "tensor":
        settings["choices"] = as_published(wildcards.environment)
    if wildcards.task == "full":
        settings["choices"] = [
            each | {"classifier": "shrinkage LDA"} for each in settings["choices"] if each["classifier"] == "LDA"
        ]
    if method == "tensor_log":
        settings["wavelet"] = settings["wavelet"] | {"log": True}
    return step("study.gestures.tensor:evaluate", seed=SEED, labels=named, **settings)


def gestures_scores():
    folder, features = f"{RESULTS}/gestures", GESTURES["features"]
    jobs = [("paper", method, place) for place in ("normal", "water") for method in features if method != "tensor_log"]
    unsearched = [method for method in features if method != "tensor"]
    jobs += [
        ("paper", method, f"water-{percent}")
        for percent in GESTURES["water"]
        for method in unsearched
        if method != "tensor_log"
    ]
    scores = [
        f"{folder}/scores/{task}/{method}/{subject}/{place}.json"
        for subject in GESTURES["subjects"]
        for task, method, place in jobs
    ]
    scores += [
        f"{folder}/scores/full/{method}/{subject}/normal.json"
        for subject in GESTURES["subjects"][: GESTURES["full_task"]]
        for method in unsearched
    ]
    chosen = [
        f"{folder}/choices/{dataset}/{place}.json"
        for dataset in datasets_of("gestures")
        for place in ("normal", "water")
    ]
    return {"scores": scores, "choices": chosen if "tensor" in features else []}
