"""Legs as a list: each row has where a leg starts, where it ends, and how long it is."""

from collections.abc import Sequence

import numpy as np

from hcp.errors import InputError
from hcp.files.legs.cells import (
    NO_ENTRY,
    Legs,
    has_blank_triangle,
    is_one_way,
    layout_notes,
    measure_of,
    mirrored,
    one_unit,
    parse_legs,
)
from hcp.files.legs.labelled import Namings, countings, label_key
from hcp.files.messages import listed, quoted
from hcp.files.numbers import Cell, DecimalMark, is_number, readings
from hcp.files.tables.records import Record
from hcp.files.tables.table import refuse_unit_columns
from hcp.files.units import words_of

_ENDS = (
    {"from", "origin", "orig", "source", "src", "start", "departure", "depart", "tail", "von"},
    {"to", "destination", "dest", "dst", "target", "end", "arrival", "head", "nach", "ziel"},
)


def end_named(heading: str) -> int | None:
    """0 for a heading that means `from`, and 1 for one that means `to`."""
    words = {word.removesuffix("id") for word in words_of(heading[:100])}
    ends = [end for end, spellings in enumerate(_ENDS) if words & spellings]
    return ends[0] if len(ends) == 1 else None


def read_pairs(
    headings: Record | None,
    rows: list[Record],
    namings: Namings,
    separator: str = ",",
    decimal: DecimalMark | None = None,
    titles: Sequence[Cell] = (),
) -> Legs:
    width = max(len(row.fields) for row in rows)
    heads = Record(
        (headings or rows[0]).place, [*(headings.fields if headings else ()), *[""] * width]
    )
    columns = [
        [row.fields[at] if at < len(row.fields) else "" for row in rows] for at in range(width)
    ]
    for row in rows if headings else ():
        if any(row.fields[len(heads.fields) - width :]):
            raise row.error("this row has more columns than the headings")
    origin, target = _end_columns(heads, columns, namings)
    stops, labels = _stops_of([*columns[origin], *columns[target]], namings)
    ends = stops.reshape(2, -1)
    others = [at for at in range(width) if at not in (origin, target) and any(columns[at])]
    refuse_unit_columns(heads, {at: columns[at] for at in others})
    chosen = _value_columns(heads, others, columns)

    def legs_of(at: int) -> Legs:
        unit = one_unit(titles, heads.cell(at))
        texts, places, is_mirrored = _fill(rows, ends, columns[at], labels, (origin, target))
        legs = parse_legs(texts, places, separator, decimal, unit)
        return legs._replace(notes=layout_notes(legs, is_mirrored))

    def shown(at: int) -> str:
        return quoted(heads.fields[at]) if heads.fields[at] else f"column {at + 1}"

    notes = [f"legs go from {shown(origin)} to {shown(target)}, and cost {shown(chosen[0])}"]
    notes[0] += "".join(f", and take {shown(at)}" for at in chosen[1:])
    if unused := [shown(at) for at in others if at not in chosen]:
        notes[0] += f"; not used: {listed(unused)}"
    if strays := np.flatnonzero((ends < 0).any(axis=0)).tolist():
        lines = listed(rows[at].place for at in strays)
        notes.append(f"legs of stops not in the table are left out: {lines}")
    legs, *journey = map(legs_of, chosen)
    return legs._replace(notes=(*notes, *legs.notes), journey=journey[0] if journey else None)


def _end_columns(heads: Record, columns: list[list[str]], namings: Namings) -> tuple[int, int]:
    """By their headings; where these do not tell, the origin comes first."""
    known = {
        label_key(n) for naming in [*namings, *countings(len(namings[0]))] for n in naming if n
    }

    def share_known(at: int) -> float:
        texts = set(columns[at])
        return sum(label_key(text) in known for text in texts) / len(texts)

    ranked = sorted(range(len(columns)), key=share_known, reverse=True)
    named = [next((at for at in ranked if end_named(heads.fields[at]) == e), None) for e in (0, 1)]
    spare = [at for at in ranked if at not in named and share_known(at) > 0.5]
    spare.sort(key=lambda at: (all(map(is_number, set(columns[at]))), at))
    spare = [at for at in spare if not measure_of(heads.fields[at])]
    if len(spare) < named.count(None):
        raise heads.error("a list of legs needs the columns from and to, with the stops' names")
    origin, target = (spare.pop(0) if at is None else at for at in named)
    return origin, target


def _stops_of(labels: list[str], namings: Namings) -> tuple[np.ndarray, Sequence[str]]:
    """Each label's stop or -1, under the naming that covers the most stops; and that naming."""
    keys = {label: label_key(label) for label in set(labels)}
    found, count = set(keys.values()), len(namings[0])
    choices = [*(naming for naming in namings if any(naming))]
    choices += [c for c in countings(count) if found <= set(c) or not choices]
    naming = max(choices, key=lambda names: len(found & set(map(label_key, names))))
    rows = {label_key(name): row for row, name in enumerate(naming)}
    if len(rows) < count:
        raise InputError("two stops have the same name, so the legs cannot be told apart")
    if naming not in namings and len(found) > count:
        raise InputError(f"the legs join {len(found)} stops, not {count}; name the table's stops")
    return np.array([rows.get(keys[label], -1) for label in labels]), naming


def _value_columns(heads: Record, others: list[int], columns: list[list[str]]) -> list[int]:
    """The column of costs, then that of times if it is another. A time serves before a length."""
    numeric = [at for at in others if any(text[:1].isdigit() for text in columns[at])]
    costs = [at for at in numeric if {"cost", "costs"} & set(words_of(heads.fields[at]))]
    times, lengths = (
        [at for at in numeric if at not in costs and measure_of(heads.fields[at]) == kind]
        for kind in ("time", "length")
    )
    headed = [at for at in numeric if heads.fields[at]]
    groups = [group for group in (costs, times or lengths) if group] or [headed or numeric]
    for group in groups:
        if len(group) != 1:
            found = listed(quoted(heads.fields[at]) for at in group) or "none"
            raise heads.error(f"a list of legs needs one column of travel times; found {found}")
    return [group[0] for group in groups]


def _fill(
    rows: list[Record],
    ends: np.ndarray,
    values: list[str],
    labels: Sequence[str],
    end_columns: tuple[int, int],
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The texts and places of the matrix, and whether each leg stands for the leg back too."""
    count = len(labels)
    values = ["inf" if text.lower() in NO_ENTRY else text for text in values]
    source = np.full((count, count), -1)
    for at, (origin, target) in enumerate(ends.T.tolist()):
        if min(origin, target) < 0 or origin == target:
            continue
        first = source[origin, target]
        if first < 0:
            source[origin, target] = at
        elif (readings(values[at]) or values[at]) != (readings(values[first]) or values[first]):
            raise rows[at].error(
                f"the leg from {quoted(labels[origin])} to {quoted(labels[target])} is "
                f"{quoted(values[at])} here, but {quoted(values[first])} in {rows[first].place}"
            )
    given = source >= 0
    if is_mirrored := is_one_way(given) or has_blank_triangle(given):
        source = source[mirrored(given)]
    if ((source < 0) & ~np.eye(count, dtype=bool)).any():
        for at, end in np.argwhere(ends.T < 0)[:1].tolist():  # it may be a misspelt stop
            label = "".join(rows[at].fields[end_columns[end] :][:1])
            raise rows[at].error(f"the label {quoted(label)} is not the name of a stop")
        _check_gaps(source >= 0, labels)
    texts = np.array([*values, "inf"], dtype=object)[source]
    return texts, np.array([*(row.place for row in rows), ""], dtype=object)[source], is_mirrored


def _check_gaps(given: np.ndarray, labels: Sequence[str]) -> None:
    """A leg that is not listed cannot be taken, unless the list looks unfinished."""
    for stop in np.flatnonzero(~(given | given.T).any(axis=0))[:1]:
        raise InputError(f"the legs from and to {quoted(labels[stop])} are missing")
    if not (given & given.T).any():
        origin, target = (quoted(labels[stop]) for stop in np.argwhere(given)[0])
        raise InputError(
            f"no leg is listed both ways, so does the leg from {origin} to {target} stand for the "
            "leg back? List each leg both ways, with a dash where it cannot be taken"
        )
