"""OR-Library's layouts, told apart by how many numbers their first line has.

An optimum that the file states is passed over.
"""

from pathlib import Path

from hcp.files.numbers import format_units
from hcp.files.stream import NumberStream, chosen_index, numbers_in
from hcp.problems.mdkp.instance import MOST_DIMENSIONS, MOST_ITEMS, Instance


def read(path: Path, *, instance: int | None = None) -> Instance:
    """`instance` picks one of a file's several, counting from 1."""
    with numbers_in(path) as numbers:
        announced = numbers.one("the number of instances", 1) if numbers.left_in_line == 1 else 0
        found = [_one(numbers)]
        while len(found) < announced or (numbers.left > numbers.left_in_line > 1 and not announced):
            found.append(_one(numbers))
        numbers.end()
        return found[chosen_index(instance, len(found))]


def write(instance: Instance) -> str:
    profits = [format_units(profit, instance.places) for profit in instance.profit]
    heading = len(profits), len(instance.capacity), 0
    lines = heading, profits, *instance.weight, instance.capacity
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def _one(numbers: NumberStream) -> Instance:
    if numbers.left_in_line == 3:
        items = numbers.one("the number of items", 1, MOST_ITEMS)
        dimensions = numbers.one("the number of dimensions", 1, MOST_DIMENSIONS)
        numbers.skip("the optimum")
        profit, places = numbers.decimals(items, "a profit")
        weight = numbers.many(dimensions * items, "a weight")
        capacity = numbers.many(dimensions, "a capacity")
    elif numbers.left_in_line == 2:
        dimensions = numbers.one("the number of dimensions", 1, MOST_DIMENSIONS)
        items = numbers.one("the number of items", 1, MOST_ITEMS)
        profit, places = numbers.decimals(items, "a profit")
        capacity = numbers.many(dimensions, "a capacity")
        weight = numbers.many(dimensions * items, "a weight")
        numbers.skip("the optimum, or 0 if it is unknown")
    else:
        cause = "an instance begins with a line `items dimensions optimum` or `dimensions items`"
        raise numbers.error(cause, numbers.position)
    return Instance(profit, weight.reshape(dimensions, items), capacity, places)
