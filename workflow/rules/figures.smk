# Figures. Each is drawn by a script in workflow/scripts/, from the tables that the script's arguments name.

from emgtensor.study.workflow.digest import script_digest

EXAMPLES = {
    "completion": made_by(rules.completion_example, each=completion.examples),
    "channels": made_by(rules.channels_example, each=channels.examples),
    "synergies": made_by(rules.synergies_example, each=synergies.examples),
}


rule published_table:
    """Put the numbers that a paper prints among the run's tables."""
    output:
        report(
            f"{RESULTS}/{{study}}/tables/published.csv",
            caption="../report/table.rst",
            category="{study}",
            subcategory="Tables",
            labels=of_job(
                lambda job: {"table": summary.contents()[job["study"]]["figure_tables"]["published"]["title"]}
            ),
        ),
    log:
        f"{LOGS}/{{study}}/published.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.published:published_table"),
    shell:
        RUN


rule rms_map_table:
    """Tabulate the RMS maps of each data set's example array."""
    input:
        examples=made_by(rules.channels_example, each=lambda job: example_conditions("channels")),
    output:
        figure_table("channels", "rms_maps"),
    log:
        f"{LOGS}/channels/rms_maps.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.channels.examples:rms_map_table", subjects=example_subjects("channels")),
    shell:
        RUN


rule factor_tables:
    """Tabulate the factors of each data set's example subject."""
    input:
        examples=made_by(rules.synergies_example, each=lambda job: example_conditions("synergies")),
    output:
        figure_table("synergies", "factors"),
        figure_table("synergies", "nmf_synergies"),
    log:
        f"{LOGS}/synergies/factors.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.examples:factor_tables"),
    shell:
        RUN


rule figure:
    """Draw one figure of workflow/report/contents.yaml, by workflow/scripts/<study>/<figure>.py."""
    input:
        script=of_job(summary.script_of_figure),
        tables=of_job(summary.tables_of_figure),
        examples=signals_of_figure,
    output:
        report(
            f"{RESULTS}/{{study}}/figures/{{figure}}.png",
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures",
            labels=of_job(lambda job: {"figure": summary.figure_entry(job)["title"]}),
        ),
        f"{RESULTS}/{{study}}/figures/{{figure}}.pdf",
    log:
        f"{LOGS}/{{study}}/figures/{{figure}}.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.figures:figure_or_notice",
            depends_on=summary.digest_of_figure,
            data=summary.data_of_figure,
            title=lambda job: summary.figure_entry(job)["title"],
        ),
        caption=of_job(lambda job: summary.figure_entry(job)["caption"]),
    shell:
        RUN


use rule figure as figure_of_dataset with:
    output:
        report(
            f"{RESULTS}/{{study}}/figures/{{figure}}-{{dataset}}.png",
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures of {dataset}",
            labels=of_job(lambda job: {"figure": summary.figure_entry(job)["title"]}),
        ),
        f"{RESULTS}/{{study}}/figures/{{figure}}-{{dataset}}.pdf",
    log:
        f"{LOGS}/{{study}}/figures/{{figure}}-{{dataset}}.log",


rule verdict_map:
    """Draw every claim's outcome on every data set."""
    input:
        script=summary.VERDICT_MAP_SCRIPT,
        tables=[f"{RESULTS}/{name}.csv" for name in summary.tables_read_by(summary.VERDICT_MAP_SCRIPT)],
    output:
        f"{RESULTS}/verdicts.png",
    log:
        f"{LOGS}/verdict_map.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.figures:run_script", depends_on=lambda job: script_digest(summary.VERDICT_MAP_SCRIPT)),
    shell:
        RUN
