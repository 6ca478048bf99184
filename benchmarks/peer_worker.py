"""python peer_worker.py PLUGIN SIGNALS SETTINGS: print a peer's change points, for tune_peers.

It runs in the peer's environment, which has no kcsr.
"""

import json
import runpy
import sys

import numpy as np

if __name__ == "__main__":
    path, stored, settings = sys.argv[1:]
    plugin = runpy.run_path(path)
    prepare = plugin.get("prepare", lambda X: X)  # computed once for all settings
    found = [
        [plugin["segment"](prepared, **setting) for setting in json.loads(settings)]
        for prepared in map(prepare, np.load(stored).values())
    ]
    print(json.dumps(found))
