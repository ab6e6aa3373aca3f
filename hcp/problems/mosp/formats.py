"""The files of Frinhani, Carvalho and Soma's collection, and their transposes."""

from pathlib import Path
from typing import Literal

from hcp.files.stream import numbers_in
from hcp.problems.mosp.instance import MOST_CUSTOMERS, MOST_PRODUCTS, Instance

_MOST = {"products": MOST_PRODUCTS, "customers": MOST_CUSTOMERS}


def read(path: Path, *, rows: Literal["products", "customers"] = "products") -> Instance:
    """`rows` says what the first number counts, and what a row of the matrix stands for."""
    columns = "customers" if rows == "products" else "products"
    with numbers_in(path) as numbers:
        height = numbers.one(f"the number of {rows}", least=1, most=_MOST[rows])
        width = numbers.one(f"the number of {columns}", least=1, most=_MOST[columns])
        if height != width and numbers.lines_hold(height, lines=width):
            cause = f"this announces {height} rows of {width}, but {width} rows of {height} follow"
            raise numbers.error(f"{cause}; swap the two, and see --set rows")
        matrix = numbers.rows(height, width, "an entry", most=1)
    return Instance(matrix if rows == "products" else matrix.T.copy())


def write(instance: Instance) -> str:
    rows = [instance.ordered.shape, *instance.ordered.astype(int)]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
