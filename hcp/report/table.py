"""A table, once, for the page and for every export."""

import math
from dataclasses import dataclass, field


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
