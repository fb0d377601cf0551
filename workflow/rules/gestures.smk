# Xue et al. (2022): gestures. steps/gestures.smk gives each rule its function and settings.


rule gestures:
    input:
        study_outputs("gestures"),


rule gesture_windows:
    input:
        session=f"{RESULTS}/sessions/{{subject}}.npz",
    output:
        f"{RESULTS}/gestures/windows/{{subject}}/{{environment}}.npz",
    log:
        f"{LOGS}/gestures/windows/{{subject}}/{{environment}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=gesture_windows_step,
    shell:
        command("session")


rule search_settings:
    input:
        windows=f"{RESULTS}/gestures/windows/{{subject}}/{{environment}}.npz",
    output:
        f"{RESULTS}/gestures/search/{{subject}}/{{environment}}.json",
    log:
        f"{LOGS}/gestures/search/{{subject}}/{{environment}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=search_step,
    shell:
        command("windows")


rule choose_settings:
    input:
        searches=searches,
    output:
        f"{RESULTS}/gestures/choices/{{dataset}}/{{environment}}.json",
    log:
        f"{LOGS}/gestures/choices/{{dataset}}/{{environment}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        step=step("study.gestures.choice:choose"),
    shell:
        command("*searches")


rule classify:
    input:
        windows=f"{RESULTS}/gestures/windows/{{subject}}/{{environment}}.npz",
    output:
        f"{RESULTS}/gestures/scores/{{task}}/{{method}}/{{subject}}/{{environment}}.json",
    log:
        f"{LOGS}/gestures/scores/{{task}}/{{method}}/{{subject}}/{{environment}}.log",
    wildcard_constraints:
        method="time|frequency|tensor_published|tensor_log|ours",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        step=classify_step,
    shell:
        command("windows")


rule classify_with_chosen_settings:
    input:
        windows=f"{RESULTS}/gestures/windows/{{subject}}/{{environment}}.npz",
        choices=choices,
    output:
        f"{RESULTS}/gestures/scores/{{task}}/{{method}}/{{subject}}/{{environment}}.json",
    log:
        f"{LOGS}/gestures/scores/{{task}}/{{method}}/{{subject}}/{{environment}}.log",
    wildcard_constraints:
        method="tensor",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=classify_step,
    shell:
        command("windows", "choices")


rule gestures_tables:
    input:
        **gestures_scores(),
    output:
        table_outputs("gestures"),
    log:
        f"{LOGS}/gestures/tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.gestures.summary:tables"),
    shell:
        command("*scores", "*choices")
