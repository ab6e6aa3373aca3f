"""Matching the labels of a matrix, a list of legs or a pandas object to the stops."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence

from hcp.errors import InputError
from hcp.files.messages import quoted
from hcp.files.numbers import is_number

Namings = Sequence[Sequence[str]]  # the ways to call the items, each in the items' order


def match_labels(labels: Sequence[str], namings: Namings) -> list[int] | None:
    """Where each item stands among the labels, if they hold every item."""
    keys = [label_key(label) for label in labels]
    positions = {key: at for at, key in enumerate(keys)}
    uses = Counter(keys)
    for naming in namings:
        wanted = [label_key(name) for name in naming]
        if wanted == keys:
            return list(range(len(keys)))
        if len(set(wanted)) == len(wanted) and all(uses[key] == 1 for key in wanted):
            return [positions[key] for key in wanted]
    return None


def countings(count: int) -> list[list[str]]:
    """The rows by number, from 0 and from 1."""
    return [[str(at + first) for at in range(count)] for first in (0, 1)]


def are_unnamed(namings: Namings) -> bool:
    return not any(map(any, namings))


def order_of(labels: Sequence[str], places: Sequence[str], namings: Namings) -> list[int]:
    count = len(namings[0])
    counting = countings(count) if len(labels) == count else []
    if (order := match_labels(labels, [*namings, *counting])) is not None:
        return order
    # Unnamed items take any labels but numbers, which may be the edge of a larger matrix.
    if are_unnamed(namings) and len(labels) == count and not any(map(is_number, labels)):
        return list(range(count))
    known = {label_key(name) for naming in [*namings, *counting] for name in naming}
    for label, place in zip(labels, places, strict=False):
        if label_key(label) not in known:
            raise InputError(f"{place}: the label {quoted(label)} is not the name of a stop")
    raise InputError(f"{places[0]}: the labels must name each of the {count} stops once")


def with_row_labels(namings: Namings, rows: Sequence[str], columns: Sequence[str]) -> Namings:
    """Unnamed stops go by a matrix's row labels, if its columns use these too."""
    shared = set(map(label_key, rows)) & set(map(label_key, columns))
    if are_unnamed(namings) and shared and len(rows) == len(namings[0]):
        return namings if all(map(is_number, rows)) else [rows]
    return namings


def other_edge(order: list[int], is_diagonal: Callable[[int, int], bool]) -> list[int]:
    """The order of a matrix's unlabelled edge: as on the labelled one, or else as in the table.

    `is_diagonal` says whether a cell is 0 or blank, by its place on the bare and the labelled edge.
    """
    as_in_the_table = all(is_diagonal(at, labelled) for at, labelled in enumerate(order))
    if as_in_the_table and not all(is_diagonal(at, at) for at in order):
        return sorted(order)
    return order


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def label_key(label: str) -> str:
    """An export may turn the id 7 into 7.0."""
    return re.sub(r"^([0-9]+)\.0+$", r"\1", name_key(label))
