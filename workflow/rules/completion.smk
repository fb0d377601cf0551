# Akmal et al. (2019): tensor completion. steps/completion.smk gives each rule its function and settings.


rule completion:
    input:
        study_outputs("completion"),


rule synthetic_tensors:
    output:
        f"{RESULTS}/completion/synthetic/tensors/{{size}}.npz",
    log:
        f"{LOGS}/completion/synthetic/tensors/{{size}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=synthetic_tensors_step,
    shell:
        command()


rule synthetic_masks:
    output:
        f"{RESULTS}/completion/synthetic/masks/{{size}}/{{pattern}}-{{percent}}.npz",
    log:
        f"{LOGS}/completion/synthetic/masks/{{size}}/{{pattern}}-{{percent}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=synthetic_masks_step,
    shell:
        command()


rule complete_synthetic:
    input:
        tensors=f"{RESULTS}/completion/synthetic/tensors/{{size}}.npz",
        masks=f"{RESULTS}/completion/synthetic/masks/{{size}}/{{pattern}}-{{percent}}.npz",
    output:
        f"{RESULTS}/completion/synthetic/scores/{{method}}/{{size}}/{{pattern}}-{{percent}}.json",
    log:
        f"{LOGS}/completion/synthetic/scores/{{method}}/{{size}}/{{pattern}}-{{percent}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        step=complete_synthetic_step,
    shell:
        command("tensors", "masks")


rule emg_tensor:
    input:
        session=f"{RESULTS}/sessions/{{subject}}.npz",
    output:
        f"{RESULTS}/completion/tensors/{{subject}}.npz",
    log:
        f"{LOGS}/completion/tensors/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=emg_tensor_step,
    shell:
        command("session")


rule emg_masks:
    input:
        tensor=f"{RESULTS}/completion/tensors/{{subject}}.npz",
    output:
        f"{RESULTS}/completion/masks/{{subject}}/{{pattern}}-{{percent}}.npz",
    log:
        f"{LOGS}/completion/masks/{{subject}}/{{pattern}}-{{percent}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        step=emg_masks_step,
    shell:
        command("tensor")


rule complete_emg:
    input:
        tensor=f"{RESULTS}/completion/tensors/{{subject}}.npz",
        masks=f"{RESULTS}/completion/masks/{{subject}}/{{pattern}}-{{percent}}.npz",
    output:
        f"{RESULTS}/completion/scores/{{method}}/{{subject}}/{{pattern}}-{{percent}}.json",
    log:
        f"{LOGS}/completion/scores/{{method}}/{{subject}}/{{pattern}}-{{percent}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=complete_emg_step,
    shell:
        command("tensor", "masks")


use rule complete_emg as sweep_rank with:
    output:
        f"{RESULTS}/completion/sweep/{{method}}/rank{{rank}}/{{subject}}/{{pattern}}-{{percent}}.json",
    log:
        f"{LOGS}/completion/sweep/{{method}}/rank{{rank}}/{{subject}}/{{pattern}}-{{percent}}.log",


use rule complete_emg as completion_example with:
    output:
        f"{RESULTS}/completion/examples/{{subject}}/{{pattern}}-{{percent}}.npz",
    log:
        f"{LOGS}/completion/examples/{{subject}}/{{pattern}}-{{percent}}.log",
    params:
        step=completion_example_step,


rule completion_tables:
    input:
        **completion_scores(),
    output:
        table_outputs("completion", "completion_tables"),
    log:
        f"{LOGS}/completion/tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.completion.summary:tables"),
    shell:
        command("*synthetic", "*emg", "*sweep")


rule completion_statistics:
    input:
        tables=f"{RESULTS}/completion/tables/emg_scores.csv",
    output:
        table_outputs("completion", "completion_statistics"),
    log:
        f"{LOGS}/completion/statistics.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.completion.inference:statistics"),
    shell:
        command("*tables")
