# Farago and Chan (2023): bad channels. steps/channels.smk gives each rule its function and settings.


rule channels:
    input:
        study_outputs("channels"),


rule grid_arrays:
    input:
        session=f"{RESULTS}/sessions/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/grids/{{subject}}.npz",
    log:
        f"{LOGS}/channels/grids/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=grid_arrays_step,
    shell:
        command("session")


rule detect_noise:
    input:
        grids=f"{RESULTS}/channels/grids/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/simulation/{{method}}/{{subject}}/{{condition}}.json",
    log:
        f"{LOGS}/channels/simulation/{{method}}/{{subject}}/{{condition}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=detect_noise_step,
    shell:
        command("grids")


rule detect_faults:
    input:
        grids=f"{RESULTS}/channels/grids/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/faults/{{method}}/{{subject}}.json",
    log:
        f"{LOGS}/channels/faults/{{method}}/{{subject}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=detect_faults_step,
    shell:
        command("grids")


rule detect_untouched:
    input:
        grids=f"{RESULTS}/channels/grids/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/untouched/{{method}}/{{subject}}.json",
    log:
        f"{LOGS}/channels/untouched/{{method}}/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=lambda wildcards: detector_step("untouched", wildcards),
    shell:
        command("grids")


rule rebuild:
    input:
        grids=f"{RESULTS}/channels/grids/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/rebuilding/{{method}}/{{subject}}.json",
    log:
        f"{LOGS}/channels/rebuilding/{{method}}/{{subject}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=rebuild_step,
    shell:
        command("grids")


rule channels_example:
    input:
        grids=f"{RESULTS}/channels/grids/{{subject}}.npz",
    output:
        f"{RESULTS}/channels/examples/{{subject}}.npz",
    log:
        f"{LOGS}/channels/examples/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=channels_example_step,
    shell:
        command("grids")


rule channels_tables:
    input:
        **channels_scores(),
    output:
        table_outputs("channels"),
    log:
        f"{LOGS}/channels/tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.channels.summary:tables"),
    shell:
        command("*simulation", "*faults", "*untouched", "*rebuilding")
