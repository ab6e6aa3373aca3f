"""A solution as people and other programs write it: rows, names, JSON or a TSPLIB tour."""

import json
import re
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from hcp.errors import InputError, without_secrets
from hcp.files.legs.labelled import name_key
from hcp.files.messages import listed, quoted
from hcp.files.numbers import parse_whole
from hcp.files.tables.records import read_records
from hcp.files.tsplib import parse_tsplib

_ROW = re.compile(r"[+-]?[0-9]{1,18}(\.0*)?|[0-9](\.[0-9]{1,18})?[eE]\+[01][0-9]")
_ARROW = re.compile(r"--?>|=>|→| > | - ")
_LABELLED = re.compile(r"^(?:solution|tour|route)(?: #?[0-9]+)? *[:=](.*)", re.I | re.MULTILINE)
_HEADINGS = ("name", "row", "stop", "stops", "asset", "assets", "solution", "tour", "route")

Names = Sequence[str] | None


class Claim(NamedTuple):
    rows: list[int]
    objective: float | None = None  # what the solution's source says it is worth
    is_cycle: bool = False  # it may start anywhere


def parse_solution(text: str, names: Names, instance_file: str | None = None) -> Claim:
    """`instance_file` picks the answer among several lines of `hcp solve --json`."""
    if re.search(r"^[ \t]*TOUR_SECTION", text, re.IGNORECASE | re.MULTILINE):
        return Claim(_tsplib_tour(text), is_cycle=True)
    if documents := _json_documents(text):
        return _from_json(documents, names, instance_file)
    if len(labels := list(_LABELLED.finditer(text))) > 1:
        raise InputError(f"this holds {len(labels)} solutions, not one")
    if labels:
        text = labels[0][1].strip() or text[labels[0].end() :]
    known = {name_key(name) for name in names or ()}
    lines = [line.strip() for line in text.split("\n")]
    lines = [line for line in lines if line[:1] not in "#" or name_key(line) in known]
    if lines and (column := _headed_column(lines, known)) is not None:
        return Claim(rows_of(column, names))
    return Claim(rows_of([item for line in lines for item in _split(line, known)], names))


def rows_of(items: Sequence[object], names: Names, names_first: bool = False) -> list[int]:
    """Whole numbers are rows. Text that reads as a number is too, unless only names fit.

    With `names_first`, for Python, where a row need not be a text, texts that are names are names.
    """
    texts = [str(item).strip() for item in items]
    if all(map(_ROW.fullmatch, texts)):
        rows = [_to_row(text) for text in texts]
        numbered = names and all(isinstance(item, str) and item in names for item in items)
        if not (names and numbered and (names_first or max(rows, default=0) >= len(names))):
            return rows
    index = _index(names)
    return [
        _look_up(text, index) if isinstance(item, str) else _look_up(text, {})
        for item, text in zip(items, texts, strict=True)
    ]


def find_row(text: str, names: Names) -> int:
    """The row with this name, or else with this number."""
    return _look_up(text, _index(names))


def _index(names: Names) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for row, name in enumerate(names or ()):
        index.setdefault(name_key(name), []).append(row)
    return index


def _look_up(text: str, index: dict[str, list[int]]) -> int:
    # An apostrophe in front keeps a spreadsheet from running a name as a formula.
    rows = index.get(name_key(text)) or index.get(name_key(text.removeprefix("'")), [])
    if len(rows) > 1:
        raise InputError(
            f"rows {listed(map(str, rows))} are all named {quoted(text)}; give the row"
        )
    if rows or _ROW.fullmatch(text):
        return rows[0] if rows else _to_row(text)
    if not index:
        raise InputError(f"{quoted(text)} is not a row number")
    similar = get_close_matches(name_key(text[:100]), index, n=1)
    hint = f"; is {quoted(similar[0])} meant?" if similar else ""
    raise InputError(f"{quoted(text)} is neither a row number nor a name in the instance{hint}")


def _to_row(text: str) -> int:
    number = Fraction(text)
    if number.denominator != 1:
        raise InputError(f"{quoted(text)} is not a row number")
    return int(number)


def _headed_column(lines: list[str], known: set[str]) -> list[str] | None:
    """The items of a table, such as a schedule, that has a column for them."""
    for separator in ",;\t":
        headings = [name_key(text).strip(':"') for text in lines[0].split(separator)]
        for heading in _HEADINGS:
            if heading in headings and heading not in known:
                at, body = headings.index(heading), "\n".join(lines[1:])
                separator = separator if len(headings) > 1 else "\t"  # a name may hold a comma
                return ["".join(row.fields[at : at + 1]) for row in read_records(body, separator)]
    return None


def _split(line: str, known: set[str]) -> list[str]:
    """A name may hold any separator, so the first reading that gives only known items wins."""
    bare = line.partition("#")[0].strip().strip("[]()")
    readings = [
        [line],
        _ARROW.split(line),
        *([f for record in read_records(line, s) for f in record.filled] for s in ";\t, "),
        [item.strip("'\" ") for item in re.split("[,;]", bare)],
        re.split(r"[\s,;]+", _ARROW.sub(" ", bare)),
    ]
    readings = [[item.strip() for item in items if item.strip()] for items in readings]

    def share_known(items: list[str]) -> float:
        count = sum(name_key(item) in known or bool(_ROW.fullmatch(item)) for item in items)
        return count / max(len(items), 1)

    return max(readings, key=share_known)


def _tsplib_tour(text: str) -> list[int]:
    cells = [cell for line in parse_tsplib(text).section("TOUR") for cell in line.cells()]
    nodes = [parse_whole(cell, "a node") for cell in cells]
    return [node - 1 for node in (nodes[: nodes.index(-1)] if -1 in nodes else nodes)]


def _json_documents(text: str) -> list[object]:
    """One document, or one on each line; none if the text is something else."""
    if not text.lstrip().startswith(("{", "[")):
        return []
    for parts in ([text], [line for line in text.split("\n") if line.strip()]):
        try:
            return [json.loads(part) for part in parts]
        except (ValueError, RecursionError):
            continue
    if text.lstrip().startswith("{"):
        raise InputError("this starts like JSON, but is not valid JSON")
    return []


def _from_json(documents: list[object], names: Names, instance_file: str | None) -> Claim:
    if len(documents) > 1:
        documents = _answers_to(instance_file or "", documents)
    if len(documents) != 1:
        raise InputError(f"this holds {len(documents)} answers for the instance, not one")
    answer = documents[0] if isinstance(documents[0], dict) else {"solution": documents[0]}
    solution, objective = answer.get("solution"), answer.get("objective", "")
    if not isinstance(solution, list):
        raise InputError('there is no list under "solution"')
    stated = None if isinstance(objective, bool) else objective
    if isinstance(stated, int | float) and abs(stated) <= sys.float_info.max:
        return Claim(rows_of(solution, names), stated)
    return Claim(rows_of(solution, names))


def _answers_to(instance_file: str, documents: list[object]) -> list[object]:
    answers = [answer for answer in documents if isinstance(answer, dict)]
    instance_file = without_secrets(instance_file)
    same_path: list[object] = [answer for answer in answers if answer.get("file") == instance_file]
    name = Path(instance_file).name
    return same_path or [answer for answer in answers if Path(str(answer.get("file"))).name == name]
