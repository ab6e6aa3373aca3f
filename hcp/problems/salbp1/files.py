"""Scholl's tagged format, often ending in .alb. Its tasks count from 1."""

import re
from pathlib import Path

import numpy as np

from hcp.errors import InputError
from hcp.files.lines import Line, content_lines
from hcp.files.messages import counted, listed, naming, quoted
from hcp.files.numbers import Cell, parse_whole
from hcp.files.stream import LARGEST
from hcp.files.text import decode, read_bytes
from hcp.problems.precedences import cycle_in
from hcp.problems.salbp1.instance import MOST_TASKS, Instance, matrix_of

_COUNT, _CYCLE, _TIMES = "number of tasks", "cycle time", "task times"
_PRECEDENCES = "precedence relations"
_IGNORED = ("order strength", "end")
_TAG = re.compile(r'[\s",;|]*<([^<>]*)>(.*)')
_SEPARATORS = str.maketrans('",;|', "    ")
_THOUSANDS = re.compile(r'((?:[0-9]+[\s;]+|"?[0-9]+"?,")?"?[1-9][0-9]{0,2})((?:,[0-9]{3})+)[";]*')


def read(path: Path) -> Instance:
    with naming(path):
        sections = _sections(decode(read_bytes(path)).content)
        count = _single(sections, _COUNT, MOST_TASKS)
        cycle = _single(sections, _CYCLE, LARGEST)
        time = _times(sections[_TIMES], count)
        lines = sections.get(_PRECEDENCES, [])[1:]
        pairs = [_row(line, ("a task", 1, count), ("a task", 1, count)) for line in lines]
        instance = Instance(time, cycle, np.array(pairs, np.int64).reshape(-1, 2) - 1)
        if any(first >= second for first, second in pairs):
            _refuse_cycle(instance, lines, pairs)
        return instance


def write(instance: Instance) -> str:
    sections: dict[str, list[int] | list[str]] = {
        _COUNT: [len(instance.time)],
        _CYCLE: [instance.cycle],
        _TIMES: [f"{task} {time}" for task, time in enumerate(instance.time, start=1)],
        _PRECEDENCES: [f"{first + 1},{second + 1}" for first, second in instance.precedences],
        "end": [],
    }
    return "\n".join(
        "".join(f"{line}\n" for line in (f"<{tag}>", *lines)) for tag, lines in sections.items()
    )


def _sections(text: str) -> dict[str, list[Line]]:
    """The lines under each tag, after the tag's own. What precedes the first tag is a title."""
    sections: dict[str, list[Line]] = {}
    lines: list[Line] = []
    for line in content_lines(text):
        if found := _TAG.fullmatch(line.text):
            tag = " ".join(found[1].lower().split())
            if tag in sections:
                raise line.error(f"<{tag}> is given twice, but a file holds one instance")
            if tag not in (_COUNT, _CYCLE, _TIMES, _PRECEDENCES, *_IGNORED):
                raise line.error(f"simple line balancing has no section {quoted(f'<{tag}>')}")
            lines = sections[tag] = [line]
            if found[2].translate(_SEPARATORS).strip():
                lines.append(Line(line.number, found[2].strip()))
        else:
            lines.append(line)
    for tag in (_COUNT, _CYCLE, _TIMES):
        if tag not in sections:
            raise InputError(f"there is no section <{tag}>")
    if _PRECEDENCES not in sections and "end" not in sections:
        raise lines[-1].error(f"the file ends without <{_PRECEDENCES}> or <end>")
    return sections


def _single(sections: dict[str, list[Line]], tag: str, most: int) -> int:
    heading, *lines = sections[tag]
    if len(lines) != 1:
        raise (lines[1] if lines else heading).error(f"<{tag}> takes one number")
    return _row(_ungrouped(lines[0], 1), (f"the {tag}", 1, most))[0]


def _times(section: list[Line], count: int) -> np.ndarray:
    times: dict[int, int] = {}
    for line in section[1:]:
        task, time = _row(_ungrouped(line, 2), ("a task", 1, count), ("its time", 0, LARGEST))
        if task in times:
            raise line.error(f"task {task} is given a second time")
        times[task] = time
    if missing := [str(task) for task in range(1, count + 1) if task not in times]:
        raise section[-1].error(f"<{_TIMES}> ends without task {listed(missing)}")
    return np.array([times[task] for task in range(1, count + 1)], np.int64)


def _ungrouped(line: Line, width: int) -> Line:
    """Commas mark thousands where they would otherwise give a line too many numbers."""
    if "," not in line.text or len(line.text.translate(_SEPARATORS).split()) <= width:
        return line
    found = _THOUSANDS.fullmatch(line.text)
    return Line(line.number, found[1] + found[2].replace(",", "")) if found else line


def _row(line: Line, *columns: tuple[str, int, int]) -> list[int]:
    """Each column has a name, a least value and a largest."""
    fields, numbers = line.text.translate(_SEPARATORS).split(), []
    if len(fields) != len(columns):
        wanted = " and ".join(what for what, _, _ in columns)
        raise line.error(f"expected {wanted}, but found {counted(len(fields), 'field')}")
    for field, (what, least, most) in zip(fields, columns, strict=True):
        is_plain = field.isdecimal() and len(field) < 18
        numbers.append(int(field) if is_plain else parse_whole(Cell(field, line.place), what))
        if not least <= numbers[-1] <= most:
            raise line.error(f"{what} must be {least:,} to {most:,}, not {quoted(field)}")
    return numbers


def _refuse_cycle(instance: Instance, lines: list[Line], pairs: list[list[int]]) -> None:
    if tasks := [task + 1 for task in cycle_in(matrix_of(instance))]:
        last = max(pairs.index(tasks[at : at + 2]) for at in range(len(tasks) - 1))
        members = listed(map(str, tasks))
        raise lines[last].error(f"the precedences form a cycle, each before the next: {members}")
