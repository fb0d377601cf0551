# Verdicts and the report, for every study.


rule verdicts:
    """Judge one study's claims on each of its data sets."""
    input:
        tables=of_job(summary.tables),
    output:
        "results/{run}/{study}/verdicts.json",
    log:
        "logs/{run}/{study}/verdicts.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.verdicts.judging:verdicts",
            evidence=summary.evidence,
            people=summary.people,
            readings=summary.readings,
            false_draws=setting("false_draws"),
            thorough=lambda job: not job.run.parents,
            also_runs=lambda job: [f"study.{job['study']}.{module}" for module in ("claims", "published_results")],
        ),
    shell:
        RUN


rule claims:
    """List each claim's outcome on each data set under each reading, and sum them up as its verdict."""
    input:
        verdicts=expand(f"{RESULTS}/{{study}}/verdicts.json", study=CONFIG["studies"]),
        defaults=of_job(lambda job: summary.files_of_baselines(job, "verdicts.json")),
        alternatives=of_job(lambda job: summary.files_of_readings(job, "verdicts.json")),
    output:
        report(f"{RESULTS}/claims.csv", caption="../report/claims.rst", category="Summary"),
        report(f"{RESULTS}/verdicts.csv", caption="../report/verdicts.rst", category="Summary"),
        f"{RESULTS}/effects.csv",
    log:
        f"{LOGS}/claims.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.verdicts.outcomes:tables", readings=summary.described_readings),
    shell:
        RUN


rule confirm:
    """Set this run's verdicts and effects beside those that the full run predicts for other people."""
    input:
        predictions=str(ROOT / "config" / "predictions.csv"),
        outcomes=f"{RESULTS}/verdicts.csv",
    output:
        f"{RESULTS}/predictions.csv",
    log:
        f"{LOGS}/predictions.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.verdicts.predictions:confirm"),
    shell:
        RUN


rule record:
    """Record the run's versions, settings, checksums and cost."""
    input:
        receipts=of_job(summary.receipts),
        claims=rules.claims.output,
        readings=rules.readings_tables.output,
        studies=[name for study in CONFIG["studies"] for name in summary.study_outputs(WIRING.default, study)],
    output:
        f"{RESULTS}/run.json",
    log:
        f"{LOGS}/run.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.report.record:record", config=summary.recorded_config),
    shell:
        RUN


rule findings:
    """Write the findings as Markdown."""
    input:
        claims=f"{RESULTS}/claims.csv",
        tables=[name for study in CONFIG["studies"] for name in summary.table_files(NAME, study)],
    output:
        f"{RESULTS}/findings.md",
    log:
        f"{LOGS}/findings.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.report.pages:findings", contents=summary.run_contents),
    shell:
        RUN


rule report_page:
    """Put the whole run on one page."""
    input:
        claims=f"{RESULTS}/claims.csv",
        record=f"{RESULTS}/run.json",
    output:
        report(f"{RESULTS}/report.html", caption="../report/page.rst", category="Summary"),
    log:
        f"{LOGS}/report.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.report.pages:report", contents=summary.run_contents, datasets=summary.datasets),
    shell:
        RUN
