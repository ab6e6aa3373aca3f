"""How wide text is in LaTeX's usual font, and which columns of a table fit side by side.

Widths are in em, and err on the wide side, so that a table needs no package to scale it.
"""

import textwrap
from functools import cache
from itertools import groupby

from hcp.report.tables.table import Cell, Column, Table
from hcp.report.wording import one_line

PAGE = 38.5  # an article's text at 10, 11 or 12 pt, in the em of its \footnotesize
PADDING = 0.4  # on each side of a column
BOLD, ASIDE = 1.17, 0.95  # factors; the first also covers italics
WIDEST_TEXT, WIDEST_FIGURE, WIDEST_WORD = 24.0, 12.0, 12.0
_WIDTHS = {
    character: width
    for characters, width in (
        ("ijl.,:;'", 0.31),
        (" fI-", 0.37),
        ("rts()[]!", 0.4),
        ("0123456789acegoz–/*{}$?", 0.5),
        ("bdhknpquvxyJS_", 0.56),
        ("wABCDEFGHKLNOPQRTUVXYZ<>=+&@≥", 0.79),
        ("m%#", 0.84),
    )
    for character in characters
}
_ANY_OTHER = 1.03


@cache
def text_width(text: str) -> float:
    return sum(_WIDTHS.get(character, _ANY_OTHER) for character in text)


def wrapped(text: str, room: float) -> list[str]:
    """Lines that fit. A word is broken only if it is wider than `room`."""
    text = one_line(text).strip()
    if text_width(text) <= room + 1e-6:
        return [text] * bool(text)
    lines = [""]
    for word in text.split():
        if text_width(joined := f"{lines[-1]} {word}".strip()) <= room + 1e-6:
            lines[-1] = joined
        else:
            lines += _broken(word, room)
    return list(filter(None, lines))


def _broken(word: str, room: float) -> list[str]:
    for length in range(min(len(word), int(room / min(_WIDTHS.values())) + 1), 1, -1):
        parts = textwrap.wrap(word, length)
        if max(map(text_width, parts)) <= room + 1e-6:
            return parts
    return list(word)


def weight(cell: Cell, is_published: bool) -> float:
    return BOLD if cell.best or is_published else 1.0


def fitted(table: Table) -> list[tuple[Table, list[float]]]:
    """Panels that fit the page, each with the room for the text of its columns."""
    rooms = [_room(table, index) for index in range(len(table.columns))]
    count = next((n for n, column in enumerate(table.columns) if column.is_figure), len(rooms))
    keys, others = list(range(count)), range(count, len(rooms))
    for index in others:
        rooms[index] = min(rooms[index], PAGE / 2)

    def width(indices: list[int]) -> float:
        groups = groupby(indices, lambda index: table.columns[index].group)
        spans = [(title, span([rooms[index] for index in group])) for title, group in groups]
        return sum(max(room, longest_word(title)) + 2 * PADDING for title, room in spans)

    while width(keys) > (0.4 * PAGE if others else PAGE):
        rooms[max(keys, key=rooms.__getitem__)] -= 0.25
    panels = [keys.copy()]
    for _, grouped in groupby(others, lambda index: table.columns[index].group):
        group = list(grouped)
        for unit in [group] if width(keys + group) <= PAGE else [[index] for index in group]:
            if width(panels[-1] + unit) > PAGE:
                panels.append(keys.copy())
            panels[-1] += unit
    return [(table.panel(panel), [rooms[index] for index in panel]) for panel in panels]


def span(rooms: list[float]) -> float:
    return sum(rooms) + 2 * PADDING * (len(rooms) - 1)


def longest_word(text: str) -> float:
    return min(WIDEST_WORD, max(map(text_width, one_line(text).split()), default=0))


def _room(table: Table, index: int) -> float:
    """Titles are broken at their spaces before they widen a column."""
    column: Column = table.columns[index]
    widths = [longest_word(column.title), ASIDE * text_width(column.aside), 1.5]
    for row in (row for block in table.blocks for row in block.rows):
        cell = row.cells[index]
        widths += [
            weight(cell, row.published) * text_width(one_line(cell.text)),
            ASIDE * text_width(one_line(cell.aside)),
        ]
    return min(max(widths), WIDEST_TEXT if column.is_text else WIDEST_FIGURE)
