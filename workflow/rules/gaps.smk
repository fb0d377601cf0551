# Our additions to the completion study: realistic gaps, and what gaps cost in accuracy.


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
        **call("study.completion.clips:cut", settings="completion.gaps"),
    shell:
        RUN


rule held_out_trials:
    """Join the gestures study's test windows up into trials."""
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
    """Choose the samples to hide in the clips."""
    input:
        clips=made_by(rules.clips),
    output:
        "results/{run}/completion/clips_masks/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/clips_masks/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:masks", kind="clips"),
    shell:
        RUN


rule trial_masks:
    """Choose the samples to hide in the test trials."""
    input:
        clips=made_by(rules.held_out_trials),
    output:
        "results/{run}/completion/trials_masks/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/trials_masks/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.clips:masks", kind="trials"),
    shell:
        RUN


rule fill_clips:
    """Fill the clips with one method, after and before filtering, and score it."""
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
        **call("study.completion.gaps:evaluate", method=using(completion.method, settings="completion")),
    shell:
        RUN


rule classify_filled:
    """Fill the test trials with one method, and classify them."""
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
        **call("study.completion.accuracy:evaluate", method=using(completion.method, settings="completion")),
    shell:
        RUN


rule gap_tables:
    """Summarise both experiments over subjects."""
    input:
        gaps=made_by(rules.fill_clips, each=completion.gaps),
        accuracy=made_by(rules.classify_filled, each=completion.accuracy),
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
