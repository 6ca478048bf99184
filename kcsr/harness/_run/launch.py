"""python launch.py NUMPY MODULE:FUNCTION ARGUMENT…: start a step or a worker, in any environment.

An environment may have another kcsr or none, and a method's own may have no NumPy. These two are
lent by their paths, since the folder that holds them would also bring every other package, and on
PYTHONPATH it would reach the user's programs too.
"""

import pkgutil
import sys
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path


def lend(folder: Path) -> None:
    spec = spec_from_file_location(folder.name, folder / "__init__.py")
    assert spec and spec.loader
    sys.modules[folder.name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[folder.name])


if __name__ == "__main__":
    numpy, function, *arguments = sys.argv[1:]
    if find_spec("numpy") is None:
        lend(Path(numpy))
    lend(Path(__file__).resolve().parents[2])
    sys.path.insert(0, str(Path.cwd()))  # for the user's own modules
    sys.exit(pkgutil.resolve_name(function)(*arguments))
