"""Tables as CSV, Markdown and LaTeX. A name stays text in each."""

import csv
import io
import math
import re

from hcp.files.exporting import FORMULA
from hcp.report.page.latex import as_latex
from hcp.report.tables.table import Cell, Column, Table
from hcp.report.wording import NOTHING, one_line

# The page escapes its table of runs with these too, and with FORMULA.
MARKDOWN = {mark: "\\" + mark for mark in "\\`*_[]|~$"} | {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
_TRANSLATION = str.maketrans(MARKDOWN)


def as_csv(table: Table) -> str:
    """Unrounded values, with a column for each end of an interval."""
    text = io.StringIO()
    writer = csv.writer(text)
    columns = sorted(enumerate(table.columns), key=lambda numbered: numbered[1].added)
    header = [table.block_title] if table.block_title else []
    for _, column in columns:
        title = f"{column.group} {column.csv_title or column.title}".strip()
        title += f" ({column.unit})" if column.unit else ""
        header += [title, f"{title} low", f"{title} high"] if column.has_interval else [title]
    writer.writerow(map(_not_a_formula, header))
    for block in table.blocks:
        for row in block.rows:
            values = [_not_a_formula(block.heading)] if table.block_title else []
            for index, column in columns:
                values += _csv_values(column, row.cells[index])
            writer.writerow(values)
    return text.getvalue()


def as_markdown(table: Table) -> str:
    parts = map(_markdown_panel, table.in_panels())
    return "\n\n".join([*parts, *map(_escaped, table.notes)]) + "\n"


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


def _not_a_formula(text: str) -> str:
    """Spreadsheets show what follows an apostrophe as it is."""
    return "'" + text if re.match(FORMULA, text) else text


def _csv_values(column: Column, cell: Cell) -> list[str]:
    numbers = [cell.value, *cell.interval] if column.has_interval else [cell.value]
    values = ["" if math.isnan(number) else f"{number:.12g}" for number in numbers]
    if not values[0] and cell.text != NOTHING:
        values[0] = _not_a_formula(f"{cell.text} ({cell.aside})" if cell.aside else cell.text)
    return values


def _escaped(text: str) -> str:
    return one_line(text).translate(_TRANSLATION)


def _with_aside(text: str, aside: str) -> str:
    return f"{text} ({_escaped(aside)})" if aside else text


def _markdown_cell(cell: Cell, is_published: bool) -> str:
    text = _escaped(cell.text).strip()
    mark = "" if not text else "*" if is_published else "**" if cell.best else ""
    return _with_aside(mark + text + mark, cell.aside)


def _markdown_panel(table: Table) -> str:
    columns = [Column(table.block_title, is_text=True)] * bool(table.block_title) + table.columns
    lines = [
        [_with_aside(_escaped(f"{c.group} {c.title}".strip()), c.aside) for c in columns],
        [":--" if column.is_text else "--:" for column in columns],
    ]
    for block in table.blocks:
        heading = [_escaped(block.heading)] if table.block_title else []
        lines += [heading + [_markdown_cell(c, r.published) for c in r.cells] for r in block.rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
