"""What a heading such as `return (%)` or `price (k€)` says about the figures under it."""

import re
from collections.abc import Iterable
from fractions import Fraction

from hcp.files.messages import quoted
from hcp.files.numbers import Cell
from hcp.files.units import words_of

_SCALES = {
    Fraction(1, 10_000): "bp bps basis",
    Fraction(1, 100): "% pct percent percentage",
    Fraction(1000): "k thousand thousands 000 000s 1000 1000s tsd teur",
    Fraction(10**6): "m mm mn mio mln million millions",
    Fraction(10**9): "b bn billion billions mrd",
}
_SCALE_OF = {word: scale for scale, words in _SCALES.items() for word in words.split()}
_SCALE_NAMES = dict(
    zip(_SCALES, ("basis points", "%", "thousands", "millions", "billions"), strict=True)
)
_CURRENCIES = {
    "$": "usd dollar dollars cad aud",
    "€": "eur euro euros teur",
    "£": "gbp pound pounds",
    "¥": "jpy yen cny",
    "₹": "inr",
    "CHF": "chf",
    "cents": "cent cents pence",
}
_PERIODS = {
    "a day": "day daily",
    "a week": "week weekly",
    "a month": "month monthly",
    "a quarter": "quarter quarterly",
    "a year": "year yearly annual annualised annualized pa",
}
_CURRENCY_OF = {word: sign for sign, words in _CURRENCIES.items() for word in words.split()}
_PERIOD_OF = {word: period for period, words in _PERIODS.items() for word in words.split()}
_GLUED = re.compile(rf"\b([kmb])(?={'|'.join(_CURRENCY_OF)})")
UNIT_WORDS = " ".join([*_SCALE_OF, *_CURRENCY_OF, *_PERIOD_OF, "keur kusd meur musd per"])


def scale_of(remark: str) -> Fraction:
    scale = Fraction(1)
    for word in _words(remark):
        scale *= _SCALE_OF.get(word, 1)
    return scale**2 if re.search(r"% ?\^?2|squared", remark) else scale


def names_a_unit(remark: str) -> bool:
    return scale_of(remark) != 1 or bool(
        re.search("[$€£¥₹]", remark) or _CURRENCY_OF.keys() & _words(remark)
    )


def scale_name(scale: Fraction) -> str:
    return "" if scale == 1 else _SCALE_NAMES.get(scale, f"times {float(scale):g}")


def check_one_currency(texts: Iterable[Cell]) -> None:
    """hcp knows no exchange rate."""
    found: dict[str, Cell] = {}
    for cell in texts:
        if not cell.text.replace(".", "").isdigit():
            signs = re.findall("[$€£¥₹]", cell.text)
            for sign in (*signs, *filter(None, map(_CURRENCY_OF.get, _words(cell.text)))):
                found.setdefault(sign, cell)
    _check_one(found, "currencies")


def check_one_period(headings: Iterable[Cell]) -> None:
    found = {_PERIOD_OF[w]: cell for cell in headings for w in _words(cell.text) if w in _PERIOD_OF}
    _check_one(found, "periods")


def _check_one(found: dict[str, Cell], things: str) -> None:
    cells = list(dict.fromkeys(found.values()))
    if len(cells) > 1:
        raise cells[1].error(
            f"{quoted(cells[0].text)} and {quoted(cells[1].text)} are in different {things}; "
            "convert them to one"
        )


def _words(remark: str) -> list[str]:
    return words_of(_GLUED.sub(r"\1 ", remark[:200].casefold().replace("p.a", "pa")))
