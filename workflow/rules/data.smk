# From downloads, the simulator or a sample sheet, to one session file for each subject. All readings share these.


rule download:
    """Get one subject's files, and list them with their checksums."""
    output:
        "resources/{dataset}/receipts/{name}.json",
    log:
        "logs/download/{dataset}/{name}.log",
    localrule: True  # Compute nodes often have no network.
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.datasets.download:download",
            files=data.files,
            source=data.source,
            supplied=data.supplied,
            pinned=True,
        ),
    shell:
        RUN


rule load_session:
    """Read one subject's files with their data set's loader."""
    input:
        receipt="resources/{dataset}/receipts/{name}.json",
    output:
        f"{RESULTS}/sessions/{{dataset}}/{{name}}.npz",
    log:
        f"{LOGS}/sessions/{{dataset}}/{{name}}.log",
    wildcard_constraints:
        dataset="|".join(name for name, entry in CONFIG["catalog"].items() if "loader" in entry),
    conda:
        ENVIRONMENT
    params:
        **call("study.datasets.prepare:from_files", loader=using(lambda job: job.entry["loader"])),
    shell:
        RUN


rule simulate_session:
    """Simulate one subject's forearm EMG."""
    output:
        f"{RESULTS}/sessions/simulated/{{name}}.npz",
    log:
        f"{LOGS}/sessions/simulated/{{name}}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.datasets.prepare:from_simulator"),
    shell:
        RUN


rule own_session:
    """Read one subject's rows of the sample sheet. The recordings count by their contents, and not by their dates."""
    output:
        f"{RESULTS}/sessions/own/{{name}}.npz",
    log:
        f"{LOGS}/sessions/own/{{name}}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.datasets.own:stored",
            settings="sheet",
            entries=data.own_entries,
            grid=setting("catalog.own.grid"),
            depends_on=data.own_checksums,
        ),
    shell:
        RUN
