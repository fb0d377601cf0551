# Xue et al. (2022): gestures.


rule gestures:
    input:
        summary.study_outputs(WIRING.default, "gestures"),


rule gesture_windows:
    """Cut one subject's trials into labelled windows, in air or in water."""
    input:
        session=SESSION,
    output:
        "results/{run}/gestures/windows/{subject}/{environment}.npz",
    log:
        "logs/{run}/gestures/windows/{subject}/{environment}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.windows:prepare", settings="gestures"),
    shell:
        RUN


rule search_settings:
    """Cross-validate each core size and threshold on one subject's training trials."""
    input:
        windows=made_by(rules.gesture_windows),
    output:
        "results/{run}/gestures/search/{subject}/{environment}.json",
    log:
        "logs/{run}/gestures/search/{subject}/{environment}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.gestures.tucker_features:search",
            settings="gestures",
            wavelet=using("study.gestures.tucker_features:maps_of", settings="gestures"),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule choose_settings:
    """Choose each classifier's core size and threshold for one data set."""
    input:
        searches=made_by(rules.search_settings, each=gestures.searches),
    output:
        "results/{run}/gestures/choices/{dataset}/{environment}.json",
    log:
        "logs/{run}/gestures/choices/{dataset}/{environment}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.choice:choose", unsearched=gestures.unsearched),
    shell:
        RUN


rule classify:
    """Test the time or the frequency features."""
    input:
        windows=made_by(rules.gesture_windows),
    output:
        "results/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.json",
    log:
        "logs/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.log",
    wildcard_constraints:
        method="time|frequency",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.gestures.rivals:evaluate_conventional",
            settings="gestures",
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule classify_with_chosen_settings:
    """Test the tensor features, and their ablations."""
    input:
        windows=made_by(rules.gesture_windows),
        choices=made_by(rules.choose_settings),
    output:
        "results/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.json",
    log:
        "logs/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.log",
    wildcard_constraints:
        method="tensor",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.gestures.tucker_features:evaluate",
            settings="gestures",
            wavelet=using("study.gestures.tucker_features:maps_of", settings="gestures"),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule classify_with_published_settings:
    """Test the tensor features with the paper's own core sizes and thresholds."""
    input:
        windows=made_by(rules.gesture_windows),
    output:
        "results/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.json",
    log:
        "logs/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.log",
    wildcard_constraints:
        method="tensor_published|tensor_log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.gestures.tucker_features:evaluate",
            settings="gestures",
            choices=gestures.published_choices,
            wavelet=using("study.gestures.tucker_features:maps_of", settings="gestures", log=gestures.log_maps),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule classify_with_ours:
    """Test our classifier."""
    input:
        windows=made_by(rules.gesture_windows),
    output:
        "results/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.json",
    log:
        "logs/{run}/gestures/scores/{task}/{method}/{subject}/{environment}.log",
    wildcard_constraints:
        method="ours",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.rivals:evaluate_covariance"),
    shell:
        RUN


CLASSIFY = {
    "time": rules.classify,
    "frequency": rules.classify,
    "tensor": rules.classify_with_chosen_settings,
    "tensor_published": rules.classify_with_published_settings,
    "tensor_log": rules.classify_with_published_settings,
    "ours": rules.classify_with_ours,
}


rule gestures_tables:
    """Summarise the accuracies over subjects."""
    input:
        scores=made_by(CLASSIFY, each=gestures.scores),
        choices=made_by(rules.choose_settings, each=gestures.choices),
    output:
        table_outputs("gestures", "gestures_tables"),
    log:
        f"{LOGS}/gestures/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.summary:tables"),
    shell:
        RUN


rule across_sessions:
    """Train one method on a subject's first session, and test it on the later ones, as it is and adapted."""
    input:
        session=SESSION,
    output:
        "results/{run}/gestures/sessions/{method}/{subject}.json",
    log:
        "logs/{run}/gestures/sessions/{method}/{subject}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.sessions:evaluate", settings="gestures.sessions"),
    shell:
        RUN


rule session_tables:
    """Summarise the accuracies across sessions."""
    input:
        scores=made_by(rules.across_sessions, each=gestures.sessions),
    output:
        table_outputs("gestures", "session_tables"),
    log:
        f"{LOGS}/gestures/session_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.summary:session_tables"),
    shell:
        RUN
