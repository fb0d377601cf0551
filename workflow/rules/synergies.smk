# Ebied et al. (2019): muscle synergies. steps/synergies.smk gives each rule its function and settings.


rule synergies:
    input:
        study_outputs("synergies"),


rule synergy_tensors:
    input:
        session=f"{RESULTS}/sessions/{{subject}}.npz",
    output:
        f"{RESULTS}/synergies/tensors/{{subject}}.npz",
    log:
        f"{LOGS}/synergies/tensors/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=synergy_tensors_step,
    shell:
        command("session")


rule decompose:
    input:
        tensors=f"{RESULTS}/synergies/tensors/{{subject}}.npz",
    output:
        f"{RESULTS}/synergies/scores/{{method}}/{{subject}}/dof{{dof}}.json",
    log:
        f"{LOGS}/synergies/scores/{{method}}/{{subject}}/dof{{dof}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=decompose_step,
    shell:
        command("tensors")


rule planted_synergies:
    output:
        f"{RESULTS}/synergies/planted/{{method}}/noise{{noise}}.json",
    log:
        f"{LOGS}/synergies/planted/{{method}}/noise{{noise}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=planted_step,
    shell:
        command()


rule synergies_example:
    input:
        tensors=f"{RESULTS}/synergies/tensors/{{subject}}.npz",
    output:
        f"{RESULTS}/synergies/examples/{{subject}}.npz",
    log:
        f"{LOGS}/synergies/examples/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=synergies_example_step,
    shell:
        command("tensors")


rule synergies_tables:
    input:
        **synergies_scores(),
    output:
        table_outputs("synergies"),
    log:
        f"{LOGS}/synergies/tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.synergies.summary:tables", **pick(SYNERGY_OPTIONS, "match", "pooled")),
    shell:
        command("*scores", "*planted")
