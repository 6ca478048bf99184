"""`kcsr reproduce`: run the shipped workflow in the current folder."""

import argparse
import os
import sys

from kcsr.harness._plan.locations import WORKFLOW


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False  # `--c…` may be one of Snakemake's options
    parser.add_argument("-c", "--cores", default="all", help="cores to use (default: all)")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    parser.epilog = (
        "Anything else goes to Snakemake: a target (tables, tune, publish, verify), --dry-run, "
        "--configfile FILE, or --config datasets=circles,digits methods=KCSR,AKS seeds=0."
    )


def run(arguments: argparse.Namespace, extra: list[str]) -> int:
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    # Otherwise Snakemake starts `run:` rules by a command that breaks on a space in Python's path.
    command.append("--force-use-threads")
    if arguments.slurm:
        command += ["--profile", str(WORKFLOW / "profiles" / "slurm")]
    else:
        command += ["--cores", arguments.cores, "--scheduler", "greedy"]
    # Snakemake takes this process's place, so signals and the exit status are its own.
    os.execv(sys.executable, [*command, *extra])
