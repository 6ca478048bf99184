"""ARFF: declarations of the columns above comma-separated rows."""

import re
from dataclasses import replace

from kcsr._readers.formats.delimited import read_delimited
from kcsr._readers.roles import LABELS
from kcsr._readers.table import Options, Table, named

QUOTED = r"""'((?:\\.|[^'\\\n])*)'|"((?:\\.|[^"\\\n])*)\""""
ATTRIBUTE = re.compile(rf"(?im)^[ \t]*@attribute\s+(?:{QUOTED}|([^\s{{]+))\s*(\S+)")
# A quoted value, or a tab between values, or else a row's weight, a remark or an indent.
NOT_CSV = re.compile(
    rf"(?m){QUOTED}|[ \t]*(?:,?[ \t]*\{{[\d.eE+-]+\}}|%.*|$)|^[ \t]+|( *,? *\t[\t ]*,?)"
)


def read_arff(data: bytes, options: Options) -> Table:
    if not (marker := re.search(rb"(?im)^[ \t]*@data\b.*", data)):
        raise ValueError("it is cut short or no ARFF file: it has no @data line")
    declarations, rows = data[: marker.start()].decode(), data[marker.end() :].decode()
    attributes = [("".join(name), kind.lower()) for *name, kind in ATTRIBUTE.findall(declarations)]
    if re.search(r"\n[ \t]*\{", rows) or any(kind == "relational" for _, kind in attributes):
        raise ValueError("sparse and relational ARFF files are not read; export the data as CSV")
    if re.search(r"""['"%{\t]""", rows):
        rows = NOT_CSV.sub(_as_csv, rows)
    rows = "\n" * declarations.count("\n") + rows  # so that messages give the file's own lines
    delimiter = "," if len(attributes) == 1 or "," in re.sub('".*?"', "", rows[:100_000]) else " "
    options = replace(options, header=0, delimiter=delimiter, decimal=".")
    table = read_delimited(rows.encode(), options, may_transpose=False)
    if len(attributes) != len(table.names):
        raise ValueError(f"it declares {len(attributes)} columns, but has {len(table.names)}")
    named(table.frame, [_unescaped(name) for name, _ in attributes])
    table.declared = {i: LABELS for i, (_, kind) in enumerate(attributes) if kind.startswith("{")}
    return table


def _as_csv(found: re.Match[str]) -> str:
    if found.lastindex in (1, 2):
        return '"{}"'.format(_unescaped(found[0][1:-1]).replace('"', '""'))
    return "," if found[3] else ""


def _unescaped(text: str) -> str:
    return re.sub(r"\\(\W)", r"\1", text)
