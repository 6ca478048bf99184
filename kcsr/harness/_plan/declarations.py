"""What a plug-in declares. Its files are read, never run, so a broken one harms no other."""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import cast

# Arguments of these names may hold a pattern, or a place that does not exist yet.
PATH_OPTIONS = ("path", "folder", "root")


class Declarations:
    def __init__(self, path: Path) -> None:
        self.path = path
        tree = parse(path)
        self.description = (ast.get_docstring(tree) or "").partition("\n")[0]
        self._nodes = _top_level(path, frozenset())

    def defines(self, *names: str) -> bool:
        return any(name in self._nodes for name in names)

    def literal(self, name: str, default: object = None) -> object:
        try:
            return ast.literal_eval(cast(ast.expr, self._nodes[name]))
        except (KeyError, ValueError, TypeError):
            return default

    def strings(self, name: str) -> list[str]:
        return as_strings(self.literal(name))

    def may_take(self, argument: str, *functions: str) -> bool:
        """False only if each of the functions is written out, and none names the argument."""
        nodes = filter(None, map(self._nodes.get, functions))
        is_written_out = all(isinstance(node, ast.FunctionDef) for node in nodes)
        return not is_written_out or self.names_argument(argument, *functions)

    def names_argument(self, argument: str, *functions: str) -> bool:
        return any(
            argument in [one.arg for one in node.args.args + node.args.kwonlyargs]
            for node in map(self._nodes.get, functions)
            if isinstance(node, ast.FunctionDef)
        )

    def reads(self, functions: tuple[str, ...], options: Mapping[str, object]) -> list[str]:
        """The files, folders and patterns in READS, and in the functions' options or defaults."""
        declared = self._texts(self._nodes.get("READS"))
        beside = [str(self.path.parent / name) for name in declared]
        defaults = {name: self._texts(default) for name, default in self._defaults(functions)}
        return declared + beside + paths_among({**defaults, **options})

    def _defaults(self, functions: tuple[str, ...]) -> Iterator[tuple[str, ast.expr | None]]:
        for node in map(self._nodes.get, functions):
            if isinstance(node, ast.FunctionDef):
                names, values = node.args.args[::-1], node.args.defaults[::-1]
                yield from zip([one.arg for one in names], values, strict=False)
                names = node.args.kwonlyargs
                yield from zip([one.arg for one in names], node.args.kw_defaults, strict=True)

    def _texts(self, node: ast.AST | None, seen: tuple[str, ...] = ()) -> list[str]:
        """The paths that an expression of strings, constants, `Path` and `/` stands for."""
        match node:
            case ast.Constant(str() as text):
                return [text]
            case ast.Name("__file__"):
                return [str(self.path)]
            case ast.Name(name) if name not in seen:
                return self._texts(self._nodes.get(name), (*seen, name))
            case ast.List(items) | ast.Tuple(items):
                return [text for item in items for text in self._texts(item, seen)]
            case ast.Attribute(inner, "parent"):
                return [str(Path(text).parent) for text in self._texts(inner, seen)]
            case ast.BinOp(left, ast.Div(), right):
                heads, tails = self._texts(left, seen), self._texts(right, seen)
                return [str(Path(head, tail)) for head in heads for tail in tails]
            case ast.Call(ast.Name("Path" | "str") | ast.Attribute(_, "Path"), [inner]):
                return self._texts(inner, seen)
            case ast.Call(ast.Attribute(inner, "resolve" | "absolute" | "expanduser"), []):
                return self._texts(inner, seen)
        return []


def paths_among(options: Mapping[str, object]) -> list[str]:
    """The values that may name files. Punctuation alone, such as a delimiter "/", does not."""
    return [
        text
        for name, value in options.items()
        for text in as_strings(value)
        if name in PATH_OPTIONS or any(map(str.isalnum, text))
    ]


def as_strings(value: object) -> list[str]:
    values = value if isinstance(value, list | tuple) else [value]
    return [str(one) for one in values if one not in (None, "")]


def parse(path: Path) -> ast.Module:
    """A file's syntax tree. It is empty if the file is broken, which its own jobs will report."""
    try:
        return ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def relative_files(path: Path, node: ast.ImportFrom, name: str = "") -> list[Path]:
    """The file behind `from .module import …`, or behind its submodule `name`."""
    place = path.parents[node.level - 1].joinpath(*(node.module or "").split("."), name)
    return [file for file in (place / "__init__.py", Path(f"{place}.py")) if file.is_file()]


def _top_level(path: Path, importers: frozenset[Path]) -> dict[str, ast.AST]:
    """Each name's function or value, also where a relative import brings it in."""
    nodes: dict[str, ast.AST] = {}
    for node in _statements(parse(path)):
        match node:
            case ast.FunctionDef(name):
                nodes[name] = node
            case ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                nodes[name] = value
            case ast.Assign(targets, value):
                nodes |= {name: one for target in targets for name, one in _bound(target, value)}
            case ast.ImportFrom():
                files = set(relative_files(path, node) if node.level else []) - importers
                theirs = _top_level(min(files), importers | {path}) if files else {}
                for alias in node.names:
                    if alias.name == "*":
                        nodes |= theirs
                    else:
                        nodes[alias.asname or alias.name] = theirs.get(alias.name, alias)
    return nodes


def _bound(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.AST]]:
    """The names that an assignment binds, also in `segment, memory = …`."""
    match target, value:
        case ast.Name(name), _:
            yield name, value
        case ast.Tuple(names) | ast.List(names), _:
            parts = getattr(value, "elts", [])
            parts = parts if len(parts) == len(names) else [ast.Starred(value)] * len(names)
            yield from (pair for one in map(_bound, names, parts) for pair in one)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        yield child
        if isinstance(child, ast.If | ast.Try | ast.ExceptHandler | ast.With):
            yield from _statements(child)
