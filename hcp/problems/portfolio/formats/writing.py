"""Writing an instance as the paper's eight lines."""

from decimal import Context, Decimal
from fractions import Fraction

from hcp.problems.portfolio.formats.assets import POWERS
from hcp.problems.portfolio.instance import Instance

_LONGEST_PLAIN = 60
_ALL_DIGITS = Context(prec=500)


def write(instance: Instance) -> str:
    columns = [instance.exact(figure) for figure in POWERS]
    lines = [
        str(len(instance.price.units)),
        in_full(instance.exact_budget),
        *(" ".join(in_full(value * unit) for value in units) for units, unit in columns),
        " ".join(map(in_full, instance.exact_weights)),
    ]
    return "\n".join(lines) + "\n"


def in_full(number: Fraction) -> str:
    """With all its digits, and with an exponent only in place of very many zeros."""
    decimal = _ALL_DIGITS.divide(Decimal(number.numerator), Decimal(number.denominator))
    plain = f"{decimal:f}"
    return plain if len(plain) <= _LONGEST_PLAIN else f"{decimal.normalize(_ALL_DIGITS):e}"
