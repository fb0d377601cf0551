# Our additions to the completion study: realistic gaps, and what gaps cost in accuracy.


rule clips:
    input:
        session=f"{RESULTS}/sessions/{{subject}}.npz",
    output:
        f"{RESULTS}/completion/clips/{{subject}}.npz",
    log:
        f"{LOGS}/completion/clips/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=clips_step,
    shell:
        command("session")


rule held_out_trials:
    input:
        windows=f"{RESULTS}/gestures/windows/{{subject}}/normal.npz",
    output:
        f"{RESULTS}/completion/trials/{{subject}}.npz",
    log:
        f"{LOGS}/completion/trials/{{subject}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.completion.clips:held_out_trials"),
    shell:
        command("windows")


rule clip_masks:
    input:
        clips=f"{RESULTS}/completion/{{kind}}/{{subject}}.npz",
    output:
        f"{RESULTS}/completion/{{kind}}_masks/{{subject}}/{{pattern}}-{{percent}}.npz",
    log:
        f"{LOGS}/completion/{{kind}}_masks/{{subject}}/{{pattern}}-{{percent}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=clip_masks_step,
    shell:
        command("clips")


rule fill_clips:
    input:
        clips=f"{RESULTS}/completion/clips/{{subject}}.npz",
        masks=f"{RESULTS}/completion/clips_masks/{{subject}}/{{pattern}}-{{percent}}.npz",
    output:
        f"{RESULTS}/completion/gaps/{{method}}/{{subject}}/{{pattern}}-{{percent}}.json",
    log:
        f"{LOGS}/completion/gaps/{{method}}/{{subject}}/{{pattern}}-{{percent}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=fill_step("gaps"),
    shell:
        command("clips", "masks")


rule classify_filled:
    input:
        windows=f"{RESULTS}/gestures/windows/{{subject}}/normal.npz",
        clips=f"{RESULTS}/completion/trials/{{subject}}.npz",
        masks=f"{RESULTS}/completion/trials_masks/{{subject}}/{{pattern}}-{{percent}}.npz",
    output:
        f"{RESULTS}/completion/accuracy/{{method}}/{{subject}}/{{pattern}}-{{percent}}.json",
    log:
        f"{LOGS}/completion/accuracy/{{method}}/{{subject}}/{{pattern}}-{{percent}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=fill_step("accuracy"),
    shell:
        command("windows", "clips", "masks")


rule gap_tables:
    input:
        **gap_scores(),
    output:
        table_outputs("completion", "gap_tables"),
    log:
        f"{LOGS}/completion/gap_tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step("study.completion.gap_summary:tables"),
    shell:
        command("*gaps", "*accuracy")
