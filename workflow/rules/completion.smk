# Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371: imputation of missing EMG by tensor completion.
# `completion.<name>` is a function of src/emgtensor/study/completion/conditions.py.


rule completion:
    """Make the completion study's tables, figures and verdicts."""
    input:
        summary.study_outputs(WIRING.default, "completion"),


rule synthetic_tensors:
    """Draw the paper's rank-5 tensors of one size."""
    output:
        "results/{run}/completion/synthetic/tensors/{size}.npz",
    log:
        "logs/{run}/completion/synthetic/tensors/{size}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.synthetic:draw_tensors",
            settings="completion",
            draws=setting("completion.synthetic.draws"),
        ),
    shell:
        RUN


rule synthetic_masks:
    """Choose the entries to hide in each synthetic tensor of one size: scattered, or whole fibres."""
    output:
        "results/{run}/completion/synthetic/masks/{size}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/synthetic/masks/{size}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.masks:synthetic_masks",
            settings="completion",
            draws=setting("completion.synthetic.draws"),
        ),
    shell:
        RUN


rule complete_synthetic:
    """Fill the masked synthetic tensors with one method, at their true rank, and score it."""
    input:
        tensors=made_by(rules.synthetic_tensors),
        masks=made_by(rules.synthetic_masks),
    output:
        "results/{run}/completion/synthetic/scores/{method}/{size}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/synthetic/scores/{method}/{size}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.experiments:complete_synthetic",
            method=using(
                completion.method_function,
                settings="completion",
                rank=5,
                starts=completion.synthetic_starts,
                init=setting("completion.readings.synthetic_start"),
            ),
            draws=completion.synthetic_draws,
        ),
    shell:
        RUN


rule emg_tensor:
    """Arrange one subject's recordings as time x channel x movement."""
    input:
        session=SESSION,
    output:
        "results/{run}/completion/tensors/{subject}.npz",
    log:
        "logs/{run}/completion/tensors/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.tensors:emg_tensor", settings="completion"),
    shell:
        RUN


rule emg_masks:
    """Choose the entries to hide in one subject's tensor: scattered, or the first or last stretch of a movement."""
    input:
        tensor=made_by(rules.emg_tensor),
    output:
        "results/{run}/completion/masks/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/masks/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.masks:emg_masks", settings="completion"),
    shell:
        RUN


rule complete_emg:
    """Fill one subject's masked tensor with one method, and score it."""
    input:
        tensor=made_by(rules.emg_tensor),
        masks=made_by(rules.emg_masks),
    output:
        "results/{run}/completion/scores/{method}/{subject}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/scores/{method}/{subject}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            completion.scoring_function,
            method=using(completion.method_function, settings="completion"),
        ),
    shell:
        RUN


rule sweep_rank:
    """Fill one subject's masked tensor at one rank of the sweep, and score it."""
    input:
        tensor=made_by(rules.emg_tensor),
        masks=made_by(rules.emg_masks),
    output:
        "results/{run}/completion/sweep/{method}/rank{rank}/{subject}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/sweep/{method}/rank{rank}/{subject}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            completion.scoring_function,
            method=using(completion.method_function, settings="completion", rank=lambda job: job["rank"]),
        ),
    shell:
        RUN


rule complete_envelopes:
    """Fill scattered gaps in the envelopes of one subject's tensor at one rank, and score the gaps."""
    input:
        tensor=made_by(rules.emg_tensor),
    output:
        "results/{run}/completion/envelopes/{method}/rank{rank}/{subject}.json",
    log:
        "logs/{run}/completion/envelopes/{method}/rank{rank}/{subject}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.envelopes:complete_signals",
            settings="completion",
            method=using(completion.method_function, settings="completion", rank=lambda job: job["rank"]),
            signals=["envelope"],
        ),
    shell:
        RUN


rule complete_plainly:
    """Fill scattered gaps in one subject's raw EMG and envelopes with a plain method, and score the gaps."""
    input:
        tensor=made_by(rules.emg_tensor),
    output:
        "results/{run}/completion/plain/{method}/{subject}.json",
    log:
        "logs/{run}/completion/plain/{method}/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.envelopes:complete_signals",
            settings="completion",
            method=using(completion.method_function),
            signals=["raw", "envelope"],
        ),
    shell:
        RUN


rule copy_movement:
    """Fill a stretch of each of one subject's movements with another movement's samples, and score it."""
    input:
        tensor=made_by(rules.emg_tensor),
        masks=made_by(rules.emg_masks),
    output:
        "results/{run}/completion/copied/{subject}/{pattern}-{percent}.json",
    log:
        "logs/{run}/completion/copied/{subject}/{pattern}-{percent}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.experiments:complete_emg",
            method=using("study.completion.other_movement:complete"),
        ),
    shell:
        RUN


rule completion_example:
    """Fill one subject's masked tensor with CP-WOPT, and keep one channel for the figures."""
    input:
        tensor=made_by(rules.emg_tensor),
        masks=made_by(rules.emg_masks),
    output:
        "results/{run}/completion/examples/{subject}/{pattern}-{percent}.npz",
    log:
        "logs/{run}/completion/examples/{subject}/{pattern}-{percent}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.completion.experiments:example_traces",
            method=using("completion.by_cp_wopt:complete", settings="completion"),
        ),
    shell:
        RUN


rule completion_tables:
    """Gather the scores of completion on synthetic tensors and EMG, and summarise them over draws and subjects."""
    input:
        synthetic=made_by(rules.complete_synthetic, each=completion.synthetic_jobs),
        emg=made_by(rules.complete_emg, each=completion.emg_jobs),
        sweep=made_by(rules.sweep_rank, each=completion.rank_sweep_jobs),
        envelopes=made_by(rules.complete_envelopes, each=completion.envelope_jobs),
        plain=made_by(rules.complete_plainly, each=completion.plain_jobs),
        copied=made_by(rules.copy_movement, each=completion.copying_jobs),
    output:
        table_outputs("completion", "completion_tables"),
    log:
        f"{LOGS}/completion/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.summary:completion_tables", settings="completion"),
    shell:
        RUN


rule completion_statistics:
    """Compare the completion methods on EMG: the paper's three-way ANOVA and Tukey's test, and paired tests."""
    input:
        emg_scores=of_job(lambda job: f"results/{job.run.name}/completion/tables/emg_scores.csv"),
    output:
        table_outputs("completion", "completion_statistics"),
    log:
        f"{LOGS}/completion/statistics.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.completion.inference:significance_tables"),
    shell:
        RUN
