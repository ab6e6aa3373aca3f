"""A table with an asset in each row, from a spreadsheet or a data frame."""

import re
from fractions import Fraction

from hcp.files.headings import Vocabulary
from hcp.files.numbers import Cell, DecimalMark, is_number
from hcp.files.records import Record
from hcp.files.tables import Table
from hcp.problems.portfolio.assets import (
    POWERS,
    Assets,
    check_asset_count,
    parse_figure,
    parse_weights,
)

VOCABULARY = Vocabulary(
    {
        "name": "name names assetname label title",
        "id": "id asset assets item ticker symbol stock fund investment project no number",
        "price": "price prices cost costs",
        "mean": "mean means return returns meanreturn expectedreturn expected mu μ",
        "deviation": "deviation deviations standarddeviation std stdev stddev sd sigma σ "
        "volatility risk",
        "variance": "variance variances deviation2 deviationsquared",
        "skewness": "skewness skewnesses skew gamma γ",
        "skewness3": "skewness3 skewnesscubed thirdmoment",
        "kurtosis": "kurtosis kurtoses kurt kappa κ",
        "kurtosis4": "kurtosis4 fourthmoment",
        "budget": "budget",
    }
)
# For each figure, the column that holds it plain and the one that holds its power.
_COLUMNS = {
    "price": ("price", None),
    "mean": ("mean", None),
    "variance": ("deviation", "variance"),
    "skewness": ("skewness", "skewness3"),
    "kurtosis": ("kurtosis", "kurtosis4"),
}
_LABELLED = re.compile(r"#? ?(budget|weights|lambdas?|λ) ?(?:\(.*\))? ?[:=]? ?(.*)", re.IGNORECASE)


def read_table_format(table: Table, decimal: DecimalMark | None) -> Assets:
    labelled = _take_labelled_rows(table)
    notes = table.drop_totals()
    check_asset_count(len(table.rows), table.headings.place)
    table.check_rows()
    for key in ("price", "mean"):
        table.require(key, key)
    absent = [keys[0] for keys in _COLUMNS.values() if table.columns.keys().isdisjoint(keys)]
    notes += table.unused_note(absent)
    if absent:
        notes.append(f"taken as 0, for lack of a column: {', '.join(absent)}")

    budgets = labelled.get("budget", []) + [cell for cell in table.cells("budget") if cell.text]
    numeric = [key for keys in _COLUMNS.values() for key in keys if key]
    mark = decimal or table.decimal_mark(numeric, more=budgets)
    figures = {figure: _figures(table, figure, mark) for figure in POWERS}
    assets = Assets(figures, _budget(budgets, mark), names=table.names(), notes=notes)
    if cells := labelled.get("weights"):
        assets.weights = parse_weights(cells, cells[0].place, mark)
    return assets


def _figures(table: Table, figure: str, mark: DecimalMark | None) -> list[Fraction]:
    plain, powered = _COLUMNS[figure]
    power = POWERS[figure]
    if plain in table:
        return [_parse(cell, plain, mark, 1) ** power for cell in table.cells(plain)]
    if powered and powered in table:
        return [_parse(cell, figure, mark, power) for cell in table.cells(powered)]
    return [Fraction(0)] * len(table.rows)


def _parse(cell: Cell, figure: str, mark: DecimalMark | None, power: int) -> Fraction:
    number = parse_figure(Cell(cell.text.removesuffix("%"), cell.place), figure, mark, power)
    return number / 100 if cell.text.endswith("%") else number


def _budget(cells: list[Cell], mark: DecimalMark | None) -> Fraction | None:
    budgets = [parse_figure(cell, "budget", mark) for cell in cells]
    for cell, budget in zip(cells, budgets, strict=True):
        if budget != budgets[0]:
            raise cell.error(f"the budget is {cell.text} here, but {cells[0].text} before")
    return budgets[0] if budgets else None


def _take_labelled_rows(table: Table) -> dict[str, list[Cell]]:
    """The budget and the weights, from rows of their own above or below the assets."""
    found: dict[str, list[Cell]] = {}

    def take(row: Record) -> bool:
        label, *values = row.filled or [""]
        if not (match := _LABELLED.fullmatch(label)):
            return False
        key = "budget" if match[1].lower() == "budget" else "weights"
        values = [*(match[2].split() if key == "weights" else filter(None, [match[2]])), *values]
        if not values or not is_number(values[0]) or (key == "budget" and len(values) > 1):
            return False  # a title, or an asset, that starts with the same word
        found.setdefault(key, []).extend(Cell(value, row.place) for value in values)
        return True

    for row in table.above:
        take(row)
    table.rows = [row for row in table.rows if not take(row)]
    return found
