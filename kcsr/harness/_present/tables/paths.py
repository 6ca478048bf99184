"""Tables and reports get shared, so they name no folder of the machine that made them."""

import re
from pathlib import Path
from typing import Any

_ROOT = r"(?:/|[A-Za-z]:\\)"
_QUOTED_FOLDERS = re.compile(rf"""(?<!\w)(['"]){_ROOT}[^'"\n]*[/\\]""")
_FOLDERS = re.compile(rf"""(?<![^\s(\[{{=,`'"]){_ROOT}(?:[^\s/\\'"]+[/\\])+""")


def without_folders(text: str, results: Path) -> str:
    """Make paths in the output folder relative, and cut other absolute paths to their last part."""
    output = results.resolve().parent
    if output != output.parent:
        text = text.replace(f"{output}/", "")
    return _FOLDERS.sub("…/", _QUOTED_FOLDERS.sub(r"\1…/", text))


def settings_text(settings: dict[str, Any], results: Path) -> str:
    """Options or parameters as `name = value` pairs."""
    pairs = (
        f"{name} = {value:.4g}" if isinstance(value, float) else f"{name} = {value!r}"
        for name, value in settings.items()
    )
    return without_folders(", ".join(pairs), results)
