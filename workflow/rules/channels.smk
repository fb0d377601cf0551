# Farago and Chan (2023), doi:10.3390/s23104759: detecting and rebuilding bad channels in HD-sEMG grids.
# `channels.<name>` is a function of src/emgtensor/study/channels/conditions.py.


rule channels:
    """Make the channels study's tables, figures and verdicts."""
    input:
        summary.study_outputs(WIRING.default, "channels"),


rule grid_arrays:
    """Cut the middle of each of one subject's grid recordings, and mark the channels that are poor as recorded."""
    input:
        session=SESSION,
    output:
        "results/{run}/channels/grids/{subject}.npz",
    log:
        "logs/{run}/channels/grids/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.grids:cut_arrays", settings="channels", rated=channels.rated_channels),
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
            "study.channels.detection:detect_added_noise",
            settings="channels",
            detector=channels.detector_functions,
            placements=channels.placement_count,
        ),
    shell:
        RUN


rule detect_faults:
    """Add each kind of fault (mains, dropout, clipping and others) anywhere, and count what one detector finds."""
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
            "study.channels.detection:detect_added_faults",
            settings="channels",
            # These faults fall on the border too, so the paper's detectors may judge it.
            detector=lambda job: channels.detector_functions(job, borders=True),
        ),
    shell:
        RUN


rule detect_untouched:
    """Run one detector of bad channels on one subject's arrays as recorded, and time it."""
    input:
        grids=made_by(rules.grid_arrays),
    output:
        "results/{run}/channels/untouched/{method}/{subject}.json",
    log:
        "logs/{run}/channels/untouched/{method}/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.detection:detect_as_recorded", detector=channels.detector_functions),
    shell:
        RUN


rule rebuild:
    """Withhold good channels of one subject's arrays, rebuild them with one method, and score it."""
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
            "study.channels.rebuilding:rebuild_withheld_channels",
            settings="channels",
            rebuild=using(channels.rebuilder_function, settings="channels"),
            learn=channels.learner_function,
        ),
    shell:
        RUN


rule mend:
    """Put a brief or partial fault into a channel, and compare its local repair with rebuilding the whole channel."""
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
        **call("study.channels.local_repair:compare_treatments", settings="channels"),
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
        **call("study.channels.examples:example", settings="channels", mains=channels.mains_frequency),
    shell:
        RUN


rule channels_tables:
    """Pool the results of detecting, rebuilding and repairing channels, in the form of the paper's tables."""
    input:
        simulation=made_by(rules.detect_noise, each=channels.noise_jobs),
        faults=made_by(rules.detect_faults, each=channels.fault_jobs),
        untouched=made_by(rules.detect_untouched, each=channels.untouched_jobs),
        rebuilding=made_by(rules.rebuild, each=channels.rebuilding_jobs),
        mending=made_by(rules.mend, each=channels.local_repair_jobs),
    output:
        table_outputs("channels", "channels_tables"),
    log:
        f"{LOGS}/channels/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.summary:channels_tables", single_people=channels.single_people),
    shell:
        RUN
