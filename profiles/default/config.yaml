# Snakemake applies this profile by itself. Its default scheduler stalls on thousands of small jobs.
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
