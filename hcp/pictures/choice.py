"""Which of a bench's solutions are drawn, so that its page stays small enough to open."""

import json
from collections.abc import Callable, Iterator
from typing import TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hcp.pictures.panel import StoredPanel

PICTURES = "pictures.parquet"
MOST_MARKS = 1_000_000
COLUMNS = ["set", "instance", "sense", "objective", "solution", "checked"]

Key = tuple[str, str, tuple[int, ...] | None]  # set, instance and solution


class Picture(TypedDict, total=False):
    panels: list[StoredPanel]
    error: str  # why there are none


def drawn(
    runs: pa.Table, draw: Callable[[str, str, list[int]], Picture]
) -> Iterator[tuple[Key, str]]:
    """Each distinct solution's picture as JSON, until they hold `MOST_MARKS`."""
    runs = runs.filter(pc.and_(runs["solution"].is_valid(), runs["checked"].fill_null(True)))
    seen: set[Key] = set()
    marks = 0
    for index in _best_first(runs):
        name, instance, solution = (runs[c][index].as_py() for c in ("set", "instance", "solution"))
        if (key := (name, instance, tuple(solution))) in seen:
            continue
        seen.add(key)
        picture = draw(name, instance, solution)
        yield key, json.dumps(picture, separators=(",", ":"))
        marks += max(len(solution), sum(len(each["marks"]) for each in picture.get("panels", ())))
        if marks >= MOST_MARKS:
            return


def _best_first(runs: pa.Table) -> list[int]:
    """Every instance's best run, then every second best, and so on. The sets take turns."""
    sets, instances, senses = (
        runs[name].fill_null("").combine_chunks().dictionary_encode()
        for name in ("set", "instance", "sense")
    )
    signs = np.where(np.array(senses.to_pylist(), object) == "max", -1, 1)
    set_numbers = sets.indices.to_numpy().astype(np.int64)
    cases = set_numbers * len(instances.dictionary) + instances.indices.to_numpy()
    ranks = _ranks(cases, signs * runs["objective"].to_numpy())
    turns = _ranks(ranks * len(sets.dictionary) + set_numbers, cases)
    return np.lexsort((turns, ranks)).tolist()


def _ranks(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each value's place within its group, from 0."""
    order = np.lexsort((values, groups))
    places = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return places[np.argsort(order)]
