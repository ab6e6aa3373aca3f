"""A table, once, for the page and for every export."""

import math
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Column:
    title: str
    group: str = ""
    is_text: bool = False
    unit: str = ""  # of the unrounded values, which CSV gives
    has_interval: bool = False


@dataclass(frozen=True)
class Cell:
    text: str = ""
    value: float = math.nan
    interval: tuple[float, float] = (math.nan, math.nan)
    aside: str = ""  # in small print: the interval, or what the figure covers
    best: bool = False


@dataclass(frozen=True)
class Row:
    cells: list[Cell]
    published: bool = False


@dataclass(frozen=True)
class Block:
    """Rows under one heading, which exports turn into a first column."""

    rows: list[Row]
    heading: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    columns: list[Column]
    blocks: list[Block]
    notes: list[str] = field(default_factory=list)
    block_title: str = ""
    panels: list[list[int]] = field(default_factory=list)  # columns to print together, if not all

    def in_panels(self) -> list["Table"]:
        """A wide table as several narrow ones, each without the rows that have no figure in it."""
        return [self._panel(columns) for columns in self.panels] or [self]

    def _panel(self, columns: list[int]) -> "Table":
        figures = [index for index in columns if not self.columns[index].is_text]

        def cut(block: Block) -> Block:
            filled = (row for row in block.rows if any(row.cells[index].text for index in figures))
            rows = [replace(row, cells=[row.cells[index] for index in columns]) for row in filled]
            return replace(block, rows=rows)

        kept = [self.columns[index] for index in columns]
        return replace(self, columns=kept, blocks=list(map(cut, self.blocks)), panels=[])

    @property
    def size(self) -> int:
        return len(self.columns) * sum(len(block.rows) for block in self.blocks)

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each heading over several columns, with its span; none where no column has one."""
        spans: list[tuple[str, int]] = []
        for column in self.columns:
            if spans and spans[-1][0] == column.group:
                spans[-1] = (column.group, spans[-1][1] + 1)
            else:
                spans.append((column.group, 1))
        return spans if any(group for group, _ in spans) else []
