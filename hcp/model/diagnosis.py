"""Numba's report on code that it cannot compile runs to pages. This finds its cause and line."""

import ast
import linecache
import os
import re
import sys
from pathlib import Path

from hcp.model.loading.source import MODULE_PREFIX

Place = tuple[str, int]

_LONGEST_CAUSE = 200
_NOT_THE_USERS = re.compile(r"[/\\](numba|hcp[/\\]model)[/\\]")
_PLACES = re.compile(r'File "([^"]+)", line (\d+)|\b(?:at|Raised from) (\S.*?\.py) \((\d+)\)')
_MISSING_NAME = re.compile(r"name '(\w+)' is not defined|has no attribute '(\w+)'")
# Applied in order. The first ones strip Numba's spelling of types.
_REWORDINGS = (
    (r"\b(State|View|Sets?)<[^>]*>", r"\1"),
    (r"Literal\[(\w+)\]\([^)]*\)", r"\1"),
    (r"^(Numba\w*|Typing|Name)Error: | for '\$.*| Raised from .*", ""),
    (r"Unknown attribute '(\w+)' of type View", r"the data or tables have no field '\1'"),
    (r"Unknown attribute '(\w+)' of type State", r"State has no field '\1'"),
    (
        r"Unknown attribute '(\w+)' of type Sets",
        r"an hcp.Sets has an index, len and union, but no \1",
    ),
    (r"Unknown attribute '(\w+)' of type Set\b", r"an hcp.Set has no \1; it has | & - ^ and <="),
    (r"Numba has no sum\(Set\)", "a set is summed as members.sum(values)"),
    (r"Numba has no (\w+)\(Set\b.*", r"an hcp.Set has no \1; it has | & - ^ and <="),
    (r"Numba has no \w*setitem\(Sets.*", "the sets of the data and the tables are read-only"),
    (r".*getiter with parameters \(Sets\)", "loop over range(len(sets)) in place of an hcp.Sets"),
    (r"All arguments must be Sets, got .*\bSet\b.*", "a set compares only with another set"),
    (
        r"Unsupported array index type Set\b.*",
        "a set is no index; loop, or use members.sum(values)",
    ),
    (r"non-precise type pyobject", "it takes numbers, arrays and tuples, but no sets or objects"),
    (r"Cannot resolve setattr: \(State\)\.(\w+) = (.*)", r"State has no \2 field '\1'"),
    (r"The use of a reflected.* variable '(\w+)' in globals.*", r"make \1 a tuple or an array"),
    (r"Cannot modify readonly array.*", "this array is read-only"),
    (r"failed to unpack View", "read the fields of data and tables by attribute"),
    (
        r"Untyped global name '(\w+)'.*",
        r"compiled code cannot use \1, only numbers, arrays, tuples and plain functions",
    ),
    (r"The use of yield in a closure.*", "write a loop in place of a generator expression"),
    (r"Use of unsupported opcode \(IMPORT.*", "move the import to the top of the file"),
    (r"Cannot unify (.*) and (.*)", r"a value must have one type, not \1 or \2"),
    (r"Cannot bind .* to signature '(.*)' due to \"TypeError: (.*)\"\.", r"\2 for \1"),
)


def diagnose(error: Exception, fallback: Place) -> tuple[str, int, str]:
    """The innermost file and line that are the user's, or else `fallback`; and the cause."""
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    cause = _innermost_cause(report)
    place = _named_place(report, fallback) or _place_of_missing_name(cause, fallback) or fallback
    for pattern, plain in _REWORDINGS:
        cause = re.sub(pattern, plain, cause)
    return *place, cause[:_LONGEST_CAUSE]


def _innermost_cause(report: str) -> str:
    """A call that does not type is followed by the error of each implementation tried."""
    lines = [" ".join(line.split()) for line in report.splitlines()]
    lines = [line for line in lines if line and "Failed in nopython mode" not in line] or ["?"]
    while lines[0].startswith("No implementation of"):
        for number, line in enumerate(lines):
            if line.endswith("raised a specific error:"):
                lines = lines[number + 1 :]
                break
            if line.startswith("During:"):
                return f"Numba has no {lines[1].removeprefix('>>> ')}"
        else:
            break
    return " ".join(lines[:2]) if lines[0].endswith(":") else lines[0]


def _named_place(report: str, fallback: Place) -> Place | None:
    for match in _PLACES.finditer(report):
        file, line = os.path.abspath(match[1] or match[3]), int(match[2] or match[4])
        if not _NOT_THE_USERS.search(file) and file.endswith(".py"):
            spelled = {os.path.abspath(known): known for known in _files_beside(fallback[0])}
            return spelled.get(file, file), line
    return None


def _place_of_missing_name(cause: str, fallback: Place) -> Place | None:
    """Numba gives no line for these."""
    if match := _MISSING_NAME.search(cause):
        for file in _files_beside(fallback[0]):
            lines = [
                node.lineno
                for node in ast.walk(ast.parse("".join(linecache.getlines(file))))
                if (isinstance(node, ast.Name) and node.id == match[1])
                or (isinstance(node, ast.Attribute) and node.attr == match[2])
            ]
            if lines:
                return file, min(lines, key=lambda line: (line < fallback[1], line))
    return None


def _files_beside(file: str) -> list[str]:
    """The file, then those of the same folder that models have loaded, as the user spelt them."""
    modules = [module for name, module in sys.modules.items() if name.startswith(MODULE_PREFIX)]
    loaded = [str(module.__file__) for module in reversed(modules)]
    return [file, *(other for other in loaded if Path(other).parent == Path(file).parent)]
