"""Write the comparison's tables, figures and page."""

from pathlib import Path
from typing import Any

from kcsr.harness._present.leaderboard.build import write_leaderboard


def main(job: dict[str, Any]) -> None:
    write_leaderboard(Path(job["results"]), Path(job["figures"]))
