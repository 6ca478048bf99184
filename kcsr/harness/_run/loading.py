"""Import of a method's or data set's file by its path."""

import ast
import importlib.util
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from kcsr.harness._plan.locations import plugin_name, plugin_root


def load_module(path: Path) -> ModuleType:
    """Import under a private name, so that the file shadows no installed package."""
    name = f"_kcsr_{plugin_root(path).parent.name}_{plugin_name(path)}"
    loaded = sys.modules.get(name)
    if loaded is not None and loaded.__file__ == str(path):
        return loaded
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def run_late_imports(path: Path) -> None:
    """Import now what the file's functions import, so that no timed call has to."""
    nodes = ast.walk(ast.parse(path.read_bytes()))
    for function in (node for node in nodes if isinstance(node, ast.FunctionDef)):
        for node in ast.walk(function):
            if isinstance(node, ast.Import | ast.ImportFrom):
                with suppress(Exception):  # if the function needs it, its call will tell
                    exec(ast.unparse(node), {})
