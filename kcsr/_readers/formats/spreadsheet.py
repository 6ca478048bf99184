"""Excel and OpenDocument sheets. They are read as text, so titles, units and totals are found."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from functools import reduce
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from kcsr._readers import limits
from kcsr._readers.formats.delimited import read_delimited
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table, listing

CELL_BYTES = 32  # what the library holds for each cell of a sheet's rectangle, filled or not
FEWEST_NUMBERS = 8  # a sheet with fewer is a cover page
FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')


def read_spreadsheet(path: Path, options: Options) -> Table:
    with named_damage("Excel"):
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    titles, sheets = book.sheet_names, {}
    shown = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
    for title in (
        dict.fromkeys(shown + titles) if options.sheet is None else [_find(titles, options.sheet)]
    ):
        with named_damage("Excel"):
            sheet = book.get_sheet_by_name(title)
            rows = sheet.to_python()
        n_numbers = sum(isinstance(cell, int | float) for row in rows[:1000] for cell in row)
        if rows:
            sheets[title] = (n_numbers, sheet.start or (0, 0), rows)
        if n_numbers >= FEWEST_NUMBERS:
            break
    if not sheets:
        raise ValueError(f"it has no samples: the sheet is empty; its sheets: {listing(titles)}")
    title = max(sheets, key=lambda title: sheets[title][0])
    _, (n_above, _), rows = sheets[title]
    text = io.StringIO()
    text.write("\n" * n_above)  # so that a line is the row of that number
    csv.writer(text, lineterminator="\n").writerows(map(_written, row) for row in rows)
    table = read_delimited(text.getvalue().encode(), replace(options, delimiter=","))
    if len(titles) > 1 and options.sheet is None:
        table.notes.insert(0, f"using the sheet {title!r} of {listing(titles)} (see `sheet`)")
    return table


def _find(titles: list[str], wanted: str) -> str:
    if wanted in titles:
        return wanted
    if wanted.isdecimal() and int(wanted) < len(titles):
        return titles[int(wanted)]
    raise ValueError(f"unknown `sheet` {wanted!r}; valid ones: {listing(titles)}")


def _written(cell: object) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())


def _check_size(path: Path) -> None:
    limits.check_size("it", path.stat().st_size, limits.TEXT_BYTES)
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.check_size("unpacked, it", sum(m.file_size for m in members), limits.TEXT_BYTES)
        for member in (m for m in members if re.fullmatch(r"xl/worksheets/\w+\.xml", m.filename)):
            height, columns = 0, {b"A"}
            for cell in FILLED_CELL.finditer(archive.read(member)):
                height = max(height, int(cell[2]))
                columns.add(cell[1])
            width = max(reduce(lambda n, letter: 26 * n + letter - ord("@"), x, 0) for x in columns)
            area = CELL_BYTES * height * width
            limits.check_size("up to its last cell, a sheet", area, limits.ARRAY_BYTES)
