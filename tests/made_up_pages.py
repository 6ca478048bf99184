"""The script that writes results into the documentation, and a page for it to fill."""

import runpy
from types import SimpleNamespace

from support import ROOT

excerpts = SimpleNamespace(**runpy.run_path(str(ROOT / "docs/excerpts.py")))


def marked(name, content=""):
    return f"before\n<!-- generated: {name} -->\n{content}<!-- end -->\nafter\n"
