"""Tables for LaTeX, in the style of the booktabs package."""

from collections.abc import Sequence
from pathlib import Path

from .view import Table
from .wording import cell_text

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
)


def write_latex(tables: Sequence[Table], path: Path) -> None:
    text = "\n".join(["% Needs \\usepackage{booktabs}", *(_tabular(table) for table in tables if table.rows)])
    path.write_text(text, encoding="utf-8", errors="backslashreplace")


def _tabular(table: Table) -> str:
    columns = zip(*table.rows, strict=True)
    alignment = "".join("l" if any(isinstance(cell, str) for cell in column) else "r" for column in columns)
    head, *body = (
        " & ".join(cell_text(cell).translate(_ESCAPES) for cell in row) + r" \\"
        for row in (table.columns, *table.rows)
    )
    lines = [f"% {table.title}", f"\\begin{{tabular}}{{{alignment}}}", r"\toprule", head, r"\midrule"]
    return "\n".join([*lines, *body, r"\bottomrule", r"\end{tabular}", ""])
