# Our additions to the completion study: realistic gaps, and what gaps cost in accuracy.
# `completion.<name>` is a function of src/emgtensor/study/completion/conditions.py.


rule clips:
    """Cut clips of all channels from one subject's trials."""
    input:
        session=SESSION,
    output:
        "results/{run}/completion/clips/{subject}.npz",
    log:
        "logs/{run}/completion/clips/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:cut_clips", settings="completion.gaps"),
    shell:
        RUN


rule held_out_trials:
    """Join one subject's test windows of the gestures study up into whole trials."""
    input:
        windows=made_by(rules.gesture_windows, environment="normal"),
    output:
        "results/{run}/completion/trials/{subject}.npz",
    log:
        "logs/{run}/completion/trials/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:held_out_trials"),
    shell:
        RUN


rule clip_masks:
    """Choose the samples to hide in one subject's clips: scattered, lost packets, or a stretch of one channel."""
    input:
        clips=made_by(rules.clips),
    output:
        "results/{run}/completion/clips_masks/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/clips_masks/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:clip_masks", kind="clips"),
    shell:
        RUN


rule trial_masks:
    """Choose the samples to hide in one subject's test trials of the gestures study."""
    input:
        clips=made_by(rules.held_out_trials),
    output:
        "results/{run}/completion/trials_masks/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/trials_masks/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:clip_masks", kind="trials"),
    shell:
        RUN


rule fill_clips:
    """Fill the gaps in one subject's clips with one method, after and before band-pass filtering, and score it."""
    input:
        clips=made_by(rules.clips),
        masks=made_by(rules.clip_masks),
    output:
        "results/{run}/completion/gaps/{method}/{subject}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/gaps/{method}/{subject}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.gaps:fill_clips", method=using(completion.method_function, settings="completion")),
    shell:
        RUN


rule classify_filled:
    """Fill the gaps in one subject's test trials with one method, and classify their gestures."""
    input:
        windows=made_by(rules.gesture_windows, environment="normal"),
        clips=made_by(rules.held_out_trials),
        masks=made_by(rules.trial_masks),
    output:
        "results/{run}/completion/accuracy/{method}/{subject}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/accuracy/{method}/{subject}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.accuracy:classify_filled_trials",
            method=using(completion.method_function, settings="completion"),
        ),
    shell:
        RUN


rule gap_tables:
    """Summarise over subjects the errors in realistic gaps, and the accuracy on filled trials."""
    input:
        gaps=made_by(rules.fill_clips, each=completion.gap_jobs),
        accuracy=made_by(rules.classify_filled, each=completion.accuracy_jobs),
    output:
        table_outputs("completion", "gap_tables"),
    log:
        f"{LOGS}/completion/gap_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.summary:gap_tables"),
    shell:
        RUN
