# Alternative readings of the papers: does any change a verdict?


rule reread:
    input:
        sessions=reread_sessions,
    output:
        f"{RESULTS}/readings/{{study}}/{{reading}}.json",
    log:
        f"{LOGS}/readings/{{study}}/{{reading}}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        step=reread_step,
    shell:
        command("*sessions")


rule readings_tables:
    input:
        runs=rereadings(),
    output:
        READING_TABLES,
    log:
        f"{LOGS}/readings/tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=readings_tables_step,
    shell:
        command("*runs")
