# Farago and Chan (2023): bad channels.


rule channels:
    input:
        summary.study_outputs(WIRING.default, "channels"),


rule grid_arrays:
    """Cut one subject's arrays, and mark the channels that are poor as recorded."""
    input:
        session=SESSION,
    output:
        "results/{run}/channels/grids/{subject}.npz",
    log:
        "logs/{run}/channels/grids/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.grids:prepare", settings="channels", rated=channels.rated),
    shell:
        RUN


rule detect_noise:
    """The paper's simulation: add noise to channels in one arrangement, and count what one detector finds."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/simulation/{method}/{subject}/{condition}.json",
    log:
        "logs/{run}/channels/simulation/{method}/{subject}/{condition}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.channels.detection:simulate",
            settings="channels",
            detector=channels.detector,
            placements=channels.placements,
        ),
    shell:
        RUN


rule detect_faults:
    """Add each other kind of fault. These fall on the border too, so the paper's detectors may judge it."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/faults/{method}/{subject}.json",
    log:
        "logs/{run}/channels/faults/{method}/{subject}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.channels.detection:other_faults",
            settings="channels",
            detector=lambda job: channels.detector(job, borders=True),
        ),
    shell:
        RUN


rule detect_untouched:
    """Run one detector on the arrays as recorded."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/untouched/{method}/{subject}.json",
    log:
        "logs/{run}/channels/untouched/{method}/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.detection:untouched", detector=channels.detector),
    shell:
        RUN


rule rebuild:
    """Withhold sound channels, rebuild them with one method, and compare."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/rebuilding/{method}/{subject}.json",
    log:
        "logs/{run}/channels/rebuilding/{method}/{subject}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.channels.rebuilding:withhold",
            settings="channels",
            rebuild=using(channels.rebuilder, settings="channels"),
            learn=channels.learner,
        ),
    shell:
        RUN


rule mend:
    """Put a brief or partial fault into a channel, and set its local repair beside rebuilding the channel."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/mending/{subject}.json",
    log:
        "logs/{run}/channels/mending/{subject}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.local_repair:compare", settings="channels"),
    shell:
        RUN


rule channels_example:
    """Keep the traces and maps of one array, for the figures."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/examples/{subject}.npz",
    log:
        "logs/{run}/channels/examples/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.examples:example", mains=channels.mains),
    shell:
        RUN


rule channels_tables:
    """Pool the counts over arrays, in the form of the paper's tables."""
    input:
        simulation=made_by(rules.detect_noise, each=channels.simulation),
        faults=made_by(rules.detect_faults, each=channels.faults),
        untouched=made_by(rules.detect_untouched, each=channels.untouched),
        rebuilding=made_by(rules.rebuild, each=channels.rebuilding),
        mending=made_by(rules.mend, each=channels.mending),
    output:
        table_outputs("channels", "channels_tables"),
    log:
        f"{LOGS}/channels/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.summary:tables"),
    shell:
        RUN
