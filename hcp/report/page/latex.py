"""A table as LaTeX that fits an article's page, and needs only booktabs."""

from collections.abc import Iterator
from itertools import zip_longest

from hcp.report.page.typesetting import (
    ASIDE,
    BOLD,
    PADDING,
    fitted,
    longest_word,
    span,
    weight,
    wrapped,
)
from hcp.report.tables.table import Cell, Row, Table
from hcp.report.wording import one_line

MOST_LINES = 36  # in the body of one tabular, which LaTeX cannot break across pages
ESCAPES = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after the end of a row, a bracket or a star would be read as its option
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "≥": r"$\geq$",
}
_TRANSLATION = str.maketrans(ESCAPES)


def as_latex(table: Table) -> str:
    notes = [r"Needs \usepackage{booktabs}.", *table.notes]
    lines = [f"% {one_line(note)}" for note in notes]
    lines.append(rf"\begingroup\footnotesize\setlength{{\tabcolsep}}{{{PADDING}em}}%")
    for part in table.in_panels():
        for panel, rooms in fitted(part):
            for body in _bodies(panel, rooms):
                lines += _tabular(panel, rooms, body)
    return "\n".join([*lines, r"\endgroup", ""])


def _tabular(table: Table, rooms: list[float], body: list[str]) -> list[str]:
    alignment = "".join("l" if column.is_text else "r" for column in table.columns)
    titles = [
        _lines(column.title, room) + _aside(column.aside, room)
        for column, room in zip(table.columns, rooms, strict=True)
    ]
    return [
        rf"\noindent\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        *_groups(table, rooms),
        *map(_row, _from_below(titles)),
        *body,
        r"\bottomrule",
        r"\end{tabular}\par\vspace{2ex}",
    ]


def _bodies(table: Table, rooms: list[float]) -> Iterator[list[str]]:
    """A long table continues in another tabular, if possible between two blocks."""
    body: list[str] = []
    for block in table.blocks:
        opening = [r"\midrule"] + [
            _row([rf"\multicolumn{{{len(rooms)}}}{{l}}{{{line}}}"])
            for line in _lines(block.heading, span(rooms) / BOLD, r"\textbf")
        ]
        rows = [_row_lines(row, rooms) for row in block.rows]
        if body and len(body + opening) + sum(map(len, rows)) > MOST_LINES:
            yield body
            body = []
        body += opening
        for number, lines in enumerate(rows):
            if number and len(body + lines) > MOST_LINES:
                yield body
                body = opening.copy()
            body += lines
    yield body


def _row_lines(row: Row, rooms: list[float]) -> list[str]:
    def lines(cell: Cell, room: float) -> list[str]:
        style = r"\textit" if row.published else r"\textbf" if cell.best else ""
        text = _lines(cell.text, room / weight(cell, row.published), style)
        return text + _aside(cell.aside, room)

    cells = map(lines, row.cells, rooms)
    return [_row(list(line)) for line in zip_longest(*cells, fillvalue="")]


def _groups(table: Table, rooms: list[float]) -> list[str]:
    titles, rules, start = [], [], 0
    for group, count in table.groups:
        titles.append(_lines(group, max(span(rooms[start : start + count]), longest_word(group))))
        rules += [rf"\cmidrule(lr){{{start + 1}-{start + count}}}"] * bool(group)
        start += count
    counts = [count for _, count in table.groups]
    rows = [
        _row([rf"\multicolumn{{{n}}}{{c}}{{{text}}}" for n, text in zip(counts, line, strict=True)])
        for line in _from_below(titles)
    ]
    return [*rows, " ".join(rules)] if rows else []


def _lines(text: str, room: float, style: str = "") -> list[str]:
    lines = [line.translate(_TRANSLATION) for line in wrapped(text, room)]
    return [f"{style}{{{line}}}" for line in lines] if style else lines


def _aside(text: str, room: float) -> list[str]:
    return [rf"{{\scriptsize {line}}}" for line in _lines(text, room / ASIDE)]


def _from_below(cells: list[list[str]]) -> list[list[str]]:
    """Lines across the cells, with each cell's last line in the last."""
    return [list(line) for line in zip_longest(*map(reversed, cells), fillvalue="")][::-1]


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
