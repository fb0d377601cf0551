# From downloads, or the simulator, to one session file for each subject.


rule download:
    output:
        receipt="resources/{dataset}/receipts/{name}.json",
    log:
        "logs/download/{dataset}/{name}.log",
    localrule: True  # Compute nodes often have no network.
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=60,
    params:
        step=download_step,
    shell:
        command("@output.receipt")


rule load_session:
    input:
        receipt="resources/{dataset}/receipts/{name}.json",
    output:
        f"{RESULTS}/sessions/{{dataset}}/{{name}}.npz",
    log:
        f"{LOGS}/sessions/{{dataset}}/{{name}}.log",
    wildcard_constraints:
        dataset="|".join(name for name, entry in CONFIG["datasets"].items() if "loader" in entry),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=session_step,
    shell:
        command("@receipt")


rule simulate_session:
    output:
        f"{RESULTS}/sessions/simulated/{{name}}.npz",
    log:
        f"{LOGS}/sessions/simulated/{{name}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        step=lambda wildcards: step("study.datasets.simulated:stored", subject=wildcards.name, seed=SEED),
    shell:
        command()


rule own_session:
    input:
        files=own_files,
    output:
        f"{RESULTS}/sessions/own/{{name}}.npz",
    log:
        f"{LOGS}/sessions/own/{{name}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        step=own_session_step,
    shell:
        command()
