"""Progress of long fits."""

import os
import sys

from tqdm import tqdm


def progress_bar(description: str, total: float | None) -> tqdm:
    """A bar on stderr that appears once work has taken two seconds; KCSR_PROGRESS=0 hides it."""
    return tqdm(
        desc=description,
        total=total,
        delay=2,
        mininterval=0.2 if sys.stderr and sys.stderr.isatty() else 2,
        leave=False,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}" if total else None,
        disable=os.environ.get("KCSR_PROGRESS") == "0" or sys.stderr is None,
    )
