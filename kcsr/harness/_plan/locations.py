"""Where the shipped files are: beside the package in a checkout, inside it once installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
_HOME = PACKAGE if (PACKAGE / "workflow").is_dir() else PACKAGE.parent

BASELINES = _HOME / "baselines"
DATASETS = _HOME / "datasets"
WORKFLOW = _HOME / "workflow"
PUBLISHED = PACKAGE / "published" if _HOME == PACKAGE else _HOME / "results" / "published"


def published_folders() -> list[Path]:
    """What was published in the current folder comes before what kcsr ships."""
    return list(dict.fromkeys([Path("results/published").resolve(), PUBLISHED]))


def plugin_root(path: Path) -> Path:
    """A plug-in's file itself, or the folder whose `__init__.py` it is."""
    return path.parent if path.name == "__init__.py" else path


def plugin_name(path: Path) -> str:
    return plugin_root(path).name.removesuffix(".py")
