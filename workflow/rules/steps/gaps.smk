GAPS, ACCURACY = COMPLETION["gaps"], COMPLETION["accuracy"]


def clips_step(wildcards):
    return step("study.completion.clips:clips", count=GAPS["clips"], subject=wildcards.subject, seed=SEED)


def clip_masks_step(wildcards):
    settings = pick(labels(wildcards), "kind", "pattern", "percent")
    return step("study.completion.clips:masks", subject=wildcards.subject, seed=SEED, **settings)


def fill_step(experiment):
    call = f"study.completion.{experiment}:evaluate"
    return lambda wildcards: method_step(call, wildcards.method, labels=labels(wildcards))


def gap_scores():
    return {
        name: [
            f"{RESULTS}/completion/{name}/{method}/{subject}/{pattern}-{percent}.json"
            for subject in settings["subjects"]
            for pattern in ("scattered", "packets", "channel")
            for percent in settings.get(pattern, [])
            for method in settings["methods"]
        ]
        for name, settings in (("gaps", GAPS), ("accuracy", ACCURACY))
    }
