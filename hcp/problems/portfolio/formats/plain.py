"""The paper's eight lines: n, budget, prices, means, three powered moments, and weights."""

from hcp.errors import InputError
from hcp.files.lines import decimal_mark_of, number_lines, regroup
from hcp.files.messages import counted
from hcp.files.numbers import DecimalMark, parse_whole
from hcp.problems.portfolio.formats.assets import (
    POWERS,
    Assets,
    check_asset_count,
    parse_figure,
    parse_weights,
)

_CONTENTS = (
    "the number of assets",
    "the budget",
    "the prices",
    "the means",
    "the squared deviations",
    "the cubed skewnesses",
    "the kurtoses to the fourth",
    "the weights",
)


def read_plain_format(text: str, decimal: DecimalMark | None) -> Assets:
    lines = number_lines(text)
    if not lines:
        raise InputError("found neither the eight lines of a portfolio nor a table of assets")
    count = parse_whole(lines[0].cells()[0], _CONTENTS[0])
    mark = decimal or decimal_mark_of(lines)
    widths = [1, 1, *[count] * len(POWERS), 4]
    lines = regroup(lines, widths) or lines
    check_asset_count(count, lines[0].place)
    for line, width, content in zip(lines, widths, _CONTENTS, strict=False):
        if (found := len(line.text.split())) != width:
            raise line.error(f"expected {counted(width, 'value')} for {content}, not {found}")
    if len(lines) < len(widths):
        raise lines[-1].error(f"the file ends here, before {_CONTENTS[len(lines)]}")
    if len(lines) > len(widths):
        raise lines[len(widths)].error("the file goes on after the weights")

    _, budget, *rows, weights = lines
    figures = {
        figure: [parse_figure(cell, figure, mark, power) for cell in row.cells()]
        for (figure, power), row in zip(POWERS.items(), rows, strict=True)
    }
    return Assets(
        figures,
        parse_figure(budget.cells()[0], "budget", mark),
        parse_weights(weights.cells(), weights.place, mark),
    )
