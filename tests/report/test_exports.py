import csv
import io

import pytest

from hcp.report.page.exports import as_csv, as_markdown
from hcp.report.tables.table import Block, Cell, Column, Row, Table


def table_with(name):
    columns = [Column("Method", is_text=True), Column("Gap", name)]
    row = Row([Cell(name), Cell("-1.5", -1.5, best=True)])
    return Table("t", "T", columns, [Block([row], name)], [f"By {name}."], "Set")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"])
def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(name):
    header, row = csv.reader(io.StringIO(as_csv(table_with(name))))
    assert row == [f"'{name}", f"'{name}", "-1.5"]
    assert header[2].startswith("'")


def test_csv_quotes_separators():
    name = 'a,"b"\nc'
    assert list(csv.reader(io.StringIO(as_csv(table_with(name)))))[1][:2] == [name, name]


def test_markdown_keeps_markup_as_text():
    row = as_markdown(table_with("<b>|*x*\n[a](b)")).splitlines()[2]
    name = r"&lt;b&gt;\|\*x\* \[a\](b)"
    assert row == f"| {name} | {name} | **-1.5** |"
