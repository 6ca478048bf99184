"""An earlier release, to time beside today's code."""

import compileall
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "db4bc47"


def unpack_release(folder: Path) -> bool:
    """Python then imports that kcsr when started in the folder. False if git does not know it."""
    try:
        command = ["git", "archive", RELEASE, "kcsr"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    subprocess.run(["tar", "x"], cwd=folder, input=archive, check=True)
    return bool(compileall.compile_dir(folder / "kcsr", quiet=1))
