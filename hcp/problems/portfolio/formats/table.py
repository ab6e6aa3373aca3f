"""A table with an asset in each row, from a spreadsheet or a data frame."""

import re
from fractions import Fraction

from hcp.files.messages import quoted
from hcp.files.numbers import Cell, DecimalMark, is_number
from hcp.files.tables.headings import Vocabulary
from hcp.files.tables.records import Record
from hcp.files.tables.table import Table
from hcp.problems.portfolio.formats.assets import (
    POWERS,
    Assets,
    check_asset_count,
    parse_figure,
    parse_weights,
)
from hcp.problems.portfolio.formats.table_units import (
    UNIT_WORDS,
    check_one_currency,
    check_one_period,
    names_a_unit,
    scale_name,
    scale_of,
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
    },
    units=UNIT_WORDS,
)
# For each figure, the column that holds it plain and the one that holds its power.
_COLUMNS = {
    "price": ("price", None),
    "mean": ("mean", None),
    "variance": ("deviation", "variance"),
    "skewness": ("skewness", "skewness3"),
    "kurtosis": ("kurtosis", "kurtosis4"),
}
_POWERED = {powered for _, powered in _COLUMNS.values() if powered}
_LABELLED = re.compile(
    r"#? ?(budget|weights|lambdas?|λ) ?([(\[].*?[)\]])? ?[:=]? ?(.*)", re.IGNORECASE
)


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

    remark = table.unit("budget")
    budgets = labelled.get("budget", []) + [(c, remark) for c in table.cells("budget") if c.text]
    numeric = [key for keys in _COLUMNS.values() for key in keys if key and key in table]
    mark = decimal or table.decimal_mark(numeric, more=[cell for cell, _ in budgets])
    money = [cell._replace(text=f"{cell.text} {remark}".strip()) for cell, remark in budgets]
    check_one_currency([table.heading("price"), *table.cells("price"), *money])
    for at, text in table.unused():
        if text.lower() in ("currency", "ccy"):
            check_one_currency(row.cell(at) for row in table.rows if at < len(row.fields))
    check_one_period(table.heading(key) for key in numeric[1:])
    scales = {key: scale_of(table.unit(key)) for key in numeric}
    units = {key: scale_name(scale) for key, scale in scales.items()}
    notes.insert(0, table.used_note(units))
    figures = {figure: _figures(table, figure, mark, scales) for figure in POWERS}
    budget = _budget(budgets, mark, scales["price"])
    if scales["price"] != 1:
        notes.append(f"a budget that names no unit is in the prices' unit, {units['price']}")
    assets = Assets(figures, budget, names=table.names(), notes=notes)
    if cells := [cell for cell, _ in labelled.get("weights", [])]:
        assets.weights = parse_weights(cells, cells[0].place, mark)
    return assets


def _figures(
    table: Table, figure: str, mark: DecimalMark | None, scales: dict[str, Fraction]
) -> list[Fraction]:
    """Prices stay in their own unit, as do moments that are all in thousands or the like."""
    plain, powered = _COLUMNS[figure]
    power = POWERS[figure]
    moments = {scale for key, scale in scales.items() if key != "price"}
    is_shared = len(moments) == 1 and min(moments) > 1 and not scales.keys() & _POWERED

    def column(key: str, what: str, raised: int) -> list[Fraction]:
        scale = Fraction(1) if key == "price" or is_shared else scales[key]
        return [_parse(cell, what, mark, raised, scale) for cell in table.cells(key)]

    raised = column(powered, figure, power) if powered and powered in table else None
    if plain not in table:
        return raised or [Fraction(0)] * len(table.rows)
    figures = [number**power for number in column(plain, plain, 1)]
    for row, one, other in zip(table.rows, figures, raised or figures, strict=True):
        if abs(one - other) > abs(one) / 20:  # a sheet shows rounded figures
            both = " and ".join(quoted(table.heading(key).text) for key in (plain, powered) if key)
            raise row.error(f"the columns {both} disagree; keep one of them")
    return figures


def _parse(
    cell: Cell, figure: str, mark: DecimalMark | None, power: int, scale: Fraction
) -> Fraction:
    """A percent sign in the cell takes the place of the heading's unit."""
    number = parse_figure(Cell(cell.text.removesuffix("%"), cell.place), figure, mark, power)
    return number / 100 if cell.text.endswith("%") else number * scale


def _budget(
    written: list[tuple[Cell, str]], mark: DecimalMark | None, price_scale: Fraction
) -> Fraction | None:
    """In the unit of the prices."""
    budgets = []
    for cell, remark in written:
        if scale_of(remark) < 1 and price_scale >= 1:
            raise cell.error(f"the budget is in {quoted(remark)}, and the prices are not")
        has_unit = names_a_unit(remark)
        budget = parse_figure(cell, "budget", mark)
        budgets.append(budget * scale_of(remark) / price_scale if has_unit else budget)
        if budgets[-1] != budgets[0]:
            raise cell.error(f"the budget is {cell.text} here, but {written[0][0].text} before")
    return budgets[0] if budgets else None


def _take_labelled_rows(table: Table) -> dict[str, list[tuple[Cell, str]]]:
    """The budget and the weights, with any unit, from rows above or below the assets."""
    found: dict[str, list[tuple[Cell, str]]] = {}

    def take(row: Record) -> bool:
        label, *values = row.filled or [""]
        if not (match := _LABELLED.fullmatch(label)):
            return False
        key = "budget" if match[1].lower() == "budget" else "weights"
        values = [*(match[3].split() if key == "weights" else filter(None, [match[3]])), *values]
        if not values or not is_number(values[0]) or (key == "budget" and len(values) > 1):
            return False  # a title, or an asset, that starts with the same word
        found.setdefault(key, []).extend((Cell(v, row.place), match[2] or "") for v in values)
        return True

    for row in table.above:
        take(row)
    table.rows = [row for row in table.rows if not take(row)]
    return found
