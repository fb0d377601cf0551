# From downloads, the simulator or a sample sheet, to one session file for each subject. All readings share these.
# `data.<name>` is a function of src/emgtensor/study/datasets/sources.py.


rule download:
    """Get one subject's files from the mirror or their source, and list them with their checksums in a receipt."""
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
            files=data.subject_files,
            source=data.download_source,
            supplied=data.supplied_checksums,
            pinned=True,  # Checksums fix the files, so a change to the code downloads nothing again.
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
        **call("study.datasets.prepare:session_from_files", loader=using(lambda job: job.entry["loader"])),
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
        **call("study.datasets.prepare:simulated_session"),
    shell:
        RUN


rule own_session:
    """Read the user's recordings of one subject, which the sample sheet lists."""
    output:
        f"{RESULTS}/sessions/own/{{name}}.npz",
    log:
        f"{LOGS}/sessions/own/{{name}}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.datasets.sample_sheet:session_from_sheet",
            settings="sheet",
            entries=data.sheet_entries,
            grid=setting("catalog.own.grid"),
            depends_on=data.sheet_checksums,  # The recordings count by their contents, and not by their dates.
        ),
    shell:
        RUN
