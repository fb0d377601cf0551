from snakemake.utils import min_version

min_version("9.0")


configfile: f"{workflow.basedir}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/completion.smk"
include: "workflow/rules/gaps.smk"
include: "workflow/rules/channels.smk"
include: "workflow/rules/gestures.smk"
include: "workflow/rules/synergies.smk"
include: "workflow/rules/readings.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        f"{RESULTS}/report.html",
        f"{RESULTS}/findings.md",
