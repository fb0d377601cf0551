# What all rules share: the checked config, and how a rule calls the library.

import json
import os
import sys
from pathlib import Path

import yaml

from emgtensor.errors import InputError
from emgtensor.study.config import check
from emgtensor.study.digest import code_digest

try:
    CONFIG = check(config, [Path(file).parent for file in workflow.overwrite_configfiles or []])
except InputError as error:
    sys.exit(f"error: {error}")

ROOT = Path(workflow.basedir)
RESULTS = f"results/{CONFIG['name']}"
LOGS = f"logs/{CONFIG['name']}"
ENVIRONMENT = str(ROOT / "environment.yml")
SEED = CONFIG["seed"]
CACHE = not CONFIG["sheet"]["file"]  # The shared cache is readable by all, so a user's own recordings stay out.
CONTENTS = yaml.safe_load((ROOT / "workflow" / "report" / "contents.yaml").read_text(encoding="utf-8"))

# Paths reach jobs through the environment. In params they would change the cache key from one folder to the next.
os.environ.update(EMGTENSOR_PYTHON=sys.executable, EMGTENSOR_JOB=str(ROOT / "workflow" / "scripts" / "job.py"))
if CONFIG["mirror"]:
    os.environ.update(EMGTENSOR_MIRROR=str(Path(CONFIG["mirror"]).expanduser()))


# With a limit on the rate of jobs, Snakemake 9 leaves a timer behind for each finished job, and each timer reschedules
# every second: a run of thousands of jobs spends a third of a core on that. No option lifts the default limit, so it is
# lifted here. A limit that the user or a profile sets stays.
onstart:
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


wildcard_constraints:
    subject=r"[^/]+/[^/]+",
    study="|".join(CONTENTS),
    method=r"\w+",
    pattern=r"[a-z_]+",
    percent=r"\d+",
    rank=r"\d+",
    size=r"[\dx]+",
    figure=r"\w+",
    task="paper|full",
    kind="clips|trials",
    environment=r"normal|water(-\d+)?",
    condition=r"[\w-]+",


def step(call, uses=(), **settings):
    """A job's whole identity: the function to call, its settings, and a digest of the code behind it and `uses`.

    Snakemake reruns a job when this changes, and its shared cache hashes this, but neither wildcards nor config.
    """
    code = code_digest("study.job", call, *uses)
    return json.dumps({"call": call, "settings": settings, "code": code})


def command(*inputs):
    """The shell command that passes the named inputs to the step: `name` loaded, `*name` many, `@name` as a path.

    The `script` directive would be shorter, but fails when the path of the interpreter holds a space.
    """
    flags = {"*": "--many", "@": "--path"}
    words = ['"$EMGTENSOR_PYTHON" "$EMGTENSOR_JOB" {params.step:q}']
    for given in inputs:
        source, _, name = given.lstrip("*@").rpartition(".")
        words += [flags.get(given[0], "--one"), name, "{%s.%s:q}" % (source or "input", name)]
    return " ".join([*words, "--output {output:q} > {log:q} 2>&1"])


def pick(settings, *names):
    return {name: settings[name] for name in names}


def labels(wildcards):
    """The wildcards as the columns of a result: numbers as numbers, the subject apart from its data set."""
    found = {name: int(value) if value.lstrip("-").isdigit() else value for name, value in sorted(wildcards.items())}
    if "subject" in found:
        data, subject = found.pop("subject").split("/")
        return {"data": data, "subject": subject} | found
    return found


def datasets_of(study):
    return list(dict.fromkeys(Path(subject).parts[0] for subject in CONFIG[study]["subjects"]))


def judged_on(study):
    """Claims are judged on the first data set of a study; those about grids, on each."""
    return datasets_of(study)[: None if study == "channels" else 1]


def table_files(study, rule=None):
    """The study's tables, or those that one rule makes."""
    tables = CONTENTS[study]["tables"]
    return [f"{RESULTS}/{study}/tables/{name}.csv" for name in tables if rule in (None, tables[name]["rule"])]


def table_outputs(study, rule=None):
    """The same, marked for `snakemake --report`."""
    titles = {name: {"table": entry["title"]} for name, entry in CONTENTS[study]["tables"].items()}
    options = {"caption": "../report/table.rst", "category": study, "subcategory": "Tables"}
    return [report(path, labels=titles[Path(path).stem], **options) for path in table_files(study, rule)]


def study_outputs(study):
    figures = expand(
        f"{RESULTS}/{study}/figures/{{name}}.{{kind}}", name=CONTENTS[study]["figures"], kind=["png", "pdf"]
    )
    return [*table_files(study), *figures, f"{RESULTS}/{study}/verdicts.json"]


include: "steps/data.smk"
include: "steps/completion.smk"
include: "steps/gaps.smk"
include: "steps/channels.smk"
include: "steps/gestures.smk"
include: "steps/synergies.smk"
include: "steps/readings.smk"
include: "steps/report.smk"
