"""Sphinx's settings. The pages are plain Markdown, so that they also read well on a git host."""

import re
from argparse import ArgumentParser

from pygments.lexers import PythonLexer, TextLexer
from sphinx.application import Sphinx

import kcsr
from kcsr._cli import reproduce, segment_arguments, watch_arguments

project = html_title = "kcsr"
release = kcsr.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]

myst_heading_anchors = 4
myst_ref_domains = ["std"]
smartquotes = False  # it would turn the -- of a flag into a dash

default_role = "literal"
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_show_search_summary = False  # browsers let no page on disk fetch another


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """Each section of index.md is a group of the sidebar, with the pages that its list links to."""
    if page != "index":
        return
    for title, section in re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", source[0], re.MULTILINE):
        pages = re.findall(r"^- \[(.*?)\]\((.*?)\.md\)", section, re.MULTILINE)
        entries = "".join(f"{name} <{path}>\n" for name, path in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n{entries}```\n"


def show_file_names(app: Sphinx, page: str, source: list[str]) -> None:
    """A code block with title="name" gets that caption."""
    source[0] = re.sub(
        r'^```(\w+) title="(.*)"$', r"```{code-block} \1\n:caption: `\2`\n", source[0], flags=re.M
    )


def keep_underscores(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Outside backticks, reStructuredText would take `labels_` for a link and show "labels"."""
    ending = re.compile(r"(`[^`]*`)|(?<=[a-z])_\b")
    lines[:] = [ending.sub(lambda found: found[1] or r"\_", line) for line in lines]


def segment_parser() -> ArgumentParser:
    segment_arguments.add_arguments(parser := ArgumentParser("kcsr segment"))
    return parser


def watch_parser() -> ArgumentParser:
    watch_arguments.add_arguments(parser := ArgumentParser("kcsr watch"))
    return parser


def reproduce_parser() -> ArgumentParser:
    reproduce.add_arguments(parser := ArgumentParser("kcsr reproduce"))
    return parser


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
    app.connect("source-read", show_file_names)
    app.connect("autodoc-process-docstring", keep_underscores, priority=400)  # before napoleon
    app.add_lexer("output", TextLexer)
    app.add_lexer("snakemake", PythonLexer)
