"""Import of a method's or data set's file by its path."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType

from kcsr.harness._plan.locations import plugin_name, plugin_root


def load_module(path: Path) -> ModuleType:
    """Import under a private name, so that the file shadows no installed package."""
    name = f"_kcsr_{plugin_root(path).parent.name}_{plugin_name(path)}".replace(".", "_")
    loaded = sys.modules.get(name)
    if loaded is not None and loaded.__file__ == str(path):
        return loaded
    for stale in [other for other in sys.modules if other.startswith(f"{name}.")]:
        del sys.modules[stale]  # the files of a namesake in another folder
    # As a package, so that a single file too can import its neighbours: `from ._shared import …`.
    folders = [str(path.parent)]
    spec = importlib.util.spec_from_file_location(name, path, submodule_search_locations=folders)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module
