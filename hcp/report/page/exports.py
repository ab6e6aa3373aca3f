"""Tables as CSV, Markdown and LaTeX. A name stays text in each."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator

from hcp.files.exporting import FORMULA
from hcp.report.figures.table import Cell, Column, Table
from hcp.report.wording import NOTHING, one_line

# The page escapes its table of runs with these too, and with FORMULA.
MARKDOWN = {mark: "\\" + mark for mark in "\\`*_[]|~$"} | {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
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
}


def as_csv(table: Table) -> str:
    """Unrounded values, with a column for each end of an interval."""
    text = io.StringIO()
    writer = csv.writer(text)
    header = [table.block_title] if table.block_title else []
    for column in table.columns:
        title = _full_title(column) + (f" ({column.unit})" if column.unit else "")
        header += [title, f"{title} low", f"{title} high"] if column.has_interval else [title]
    writer.writerow(map(_not_a_formula, header))
    for block in table.blocks:
        for row in block.rows:
            values = [_not_a_formula(block.heading)] if table.block_title else []
            for column, cell in zip(table.columns, row.cells, strict=True):
                values += _csv_values(column, cell)
            writer.writerow(values)
    return text.getvalue()


def as_markdown(table: Table) -> str:
    escape = _escaper(MARKDOWN)
    parts = [_markdown_panel(panel, escape) for panel in table.in_panels()]
    return "\n\n".join([*parts, *map(escape, table.notes)]) + "\n"


def as_latex(table: Table) -> str:
    notes = "".join(
        f"% {one_line(note)}\n" for note in [r"Needs \usepackage{booktabs}.", *table.notes]
    )
    return notes + "\n".join(map(_latex_panel, table.in_panels()))


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


def _full_title(column: Column) -> str:
    return f"{column.group} {column.title}".strip()


def _not_a_formula(text: str) -> str:
    """Spreadsheets show what follows an apostrophe as it is."""
    return "'" + text if re.match(FORMULA, text) else text


def _csv_values(column: Column, cell: Cell) -> list[str]:
    numbers = [cell.value, *cell.interval] if column.has_interval else [cell.value]
    values = ["" if math.isnan(number) else f"{number:.12g}" for number in numbers]
    if not values[0] and cell.text != NOTHING:
        values[0] = _not_a_formula(f"{cell.text} ({cell.aside})" if cell.aside else cell.text)
    return values


def _escaper(replacements: dict[str, str]) -> Callable[[str], str]:
    translation = str.maketrans(replacements)
    return lambda text: one_line(text).translate(translation)


def _with_block_column(table: Table) -> list[Column]:
    return [Column(table.block_title, is_text=True)] * bool(table.block_title) + table.columns


def _written(
    table: Table, escape: Callable[[str], str], bold: str, italic: str
) -> Iterator[list[list[str]]]:
    """Each block as rows of finished cells."""

    def write(cell: Cell, published: bool) -> str:
        text = escape(cell.text).strip()
        if text and (cell.best or published):
            text = (italic if published else bold).format(text)
        return f"{text} ({escape(cell.aside)})" if cell.aside else text

    for block in table.blocks:
        heading = [escape(block.heading)] if table.block_title else []
        yield [heading + [write(cell, row.published) for cell in row.cells] for row in block.rows]


def _markdown_panel(table: Table, escape: Callable[[str], str]) -> str:
    columns = _with_block_column(table)
    lines = [
        [escape(_full_title(column)) for column in columns],
        [":--" if column.is_text else "--:" for column in columns],
        *(row for block in _written(table, escape, "**{}**", "*{}*") for row in block),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _latex_panel(table: Table) -> str:
    escape = _escaper(LATEX)
    columns = _with_block_column(table)
    lines = [
        rf"\begin{{tabular}}{{{''.join('l' if c.is_text else 'r' for c in columns)}}}",
        r"\toprule",
        *_latex_groups(table, escape),
        _latex_row([escape(column.title) for column in columns]),
    ]
    for block in _written(table, escape, r"\textbf{{{}}}", r"\textit{{{}}}"):
        lines += [r"\midrule", *map(_latex_row, block)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _latex_row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_groups(table: Table, escape: Callable[[str], str]) -> list[str]:
    cells, rules, start = [], [], 1
    for group, span in table.groups:
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(group)}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{start}-{start + span - 1}}}")
        start += span
    return [_latex_row(cells), " ".join(rules)] if cells else []
