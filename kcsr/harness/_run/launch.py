"""python launch.py NUMPY CHANNEL LIFELINE: start a worker, in any environment.

An environment of a method's own has no kcsr, and may have no NumPy. These two are lent by their
paths, since the folder that holds them would also bring every other package.
"""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path


def lend(folder: Path) -> None:
    spec = spec_from_file_location(folder.name, folder / "__init__.py")
    assert spec and spec.loader
    sys.modules[folder.name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[folder.name])


if __name__ == "__main__":
    numpy, channel, lifeline = sys.argv[1:]
    if find_spec("numpy") is None:
        lend(Path(numpy))
    lend(Path(__file__).resolve().parents[2])
    sys.path.insert(0, str(Path.cwd()))  # for the user's own modules
    import_module("kcsr.harness._run.worker").serve(int(channel), int(lifeline))
