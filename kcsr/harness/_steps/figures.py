"""Draw the figures."""

from pathlib import Path
from typing import Any

from kcsr.harness._present.figures.build import draw_figures


def main(job: dict[str, Any]) -> None:
    draw_figures(Path(job["results"]), Path(job["figures"]))
