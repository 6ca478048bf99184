"""LaTeX that needs only the booktabs and graphicx packages, and fits the page."""

import math
import unicodedata
from collections.abc import Iterable, Iterator

from kcsr.harness._present.tables.table import NOTHING, Panel, Table

# A larger panel is cut into several, since one tabular can neither wrap nor span pages.
MOST_COLUMNS = 10
MOST_ROWS = 50
LONGEST_WORD = 40  # a longer one, as error messages have, may break across lines

_SYMBOLS = {
    **{char: rf"\{char}" for char in "&%#_{}"},
    "$": r"{\char36}",  # \$ falls back to a bitmap font on a small TeX installation
    # Braces stop ligatures, and stop a row's first character from joining the command before it.
    **{char: f"{{{char}}}" for char in "[]*`"},
    "-": "-{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "±": r"$\pm$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "²": "$^2$",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "×": r"$\times$",
    "√": r"$\surd$",
    "α": r"$\alpha$",
    "λ": r"$\lambda$",
    "σ": r"$\sigma$",
    "…": r"\ldots{}",
    "–": "--{}",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def to_latex(table: Table) -> str:
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}.",
        rf"\subsection*{{{escape(table.title)}}}",
        r"\begingroup\small\raggedright",
        escape(table.caption) + r"\par",
    ]
    for panel in table.panels:
        for piece in _pieces(panel):
            lines += _tabular(piece)
    if not table.panels:
        lines.append(rf"\medskip {NOTHING}\par")
    lines.append(r"\medskip\footnotesize")
    lines += [escape(note) + r"\par" for note in table.notes]
    return "\n".join([*lines, r"\endgroup", ""])


def document(names: Iterable[str]) -> str:
    inputs = "\\clearpage\n".join(f"\\input{{{name}.tex}}\n" for name in names)
    return (
        "\\documentclass{article}\n"
        "\\usepackage[a4paper,margin=18mm]{geometry}\n"
        "\\usepackage{booktabs,graphicx}\n"
        f"\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )


def escape(text: str) -> str:
    return " ".join(map(_word, unicodedata.normalize("NFC", text).split()))


def _word(word: str) -> str:
    parts = (word[start : start + LONGEST_WORD] for start in range(0, len(word), LONGEST_WORD))
    return r"\allowbreak{}".join("".join(map(_character, part)) for part in parts)


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii() and char.isprintable():
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(char):04X})"  # pdfLaTeX stops at a character that it has no glyph for


def _pieces(panel: Panel) -> Iterator[Panel]:
    labels, n_values = panel.n_labels, len(panel.header) - panel.n_labels
    width = math.ceil(n_values / math.ceil(n_values / MOST_COLUMNS))
    for left in range(labels, len(panel.header), width):
        header, *rows = (
            row[:labels] + row[left : left + width] for row in [panel.header, *panel.rows]
        )
        for top in range(0, len(rows), MOST_ROWS):
            yield Panel(panel.heading, header, rows[top : top + MOST_ROWS], labels)


def _tabular(panel: Panel) -> list[str]:
    has_groups = any(not row[0] for row in panel.rows)
    body = []
    for index, row in enumerate(panel.rows):
        if has_groups and index and row[0]:
            body.append(r"\addlinespace[2pt]")
        body.append(_line(row))
    heading = rf"\textbf{{{escape(panel.heading)}}}\par\smallskip" if panel.heading else ""
    return [
        r"\bigskip\noindent\begin{minipage}{\linewidth}\raggedright" + heading,
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{'l' * len(panel.header)}}}",
        r"\toprule",
        _line(panel.header),
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{minipage}\par",
    ]


def _line(row: list[str]) -> str:
    return " & ".join(map(escape, row)) + r" \\"
