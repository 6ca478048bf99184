"""Discovery of methods and data sets, in plug-ins and in the configuration."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

from kcsr.harness._plan.declarations import Declarations, as_strings, parse, paths_among
from kcsr.harness._plan.locations import BASELINES, DATASETS, PACKAGE, plugin_name
from kcsr.harness._store.records import Values

BENCHMARKS = sorted(path.stem for path in PACKAGE.glob("harness/_benchmarks/[!_]*.py"))
HALVES = ["development", "test"]
SEGMENTING = ("segment", "segment_jointly")
STAGES = ("prepare", *SEGMENTING)
OPTIONAL = "ruptures"  # it cannot be installed on every Python, so its absence fails no run

# The order of the tables.
PAPER_METHODS = ["SSC", "TSC", "ACA", "AKS", "GKS", "KCSR", "SKCSR", "MKCSR"]
FURTHER_METHODS = [
    *["KCSR-annealed", "SKCSR-annealed", "MKCSR-annealed", "Exact", "Fast"],
    *["KernelCPD", "BottomUp", "Window"],
]
# Users had methods of these names before kcsr had, so theirs take the place of these.
REPLACEABLE = (
    dict.fromkeys(["NoChange", "Clock"], "reference")
    | dict.fromkeys(["Auto", "Pattern", "Trend", "Stream"], "further")
    | dict.fromkeys(["ClaSP", "FLUSS", "PELT", "BinarySegmentation"], "peer")
    | dict.fromkeys(["CLaP", "ChangeForest", "Skchange", "KernelPELT"], "peer")
    | dict.fromkeys(["ClaSS", "ADWIN", "PageHinkley", "FOCuS"], "peer")
)
GROUPS = (
    dict.fromkeys(PAPER_METHODS, "paper")
    | {"Equal": "reference"}
    | dict.fromkeys(FURTHER_METHODS, "further")
    | REPLACEABLE
)
SHIPPED_DATASETS = [
    *["circles", "weizmann", "mmi", "gsc", "mnist", "acceleration", "digits"],
    *["tssb", "tcpd", "mocap", "rtt", "hapt", "gaze", "generated_no_change"],
    *["sleep", "beats", "generated_long_calm"],
    *["utsa", "skab", "actrectut", "swimming", "occupancy", "lithology"],
    *["bees", "gesture", "oil_wells", "fibrillation", "stress", "songs"],
]


@dataclass(frozen=True)
class Method:
    name: str
    path: str
    description: str = ""
    note: str = ""
    contiguous: bool = False
    joint_only: bool = False
    requires: list[str] = field(default_factory=list)
    estimator: Values | None = None  # set for one named in the configuration
    command: list[str] | None = None  # likewise
    counts: list[str] = field(default_factory=lambda: ["given"])  # and "unknown"
    benchmarks: list[str] = field(default_factory=lambda: BENCHMARKS)
    environment: list[str] = field(default_factory=list)
    reads: list[str] = field(default_factory=list)
    by_name: list[str] = field(default_factory=list)  # benchmarks that it enters only if named
    has_grid: bool = False
    learns: bool = False
    watches: bool = False
    trained_on: list[str] = field(default_factory=list)  # data sets, where it scores in-sample
    variant_of: str = ""
    parameters: Values = field(default_factory=dict)  # those that a variant fixes
    given_group: str = ""

    @property
    def group(self) -> str:
        if self.given_group:
            return self.given_group
        is_shipped = Path(self.path).is_relative_to(BASELINES)
        is_namesake = self.estimator or self.command or self.name in REPLACEABLE
        return "user" if is_namesake and not is_shipped else GROUPS.get(self.name, "user")


@dataclass(frozen=True)
class Dataset:
    name: str
    path: str
    options: Values = field(default_factory=dict)
    rules: str | None = None  # the user's Snakemake file that makes options["path"]
    benchmarks: list[str] = field(default_factory=list)  # empty if it does not say
    reads: list[str] = field(default_factory=list)
    half: str = "test"
    names_half: bool = False


Plugin = TypeVar("Plugin", Method, Dataset)


def stages_of(learns: bool, watches: bool) -> tuple[str, ...]:
    """The functions of a method that take its parameters."""
    return (*STAGES, *["learn"] * learns, *["watch"] * watches)


def is_installed(name: str) -> bool:
    return find_spec(name.partition(".")[0]) is not None


def find_methods(
    folder: Path,
    estimators: dict[str, Values] | None = None,
    commands: dict[str, Values] | None = None,
) -> dict[str, Method]:
    """The shipped methods, those in folder/baselines, and the configured ones."""
    files = _plugin_files(BASELINES, folder / "baselines", *SEGMENTING, "watch")
    found = [_read_method(path) for path in files]
    found += [_estimator_method(name, entry) for name, entry in (estimators or {}).items()]
    found += [_command_method(name, entry) for name, entry in (commands or {}).items()]
    last = {method.name.casefold(): method for method in found}
    found = [m for m in found if m.name not in REPLACEABLE or m is last[m.name.casefold()]]
    return by_name(found, "method", list(GROUPS))


def find_datasets(folder: Path, data: dict[str, Values] | None = None) -> dict[str, Dataset]:
    """The shipped data sets, those in folder/datasets, and those described under `data`."""
    data = data or {}
    files = _plugin_files(DATASETS, folder / "datasets", "load")
    paths = {plugin_name(path): path for path in files}
    for name, entry in data.items():
        source = next((key for key in ("torchvision", "path") if key in entry), None)
        if source and (name not in paths or _is_replaced(paths[name], source)):
            loader = "vision.py" if source == "torchvision" else "local_files.py"
            paths[name] = PACKAGE / "harness" / "_data" / loader
        elif name not in paths:
            raise ValueError(
                f"data set {name!r} has no file in datasets/, no `path` and no `torchvision`; "
                f"valid ones: {', '.join(paths)}"
            )
    found = [_read_dataset(name, path, data.get(name, {})) for name, path in paths.items()]
    last = {dataset.name.casefold(): dataset for dataset in found}  # a user's SKAB replaces skab
    found = [d for d in found if d.name not in SHIPPED_DATASETS or d is last[d.name.casefold()]]
    return by_name(found, "data set", SHIPPED_DATASETS)


def _is_replaced(path: Path, source: str) -> bool:
    """A user's files take the place of a shipped data set of their name."""
    return plugin_name(path) in SHIPPED_DATASETS and not Declarations(path).may_take(source, "load")


def _plugin_files(shipped: Path, own: Path, *functions: str) -> Iterable[Path]:
    """A user's plug-in replaces the shipped one of the same name."""
    found: dict[str, Path] = {}
    for folder in (shipped, own.resolve()):
        packages = [p for p in folder.glob("[!_.]*/__init__.py") if _offers(p, functions)]
        found |= {plugin_name(p): p for p in sorted([*folder.glob("[!_.]*.py"), *packages])}
    return found.values()


def _offers(path: Path, functions: tuple[str, ...]) -> bool:
    """A package with none of the functions is a user's helper, and no plug-in."""
    if not parse(path).body:  # a syntax error must be reported, not make a plug-in vanish
        return any(f"def {name}(".encode() in path.read_bytes() for name in functions)
    return Declarations(path).defines(*functions)


def _read_method(path: Path) -> Method:
    declared = Declarations(path)
    # A helper may be called `learn` too, so what it returns must have a taker.
    learns = declared.defines("learn") and declared.names_argument("learnt", *STAGES)
    counts = _counts(declared.literal("FINDS_COUNT"), declared.may_take("n_segments", *STAGES))
    # Likewise `watch`: beside a `segment`, it counts only if it takes `samples`.
    only_watches = declared.defines("watch") and not declared.defines(*SEGMENTING)
    watches = only_watches or declared.names_argument("samples", "watch")
    return Method(
        name=str(declared.literal("NAME", plugin_name(path))),
        path=str(path),
        description=declared.description,
        note=str(declared.literal("NOTE", "")),
        contiguous=bool(declared.literal("CONTIGUOUS")),
        joint_only=declared.defines("segment_jointly") and not declared.defines("segment"),
        requires=declared.strings("REQUIRES"),
        counts=[] if only_watches else ["unknown"] if learns else counts,
        benchmarks=_benchmarks(declared.strings("BENCHMARKS"), f"{path}: BENCHMARKS") or BENCHMARKS,
        environment=declared.strings("ENVIRONMENT"),
        reads=declared.reads(stages_of(learns, watches), {}),
        by_name=_benchmarks(declared.strings("BY_NAME"), f"{path}: BY_NAME"),
        has_grid=declared.defines("GRID"),
        learns=learns,
        watches=watches,
        trained_on=declared.strings("TRAINED_ON"),
    )


def _estimator_method(name: str, entry: Values) -> Method:
    package = entry["class"].partition(".")[0]
    return Method(
        name=name,
        path=str(PACKAGE / "harness" / "_run" / "estimators.py"),
        description=entry["class"],
        contiguous=package in ("ruptures", "kcsr"),
        requires=[package],
        estimator=entry,
        has_grid=bool(entry.get("grid")),
    )


def _command_method(name: str, entry: Values) -> Method:
    words = list(map(str, entry["run"]))
    return Method(
        name=name,
        path=str(PACKAGE / "harness" / "_run" / "commands.py"),
        description=" ".join(words),
        contiguous=True,
        command=words,
        counts=_counts(entry.get("finds_count"), any("{n_segments}" in word for word in words)),
        benchmarks=_benchmarks(entry.get("benchmarks", BENCHMARKS), f"commands.{name}.benchmarks"),
        reads=paths_among({"run": words, "path": entry.get("reads")}),
    )


def _read_dataset(name: str, path: Path, entry: Values) -> Dataset:
    declared = Declarations(path)
    options = {key: value for key, value in entry.items() if key not in ("rules", "benchmarks")}
    half = declared.literal("HALF")
    if not declared.may_take("half", "load"):
        half = options.pop("half", half)
    if half is not None and half not in HALVES:
        raise ValueError(
            f"data set {name!r} has the half {half!r}; valid ones: {', '.join(HALVES)}"
        )
    rules = entry.get("rules")
    benchmarks = _benchmarks(as_strings(entry.get("benchmarks")), f"data.{name}.benchmarks")
    benchmarks = benchmarks or _benchmarks(declared.strings("BENCHMARKS"), f"{path}: BENCHMARKS")
    reads = [] if rules else declared.reads(("load",), options)  # Snakemake tracks a rule's files
    return Dataset(
        name, str(path), options, rules, benchmarks, reads, str(half or "test"), bool(half)
    )


def _counts(finds_count: object, takes_count: bool) -> list[str]:
    return ["given"] * (takes_count or not finds_count) + ["unknown"] * bool(finds_count)


def _benchmarks(names: list[str], place: str) -> list[str]:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        raise ValueError(f"{place} holds {unknown[0]!r}; valid ones: {', '.join(BENCHMARKS)}")
    return names


def by_name(entries: list[Plugin], kind: str, order: list[str]) -> dict[str, Plugin]:
    seen: dict[str, Plugin] = {}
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
