"""The keywords and sections of a TSPLIB file."""

import re
from dataclasses import dataclass, field

from hcp.errors import InputError
from hcp.files.lines import Line, content_lines
from hcp.files.numbers import Cell

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*(?:[:=]\s*|\s|$)(.*)")
_NUMBER_WORDS = ("INF", "INFINITY", "NAN")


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
        if keyword in file.values and keyword != "COMMENT" and file.values[keyword].text != value:
            raise line.error(f"{keyword} appears twice")
        file.values[keyword] = Cell(value, line.place)
        if keyword.endswith("_SECTION"):
            section = file.sections.setdefault(keyword.removesuffix("_SECTION"), [])
            section.extend([Line(line.number, value)] if value else [])
    return file
