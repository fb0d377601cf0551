from emgtensor.study.readings.catalog import READINGS

ALTERNATIVES = CONFIG["alternatives"]
READING_TABLES = [f"{RESULTS}/readings/tables/{name}.csv" for name in ("overview", "changes")]


def reread_subjects(study):
    """The first few of those on which the study's claims are judged."""
    subjects = [name for name in CONFIG[study]["subjects"] if Path(name).parts[0] in judged_on(study)]
    return subjects[: ALTERNATIVES["subjects"]]


def reread_sessions(wildcards):
    return [f"{RESULTS}/sessions/{subject}.npz" for subject in reread_subjects(wildcards.study)]


def reread_step(wildcards):
    study, subjects = wildcards.study, reread_subjects(wildcards.study)
    _, _, changes, parts = READINGS[study].get(wildcards.reading, ("", "", {}, ()))
    unused = ("subjects", "readings", "methods", "sweep", "gaps", "accuracy", "planted", "faults", "water", "full_task")
    settings = {key: value for key, value in CONFIG[study].items() if key not in unused} | CONFIG[study]["readings"]
    if study == "channels":
        settings["mains"] = {subject: mains_of({"subject": subject}) for subject in subjects}
    arguments = {"subjects": subjects, "settings": settings | changes, "parts": parts, "seed": SEED}
    return step("study.readings.run:run", [f"study.readings.{study}"], **labels(wildcards), **arguments)


def rereadings():
    wanted, found = ALTERNATIVES["readings"], []
    for study in CONFIG["studies"]:
        names = [name for name in READINGS[study] if "all" in wanted or name in wanted]
        found += [f"{RESULTS}/readings/{study}/{name}.json" for name in (["default", *names] if names else [])]
    return found


def readings_tables_step(wildcards):
    uses = [f"study.{study}.{part}" for study in CONFIG["studies"] for part in ("summary", "claims")]
    return step(
        "study.readings.summary:tables", uses, datasets={study: judged_on(study) for study in CONFIG["studies"]}
    )
