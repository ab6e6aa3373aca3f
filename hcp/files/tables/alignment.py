"""Bringing labelled columns, such as the series of pandas, into one order."""

from collections.abc import Mapping, Sequence

from hcp.errors import InputError
from hcp.files.legs.labelled import Namings, label_key, match_labels
from hcp.files.messages import quoted
from hcp.files.tables.values import Column


def align(
    columns: Mapping[str, Column], label_keys: Sequence[str], order_matters: bool
) -> tuple[dict[str, list[str]], list[str]]:
    """The columns that had to move, and the index of the order that they now have.

    The frame sets that order, or else the column of names, or else the first labelled column.
    """
    labelled = {key: column.labels for key, column in columns.items() if column.labels is not None}
    leaders = [key for key in labelled if columns[key].in_frame] + list(label_keys)
    leader = next(iter([*leaders, *labelled]), "")
    index = labelled.get(leader, [])
    namings = [columns[key].texts for key in label_keys if columns[key].labels in (None, index)]
    namings = [index, *namings] if index else namings
    moved = {}
    for key, labels in labelled.items():
        if labels == index or _go_by_position(labels, index, list(labelled.values()), namings):
            continue
        orders = [order for naming in namings if (order := match_labels(labels, [naming]))]
        if not orders or any(order != orders[0] for order in orders):
            raise InputError(_mismatch(key, labels, namings))
        if not leaders and (order_matters or len(labelled) < len(columns)):
            raise InputError(
                f"{key!r} is in another order than {leader!r}; "
                "add a list 'name' to say which order counts"
            )
        moved[key] = [columns[key].texts[at] for at in orders[0]]
    return moved, index


def _go_by_position(
    labels: list[str], index: list[str], all_labels: list[list[str]], namings: Namings
) -> bool:
    """Row numbers that point to nothing: the default ones, or those of one filtered frame."""
    if labels == list(map(str, range(len(labels)))):
        return not (index and match_labels(labels, [index]))
    if index or not all(map(str.isdecimal, labels)):
        return False
    return all(other == labels for other in all_labels) and not match_labels(labels, namings)


def _mismatch(key: str, labels: Sequence[str], namings: Namings) -> str:
    known = {label_key(name) for naming in namings for name in naming}
    for label in labels:
        if label_key(label) not in known:
            return f"{key!r} has the label {quoted(label)}, which no row has"
    return f"the labels of {key!r} do not point to one row each; give it as a plain list"
