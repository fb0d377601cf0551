# Figures, verdicts and the report, for every study.


rule figure:
    input:
        tables=lambda wildcards: table_files(wildcards.study),
        examples=lambda wildcards: EXAMPLES[wildcards.study](),
    output:
        report(
            f"{RESULTS}/{{study}}/figures/{{figure}}.png",
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures",
            labels=lambda wildcards: {"figure": CONTENTS[wildcards.study]["figures"][wildcards.figure]["title"]},
        ),
        f"{RESULTS}/{{study}}/figures/{{figure}}.pdf",
    log:
        f"{LOGS}/{{study}}/figures/{{figure}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=figure_step,
        caption=lambda wildcards: CONTENTS[wildcards.study]["figures"][wildcards.figure]["caption"],
    shell:
        command("*tables", "*examples")


rule verdicts:
    input:
        tables=lambda wildcards: table_files(wildcards.study),
    output:
        f"{RESULTS}/{{study}}/verdicts.json",
    log:
        f"{LOGS}/{{study}}/verdicts.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=verdicts_step,
    shell:
        command("*tables")


rule claims:
    input:
        verdicts=expand(f"{RESULTS}/{{study}}/verdicts.json", study=CONFIG["studies"]),
    output:
        report(f"{RESULTS}/claims.csv", caption="../report/claims.rst", category="Summary"),
    log:
        f"{LOGS}/claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        step=step("study.claims:table"),
    shell:
        command("*verdicts")


rule record:
    input:
        receipts=receipts(),
        finished=[
            f"{RESULTS}/claims.csv",
            *READING_TABLES,
            *(name for study in CONFIG["studies"] for name in study_outputs(study)),
        ],
    output:
        f"{RESULTS}/run.json",
    log:
        f"{LOGS}/run.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        step=record_step,
    shell:
        command("*receipts")


rule findings:
    input:
        claims=f"{RESULTS}/claims.csv",
    output:
        f"{RESULTS}/findings.md",
    log:
        f"{LOGS}/findings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=findings_step,
    shell:
        command("@claims")


rule report_page:
    input:
        claims=f"{RESULTS}/claims.csv",
        record=f"{RESULTS}/run.json",
    output:
        report(f"{RESULTS}/report.html", caption="../report/page.rst", category="Summary"),
    log:
        f"{LOGS}/report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=report_step,
    shell:
        command("@claims")
