# What all rules share. docs/architecture.md explains `call`, `using` and `made_by`.

import os
import re
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

from emgtensor.core.errors import InputError
from emgtensor.study.channels import conditions as channels
from emgtensor.study.completion import conditions as completion
from emgtensor.study.config import check
from emgtensor.study.datasets import sources as data
from emgtensor.study.gestures import conditions as gestures
from emgtensor.study.locations import ROOT
from emgtensor.study.report import contents as summary
from emgtensor.study.synergies import conditions as synergies
from emgtensor.study.workflow.launch import RUN, prepare_jobs
from emgtensor.study.rule_checks import check_calls
from emgtensor.study.workflow.wiring import Wiring, setting, using

try:
    CONFIG = check(config, [Path(file).parent for file in workflow.overwrite_configfiles or []])
except InputError as error:
    sys.exit(f"error: {error}")

if CONFIG["mirror"]:
    os.environ.update(EMGTENSOR_MIRROR=str(Path(CONFIG["mirror"]).expanduser()))
prepare_jobs(in_conda=DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)

WIRING = Wiring(CONFIG)
call = WIRING.call
made_by = WIRING.made_by
of_job = WIRING.of_job

NAME = CONFIG["name"]
RESULTS = f"results/{NAME}"
LOGS = f"logs/{NAME}"
SESSION = f"{RESULTS}/sessions/{{subject}}.npz"
ENVIRONMENT = str(ROOT / "environment.yml")
CACHE = data.may_share(WIRING.default)
logger.info(f"Results go to {RESULTS}", extra={"results_folder": RESULTS})


# Under a limit on the rate of jobs, Snakemake 9 sets a timer for each finished job, and each timer schedules anew every
# second: a long run spends a third of a core on that. No option lifts the default limit. Any other limit stays.
onstart:
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


wildcard_constraints:
    run="|".join(map(re.escape, WIRING.runs)),
    reading="|".join(re.escape(name) for name in WIRING.runs if name != NAME),
    subject=r"[^/]+/[^/]+",
    dataset=r"[^/]+",
    study="|".join(summary.contents()),
    method=r"\w+",
    pattern=r"[a-z_]+",
    percent=r"\d+",
    rank=r"\d+",
    size=r"[\dx]+",
    figure=r"\w+",
    task="paper|full",
    environment=r"normal|water(-\d+)?",
    condition=r"[\w-]+",


def check_rules():
    """Stop at a mistyped argument or config path in any rule. The Snakefile calls this once all rules are defined."""
    try:
        check_calls(WIRING, workflow.rules)
    except InputError as error:
        sys.exit(f"error: {error}")


def table_outputs(study, rule):
    """The tables that one rule makes in the default run, marked for `snakemake --report`."""
    entries = summary.contents()[study]["tables"]
    options = {"caption": "../report/table.rst", "category": study, "subcategory": "Tables"}
    paths = summary.table_files(NAME, study, rule)
    return [report(path, labels={"table": entries[Path(path).stem]["title"]}, **options) for path in paths]


def signals_of_figure(wildcards):
    """The arrays with recorded samples, for a figure that shows a signal. figures.smk defines EXAMPLES."""
    if summary.shows_signal(summary.figure_script(wildcards.study, wildcards.figure)):
        return EXAMPLES[wildcards.study](wildcards)
    return []


def example_subjects(study):
    """The first subject of each of a study's data sets."""
    return list(summary.example_subjects(CONFIG[study]["subjects"]).values())


def example_conditions(study):
    return [{"subject": subject} for subject in example_subjects(study)]


def figure_table(study, name):
    """One of the `figure_tables` of contents.yaml, marked for `snakemake --report`."""
    return report(
        f"{RESULTS}/{study}/tables/{name}.csv",
        caption="../report/table.rst",
        category=study,
        subcategory="Tables",
        labels={"table": summary.contents()[study]["figure_tables"][name]["title"]},
    )
