"""The keywords and sections of a TSPLIB file."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from hcp.errors import InputError
from hcp.files.lines import Line, content_lines, decimal_mark_of
from hcp.files.messages import listed, quoted
from hcp.files.numbers import Cell, DecimalMark, parse_whole

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*(?:[:=]\s*|\s|$)(.*)")
_NUMBER_WORDS = ("INF", "INFINITY", "NAN", "NULL", "NONE", "NA")
_HEAD_SEARCHED = 20_000  # characters
_SIGN = re.compile(r"^[^\w\n]*([A-Z_]+_SECTION|EDGE_WEIGHT_TYPE)\b", re.IGNORECASE | re.MULTILINE)


@dataclass
class Tsplib:
    values: dict[str, Cell] = field(default_factory=dict)  # a section's own line is here too
    sections: dict[str, list[Line]] = field(default_factory=dict)  # without `_SECTION`

    def value(self, keyword: str) -> Cell:
        if keyword not in self.values:
            raise InputError(f"{keyword} is missing")
        return self.values[keyword]

    def section(self, name: str) -> list[Line]:
        self.value(f"{name}_SECTION")
        return self.sections[name]

    def choice(self, keyword: str, choices: Collection[str], default: str | None = None) -> str:
        """A remark may follow the value, as in `TYPE : TSP (Smith)`."""
        if default and keyword not in self.values:
            return default
        cell = self.value(keyword)
        chosen = cell.text.upper().partition("(")[0].strip()
        if chosen not in choices:
            raise cell.error(f"{keyword} must be {' or '.join(choices)}, not {quoted(cell.text)}")
        return chosen

    def decimal_mark(self) -> DecimalMark | None:
        return decimal_mark_of(line for lines in self.sections.values() for line in lines)

    def by_node(self, section: str, count: int, width: int) -> list[list[Cell]]:
        """The values of a section whose lines each start with a node, in the order of the nodes."""
        values: dict[int, list[Cell]] = {}
        for line in self.section(section):
            if line.text == "-1":
                break
            number, *cells = line.cells()
            if len(cells) != width:
                raise line.error(
                    f"expected {width + 1} numbers in {section}_SECTION: node, then values"
                )
            if values.setdefault(parse_node(number, count), cells) is not cells:
                raise line.error(f"node {number.text} appears twice in {section}_SECTION")
        if missing := [str(row + 1) for row in range(count) if row not in values]:
            raise self.value(f"{section}_SECTION").error(
                f"this section lacks node {listed(missing)}"
            )
        return [values[row] for row in range(count)]

    def depot(self, count: int) -> int:
        """Its row, counted from 0."""
        lines = self.sections.get("DEPOT", [])
        depots = [cell for line in lines for cell in line.cells() if cell.text != "-1"]
        if len(depots) > 1:
            raise depots[1].error("a tour has one depot, and this is a second")
        cell = depots[0] if depots else self.values.get("DEPOT")
        return parse_node(cell, count) if cell else 0

    def refuse_sections(self, names: Collection[str]) -> None:
        """Leaving out a section that restricts the tours would give a wrong answer."""
        for name in names:
            if any(line.text != "-1" for line in self.sections.get(name, ())):
                raise self.value(f"{name}_SECTION").error(
                    f"hcp cannot honour {name}_SECTION; take it out to solve without it"
                )


def is_tsplib(text: str) -> bool:
    return _SIGN.search(text, endpos=_HEAD_SEARCHED) is not None


def parse_node(cell: Cell, count: int) -> int:
    """Its row: nodes count from 1, and rows from 0."""
    node = parse_whole(cell, "a node")
    if not 1 <= node <= count:
        raise cell.error(f"there is no node {cell.text}: the nodes are 1 to {count}")
    return node - 1


def parse_tsplib(text: str) -> Tsplib:
    file = Tsplib()
    section: list[Line] | None = None
    for line in content_lines(text):
        match = _KEYWORD.fullmatch(line.text)
        if not match or match[1].upper() in _NUMBER_WORDS:
            if section is not None:
                section.append(line)
            continue
        keyword, value = match[1].upper(), match[2].strip()
        if keyword == "EOF":
            break
        if keyword == "FIXED_EDGES":  # as some published files head that section
            keyword += "_SECTION"
        if keyword in file.values and keyword != "COMMENT" and file.values[keyword].text != value:
            raise line.error(f"{keyword} appears twice")
        file.values[keyword] = Cell(value, line.place)
        if keyword.endswith("_SECTION"):
            section = file.sections.setdefault(keyword.removesuffix("_SECTION"), [])
            section.extend([Line(line.number, value)] if value else [])
    return file
