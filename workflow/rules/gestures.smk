# The gestures study: Xue et al. (2022), doi:10.1016/j.patrec.2022.11.021.
# `gestures` is the module study/gestures/conditions.py, which lists the jobs.


rule gestures:
    """Make the tables, figures and verdicts of the gestures study."""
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
        **call("study.gestures.windows:labelled_windows", settings="gestures"),
    shell:
        RUN


rule search_settings:
    """Cross-validate each Tucker core size and Fisher threshold on one subject's training trials."""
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
            "study.gestures.tucker_features:cross_validate_settings",
            settings="gestures",
            wavelet=using("study.gestures.tucker_features:wavelet_maps", settings="gestures"),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:fisher_selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule choose_settings:
    """Choose each classifier's core size and threshold for one data set, from all its subjects' searches."""
    input:
        searches=made_by(rules.search_settings, each=gestures.search_jobs),
    output:
        "results/{run}/gestures/choices/{dataset}/{environment}.json",
    log:
        "logs/{run}/gestures/choices/{dataset}/{environment}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.choice:choose_settings", unsearched=gestures.choices_without_search),
    shell:
        RUN


rule classify:
    """Score each classifier on one subject's time or frequency features."""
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
            "study.gestures.rivals:score_conventional_features",
            settings="gestures",
            classifier=using(
                "study.gestures.task:classifier", settings="gestures", standardise=gestures.standardises_rivals
            ),
        ),
    shell:
        RUN


rule classify_with_chosen_settings:
    """Score each classifier on one subject's Tucker features with the chosen settings, and KNN on their ablations."""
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
            "study.gestures.tucker_features:score_tucker_features",
            settings="gestures",
            wavelet=using("study.gestures.tucker_features:wavelet_maps", settings="gestures"),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:fisher_selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule classify_with_published_settings:
    """Score each classifier on one subject's Tucker features, with the paper's core sizes and thresholds."""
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
            "study.gestures.tucker_features:score_tucker_features",
            settings="gestures",
            choices=gestures.published_choices,
            wavelet=using(
                "study.gestures.tucker_features:wavelet_maps", settings="gestures", log=gestures.uses_log_maps
            ),
            tucker=using("study.gestures.tucker_features:project_cores", settings="gestures"),
            fisher=using("study.gestures.tucker_features:fisher_selector", settings="gestures"),
            classifier=using("study.gestures.task:classifier", settings="gestures"),
        ),
    shell:
        RUN


rule classify_with_ours:
    """Score our covariance classifier on one subject's windows."""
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
        **call("study.gestures.rivals:score_covariance_classifier"),
    shell:
        RUN


# The rule that scores each method of `gestures.features`.
CLASSIFY_RULES = {
    "time": rules.classify,
    "frequency": rules.classify,
    "tensor": rules.classify_with_chosen_settings,
    "tensor_published": rules.classify_with_published_settings,
    "tensor_log": rules.classify_with_published_settings,
    "ours": rules.classify_with_ours,
}


rule gestures_tables:
    """Summarise the classification scores over subjects: accuracy, confusion counts and paired differences."""
    input:
        scores=made_by(CLASSIFY_RULES, each=gestures.classification_jobs),
        choices=made_by(rules.choose_settings, each=gestures.choice_jobs),
    output:
        table_outputs("gestures", "gestures_tables"),
    log:
        f"{LOGS}/gestures/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.gestures.summary:classification_tables"),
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
        **call("study.gestures.sessions:score_across_sessions", settings="gestures.sessions"),
    shell:
        RUN


rule session_tables:
    """Summarise each method's accuracy in later sessions over subjects."""
    input:
        scores=made_by(rules.across_sessions, each=gestures.session_jobs),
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
