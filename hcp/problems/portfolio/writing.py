"""Writing an instance as the paper's eight lines."""

from hcp.files.numbers import format_units
from hcp.problems.portfolio.assets import POWERS
from hcp.problems.portfolio.instance import Instance


def write(instance: Instance) -> str:
    columns = [getattr(instance, figure) for figure in POWERS]
    lines = [
        str(len(instance.price.units)),
        format_units(instance.budget, instance.price.places),
        *(" ".join(format_units(value, places) for value in units) for units, places in columns),
        " ".join(repr(float(weight)).removesuffix(".0") for weight in instance.weights),
    ]
    return "\n".join(lines) + "\n"
