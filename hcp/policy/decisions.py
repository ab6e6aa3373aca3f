"""A batch of decisions as a network reads it: flat arrays over the offered actions only."""

from collections.abc import Sequence

import numpy as np

# A plain mapping, so that RLlib can move it to a device as it does any observation.
#   a row a decision:  counts (of offered actions), progress (0 to 1), instance,
#                      state_items [items, features] when re-encoding,
#                      with a view summary, and its mean over the dives on the instance
#   a row an action:   features, actions, item (the row that it concerns)
#   a row an instance, with an encoder: items [items, features], edges [items, items, features],
#                      present [items]
Decisions = dict[str, np.ndarray]

_BY_DECISION = ("counts", "progress", "instance", "state_items", "summary", "mean_summary")
_BY_ACTION = ("features", "actions", "item")
_BY_INSTANCE = ("items", "edges", "present")


def first_rows(counts: np.ndarray) -> np.ndarray:
    """Where each decision's actions begin."""
    return np.cumsum(counts) - counts


def take(decisions: Decisions, chosen: np.ndarray) -> Decisions:
    """The chosen decisions, with only the instances that they need."""
    counts = decisions["counts"][chosen]
    shift = first_rows(decisions["counts"])[chosen] - first_rows(counts)
    rows = np.repeat(shift, counts) + np.arange(counts.sum())
    taken = {key: decisions[key].take(rows, axis=0) for key in _BY_ACTION}
    taken |= {key: decisions[key][chosen] for key in _BY_DECISION if key in decisions}
    if "items" in decisions:
        needed, taken["instance"] = np.unique(taken["instance"], return_inverse=True)
        taken |= {key: decisions[key][needed] for key in _BY_INSTANCE}
    return taken


def shortlisted(decisions: Decisions, positions: np.ndarray) -> Decisions:
    """Each decision with only the actions at its row of positions, as far as it has them."""
    is_offered = positions < decisions["counts"][:, None]
    rows = (first_rows(decisions["counts"])[:, None] + positions)[is_offered]
    kept = {key: decisions[key].take(rows, axis=0) for key in _BY_ACTION}
    return decisions | kept | {"counts": is_offered.sum(axis=1)}


def concatenate(parts: Sequence[Decisions]) -> Decisions:
    """Join batches. Where they carry instances, these stay distinct."""
    if len(parts) == 1:
        return parts[0]
    joined = {key: join_padded([part[key] for part in parts]) for key in parts[0]}
    if "items" in joined:
        offsets = first_rows(np.array([len(part["items"]) for part in parts]))
        joined["instance"] += np.repeat(offsets, [len(part["counts"]) for part in parts])
    return joined


def join_padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    """Concatenate along the first axis, filling the other axes up with zeros."""
    shape = tuple(np.max([array.shape for array in arrays], axis=0)[1:])
    return np.concatenate(
        [
            array
            if array.shape[1:] == shape
            else np.pad(array, [(0, 0), *((0, n) for n in np.subtract(shape, array.shape[1:]))])
            for array in arrays
        ]
    )
