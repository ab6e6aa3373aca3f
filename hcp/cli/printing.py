"""Answers and progress, as `hcp solve` prints them."""

import json
import math
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from hcp.files.messages import counted, printable

if TYPE_CHECKING:
    from hcp.model.definition import Model
    from hcp.search.result import Progress, Result
    from hcp.search.session import Callback

_STOPPED_BY = {
    "time_limit": "stopped at the time limit",
    "node_limit": "stopped at the node limit",
    "memory_limit": "stopped at the memory limit",
    "search_limit": "the search was not complete",
    "interrupted": "interrupted",
}
_ERASE_LINE = "\r\x1b[K"
_NUMBER = re.compile(r"-?[0-9][0-9.:]*")


def whole(number: float | None) -> float | None:
    """A whole number as an integer. JSON has no infinity, and an infinite bound says nothing."""
    if number is None or not math.isfinite(number):
        return None
    return int(number) if number == int(number) and abs(number) < 2**63 else float(number)


def print_json(file: str, result: "Result") -> None:
    numbers = {"objective": whole(result.objective), "bound": whole(result.bound)}
    print(json.dumps({"file": file} | result.as_dict() | numbers), flush=True)


def print_answer(file: str, model: "Model", instance: object, result: "Result") -> None:
    parts = [result.status, *_standing(result)]
    if result.status in ("feasible", "unknown") and result.stop_reason in _STOPPED_BY:
        parts.append(_STOPPED_BY[result.stop_reason])
    print(printable(f"{file}: {', '.join(parts)} ({_effort(result)})"), flush=True)
    if result.work.keys() - {"search", "outside"}:
        print(_sharing(result))
    if result.solution is not None:
        print_solution(model, instance, result.solution)


def _sharing(result: "Result") -> str:
    total = sum(result.work.values())
    shares = ", ".join(f"{part} {work / total:.0%}" for part, work in result.work.items())
    return f"work: {shares}" + (f"; found by {result.found_by}" if result.found_by else "")


def print_solution(model: "Model", instance: object, solution: Sequence[int]) -> None:
    if rows := model.describe(instance, solution):
        print("\n".join(_table(rows)))
    print("solution:", *solution, flush=True)


@contextmanager
def live_progress() -> Iterator["Callback | None"]:
    """A callback that keeps one line up to date on a terminal, or None elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return

    def show(progress: "Progress") -> None:
        line = f"{', '.join(_standing(progress)) or 'searching'} ({_effort(progress)})"
        # A line that wraps could not be erased.
        width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
        print(_ERASE_LINE + line[:width], end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(_ERASE_LINE, end="", file=sys.stderr, flush=True)


def _standing(state: "Result | Progress") -> list[str]:
    """The objective, bound and gap of a result, or of a search under way."""
    objective, bound = whole(state.objective), whole(state.bound)
    parts = [] if objective is None else [f"objective {_short(objective)}"]
    if bound is not None and bound != objective:
        parts.append(f"bound {_short(bound)}")
    if objective is not None:
        gap = None if bound is None else state.gap
        parts.append("gap unknown" if gap is None else f"gap {100 * gap:.3g}%")
    return parts


def _effort(state: "Result | Progress") -> str:
    return f"{counted(state.nodes, 'node')}, {state.seconds:.2f} s"


def _short(number: float) -> str:
    return str(number) if isinstance(number, int) else f"{number:.15g}"


def _table(rows: Sequence[Mapping[str, object]]) -> Iterator[str]:
    from rich.cells import cell_len

    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    columns = []
    for heading in headings:
        texts = [printable(str(text)) for text in (heading, *(r.get(heading, "") for r in rows))]
        width = max(map(cell_len, texts))
        gaps = [" " * (width - cell_len(text)) for text in texts]
        numeric = _NUMBER.fullmatch(texts[1])
        columns.append([g + t if numeric else t + g for g, t in zip(gaps, texts, strict=True)])
    return ("  ".join(("", *line)).rstrip() for line in zip(*columns, strict=True))
