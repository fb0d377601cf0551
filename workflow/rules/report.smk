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
        f"{RESULTS}/claims.csv",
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
