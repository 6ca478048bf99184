"""ARFF: declarations of the columns above comma-separated rows."""

import re
from dataclasses import replace

from kcsr._readers.formats.delimited import read_delimited
from kcsr._readers.table import Options, Table, named

ATTRIBUTE = re.compile(r"""(?im)^[ \t]*@attribute\s+(?:'(.*?)'|"(.*?)"|([^\s{]+))\s*(\S+)""")


def read_arff(data: bytes, options: Options) -> Table:
    if not (marker := re.search(rb"(?im)^[ \t]*@data\b.*", data)):
        raise ValueError("it is cut short or no ARFF file: it has no @data line")
    declarations, rows = data[: marker.start()].decode(), data[marker.end() :]
    attributes = [("".join(name), kind.lower()) for *name, kind in ATTRIBUTE.findall(declarations)]
    if re.search(rb"\n[ \t]*\{", rows) or any(kind == "relational" for _, kind in attributes):
        raise ValueError("sparse and relational ARFF files are not read; export the data as CSV")
    rows = re.sub(rb"\n[ \t]*%.*", b"\n", rows)
    if b'"' not in rows:
        rows = rows.replace(b"'", b'"')
    blank = b"\n" * declarations.count("\n")  # so that messages give the file's own lines
    options = replace(options, header=0, delimiter=",", decimal=".")
    table = read_delimited(blank + rows, options, may_transpose=False)
    if len(attributes) != len(table.names):
        raise ValueError(f"it declares {len(attributes)} columns, but has {len(table.names)}")
    named(table.frame, [name for name, _ in attributes])
    table.nominal = {index for index, (_, kind) in enumerate(attributes) if kind.startswith("{")}
    return table
