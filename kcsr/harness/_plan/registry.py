"""Discovery of methods and data sets. Files are read, never run, so a broken one harms no other."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kcsr.harness._plan.locations import BASELINES, DATASETS, PACKAGE, plugin_name

# The order of the tables.
PAPER_METHODS = ["SSC", "TSC", "ACA", "AKS", "GKS", "KCSR", "SKCSR", "MKCSR"]
FURTHER_METHODS = [
    *["KCSR-annealed", "SKCSR-annealed", "MKCSR-annealed", "Exact", "Fast"],
    *["KernelCPD", "BottomUp", "Window"],
]
GROUPS = (
    dict.fromkeys(PAPER_METHODS, "paper")
    | {"Equal": "reference"}
    | dict.fromkeys(FURTHER_METHODS, "further")
)
SHIPPED_DATASETS = ["circles", "weizmann", "mmi", "gsc", "mnist", "acceleration", "digits"]


@dataclass(frozen=True)
class Method:
    name: str
    path: str
    description: str = ""
    note: str = ""
    contiguous: bool = False
    joint_only: bool = False
    requires: list[str] = field(default_factory=list)
    estimator: dict[str, Any] | None = None  # set for one named in the configuration


@dataclass(frozen=True)
class Dataset:
    name: str
    path: str
    options: dict[str, Any] = field(default_factory=dict)
    rules: str | None = None  # the user's Snakemake file that makes options["path"]


def find_methods(folder: Path, estimators: dict[str, Any] | None = None) -> dict[str, Method]:
    """The shipped methods, those in folder/baselines, and the configured estimators."""
    found = [_read_method(path) for path in _plugin_files(BASELINES, folder / "baselines")]
    found += [_configured_method(name, entry) for name, entry in (estimators or {}).items()]
    return _by_name(found, "method", list(GROUPS))


def find_datasets(folder: Path, data: dict[str, Any] | None = None) -> dict[str, Dataset]:
    """The shipped data sets, those in folder/datasets, and those described under `data`."""
    data = dict(data or {})
    found = [
        Dataset(plugin_name(path), str(path), data.pop(plugin_name(path), {}))
        for path in _plugin_files(DATASETS, folder / "datasets")
    ]
    for name, entry in data.items():
        if "path" not in entry and "torchvision" not in entry:
            raise ValueError(
                f"data set {name!r} has no file in datasets/, no `path` and no `torchvision`; "
                f"valid ones: {', '.join(dataset.name for dataset in found)}"
            )
        loader = "vision.py" if "torchvision" in entry else "local_files.py"
        options = {key: value for key, value in entry.items() if key != "rules"}
        found.append(
            Dataset(name, str(PACKAGE / "harness" / "_data" / loader), options, entry.get("rules"))
        )
    return _by_name(found, "data set", SHIPPED_DATASETS)


def _plugin_files(shipped: Path, own: Path) -> Iterable[Path]:
    """A user's plug-in replaces the shipped one of the same name."""
    return {
        plugin_name(path): path
        for folder in (shipped, own.resolve())
        for path in sorted([*folder.glob("[!_.]*.py"), *folder.glob("[!_.]*/__init__.py")])
    }.values()


def _read_method(path: Path) -> Method:
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):  # its runs will report the error
        return Method(plugin_name(path), str(path))
    literals = _literals(tree)
    functions = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}
    functions |= {  # a wrapper assigns its functions
        name.id
        for node in tree.body
        if isinstance(node, ast.Assign)
        for name in ast.walk(node.targets[0])
        if isinstance(name, ast.Name)
    }
    requires = literals.get("REQUIRES", [])
    return Method(
        name=str(literals.get("NAME", plugin_name(path))),
        path=str(path),
        description=(ast.get_docstring(tree) or "").partition("\n")[0],
        note=str(literals.get("NOTE", "")),
        contiguous=bool(literals.get("CONTIGUOUS")),
        joint_only="segment_jointly" in functions and "segment" not in functions,
        requires=list(map(str, requires if isinstance(requires, list | tuple) else [requires])),
    )


def _literals(tree: ast.Module) -> dict[str, Any]:
    literals = {}
    for node in tree.body:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ):
                try:
                    literals[name] = ast.literal_eval(value)
                except (ValueError, TypeError):
                    continue
    return literals


def _configured_method(name: str, entry: dict[str, Any]) -> Method:
    package = entry["class"].partition(".")[0]
    return Method(
        name=name,
        path=str(PACKAGE / "harness" / "_run" / "estimators.py"),
        description=entry["class"],
        contiguous=package in ("ruptures", "kcsr"),
        requires=[package],
        estimator=entry,
    )


def _by_name(entries: list[Any], kind: str, order: list[str]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for entry in entries:
        name = entry.name
        if name[:1] in "." or not name.isprintable():
            raise ValueError(
                f"{name!r} ({entry.path}) cannot name a {kind}: "
                "it must be printable and not start with a dot"
            )
        if other := seen.get(name.casefold()):
            raise ValueError(f"two {kind}s are named {name!r}: {other.path} and {entry.path}")
        seen[name.casefold()] = entry
    rank = {name: index for index, name in enumerate(order)}
    ordered = sorted(entries, key=lambda entry: rank.get(entry.name, len(order)))
    return {entry.name: entry for entry in ordered}
