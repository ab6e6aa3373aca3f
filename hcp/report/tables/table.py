"""A table, once, for the page and for every export."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby

MOST_SIDE_BY_SIDE = 9


@dataclass(frozen=True)
class Column:
    title: str
    group: str = ""
    is_text: bool = False
    unit: str = ""  # of the unrounded values, which CSV gives
    has_interval: bool = False
    aside: str = ""  # in small print: what all its figures cover
    is_key: bool = False  # a number that labels its row, and is repeated in every panel
    printed: bool = True  # or else only in CSV
    csv_title: str = ""  # in place of the title
    added: bool = False  # CSV has it last, so that the columns of release 0.1 keep their places

    @property
    def is_figure(self) -> bool:
        return not (self.is_text or self.is_key)


@dataclass(frozen=True)
class Cell:
    text: str = ""
    value: float = math.nan
    interval: tuple[float, float] = (math.nan, math.nan)
    aside: str = ""  # in small print: the interval, or what the figure covers
    best: bool = False
    is_loss: bool = False  # in bold, but for the worse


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
        """What is printed: a wide table as several narrow ones."""
        return [self.panel(columns) for columns in self.panels or [list(range(len(self.columns)))]]

    def panel(self, columns: list[int]) -> "Table":
        """Some of the columns, without the rows that have no figure in them."""
        columns = [index for index in columns if self.columns[index].printed]
        figures = [index for index in columns if self.columns[index].is_figure] or columns

        def cut(block: Block) -> Block:
            filled = (row for row in block.rows if any(row.cells[index].text for index in figures))
            rows = [replace(row, cells=[row.cells[index] for index in columns]) for row in filled]
            return replace(block, rows=rows)

        blocks = [block for block in map(cut, self.blocks) if block.rows]
        kept = [self.columns[index] for index in columns]
        return replace(self, columns=kept, blocks=blocks, panels=[])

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


def side_by_side(columns: list[Column]) -> list[list[int]]:
    """Panels: all the figures in one if they are few, and otherwise each group apart."""
    keys = [n for n, column in enumerate(columns) if not column.is_figure]
    figures = [n for n, column in enumerate(columns) if column.is_figure and column.printed]
    if len(figures) <= MOST_SIDE_BY_SIDE:
        return [keys + figures]
    groups = [list(group) for _, group in groupby(figures, lambda n: columns[n].group)]
    return [
        keys + group[start : start + MOST_SIDE_BY_SIDE]
        for group in groups
        for start in range(0, len(group), MOST_SIDE_BY_SIDE)
    ]
