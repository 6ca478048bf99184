"""`kcsr reproduce`: run the shipped workflow in the current folder."""

import argparse
import os
import sys
from pathlib import Path

from kcsr.harness._plan.locations import WORKFLOW


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False  # `--c…` may be one of Snakemake's options
    parser.add_argument("-c", "--cores", default="all", help="cores to use (default: all)")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    parser.add_argument(
        "--reuse", action="store_true", help="take the paper's published runs where they hold"
    )
    parser.add_argument(
        "--rerun",
        action="store_true",
        help="run every method anew, whatever is stored or published",
    )
    parser.epilog = (
        "Anything else goes to Snakemake: a target (compare, learn, live, tables, tune, publish, "
        "verify), --dry-run, --configfile FILE, or "
        "--config datasets=gsc,digits methods=KCSR,AKS seeds=0."
    )


def run(arguments: argparse.Namespace, extra: list[str]) -> int:
    from kcsr.harness._plan.config import check_start  # late, to keep `kcsr --help` quick

    files = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    files.add_argument("--configfile", "--configfiles", nargs="*", type=Path, default=[])
    check_start(files.parse_known_args(extra)[0].configfile)
    if arguments.reuse and arguments.rerun:
        raise ValueError("--reuse and --rerun contradict each other; give one")
    if arguments.reuse or arguments.rerun:
        extra = _with_setting(extra, "reuse=all" if arguments.reuse else "rerun=true")
    if "verify" in extra:  # as a setting, this reaches a cluster's nodes too
        extra = _with_setting(extra, "reuse=false")

    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    # Otherwise Snakemake starts `run:` rules by a command that breaks on a space in Python's path.
    command.append("--force-use-threads")
    if arguments.slurm:
        command += ["--profile", str(WORKFLOW / "profiles" / "slurm")]
    else:
        command += ["--cores", arguments.cores, "--scheduler", "greedy"]
    # Snakemake takes this process's place, so signals and the exit status are its own.
    os.execv(sys.executable, [*command, *extra])


def _with_setting(extra: list[str], setting: str) -> list[str]:
    """Snakemake heeds only the last --config, so the setting joins the user's."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", default=[])
    known, others = parser.parse_known_args(extra)
    end = others.index("--") if "--" in others else len(others)
    return [*others[:end], "--config", *known.config, setting, *others[end:]]
