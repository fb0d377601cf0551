# Alternative readings: does any change a verdict? Each runs through the studies' own rules, as the wildcard `run`.
# The rules for tables are targets, which cannot have wildcards, so a reading uses them under a second name.


use rule completion_tables as completion_tables_of_reading with:
    output:
        summary.table_files("{reading}", "completion", "completion_tables"),
    log:
        "logs/{reading}/completion/tables.log",


use rule completion_statistics as completion_statistics_of_reading with:
    output:
        summary.table_files("{reading}", "completion", "completion_statistics"),
    log:
        "logs/{reading}/completion/statistics.log",


use rule session_tables as session_tables_of_reading with:
    output:
        summary.table_files("{reading}", "gestures", "session_tables"),
    log:
        "logs/{reading}/gestures/session_tables.log",


use rule gap_tables as gap_tables_of_reading with:
    output:
        summary.table_files("{reading}", "completion", "gap_tables"),
    log:
        "logs/{reading}/completion/gap_tables.log",


use rule channels_tables as channels_tables_of_reading with:
    output:
        summary.table_files("{reading}", "channels", "channels_tables"),
    log:
        "logs/{reading}/channels/tables.log",


use rule gestures_tables as gestures_tables_of_reading with:
    output:
        summary.table_files("{reading}", "gestures", "gestures_tables"),
    log:
        "logs/{reading}/gestures/tables.log",


use rule synergies_tables as synergies_tables_of_reading with:
    output:
        summary.table_files("{reading}", "synergies", "synergies_tables"),
    log:
        "logs/{reading}/synergies/tables.log",


rule distance:
    """Measure how far one run's tables are from those that the paper prints."""
    input:
        tables=of_job(summary.tables),
    output:
        "results/{run}/{study}/distance.json",
    log:
        "logs/{run}/{study}/distance.log",
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.verdicts.sensitivity:distance_from_paper",
            also_runs=lambda job: [f"study.{job['study']}.published_results"],
        ),
    shell:
        RUN


rule readings_tables:
    """Compare each reading's verdicts with those of the default reading at the same size."""
    input:
        defaults=of_job(lambda job: summary.files_of_baselines(job, "verdicts.json")),
        alternatives=of_job(lambda job: summary.files_of_readings(job, "verdicts.json")),
        default_distances=of_job(lambda job: summary.files_of_baselines(job, "distance.json")),
        distances=of_job(lambda job: summary.files_of_readings(job, "distance.json")),
    output:
        f"{RESULTS}/readings/tables/overview.csv",
        f"{RESULTS}/readings/tables/changes.csv",
    log:
        f"{LOGS}/readings/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.verdicts.sensitivity:tables", readings=summary.described_readings),
    shell:
        RUN
