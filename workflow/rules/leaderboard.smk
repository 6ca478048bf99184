rule write_leaderboard:
    """One job, since each would load pandas and read the runs anew. The page is written last."""
    input:
        "results/compare/scores.csv",
        "results/compare/methods.json",
        step_sources("leaderboard"),
        TEMPLATES,
    output:
        "results/compare/report.html",
    log:
        "results/logs/leaderboard.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
    params:
        step="leaderboard",
        job=folders_job,
    message:
        "write the leaderboard"
    shell:
        STEP
