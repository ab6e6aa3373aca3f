"""The marks that a model's `picture` is made of."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, SupportsFloat, TypedDict

Place = SupportsFloat | str  # a height, or the name of a row

_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")  # in XML


class Mark(NamedTuple):
    kind: str
    x: float
    y: float | str
    extra: float  # where a bar ends, or which path a corner is on
    label: str
    group: int


class StoredPanel(TypedDict):
    """A panel as JSON. In the view `rows`, a mark's y is an index into `rows`."""

    title: str
    view: str  # map, plane or rows
    x: str
    y: str
    clock: bool
    rows: list[str]
    groups: list[str]
    box: list[float]  # the least and greatest x, then y
    marks: list[Mark]


class Panel:
    """One titled chart in the picture of a solution. `x` and `y` are the titles of its axes.

    `to_scale` makes it a map: both directions have one scale, and there are no axes. With `clock`,
    x is in minutes since midnight and is shown as hh:mm. Marks of one `group` share a colour.
    """

    def __init__(
        self, title: str, *, x: str = "", y: str = "", to_scale: bool = False, clock: bool = False
    ) -> None:
        self._title, self._x, self._y = _text(title), _text(x), _text(y)
        self._to_scale, self._clock = bool(to_scale), bool(clock)
        self._marks: list[Mark] = []
        self._groups: dict[str, int] = {}
        self._ends: dict[float | str, float] = {}  # of each row's latest bar

    def point(
        self, x: SupportsFloat, y: Place, *, label: object = "", group: object = ""
    ) -> "Panel":
        """A dot. If `y` is text, it names a row."""
        return self._add("point", x, y, 0, label, group)

    def path(self, corners: Iterable[Iterable[Place]], *, group: object = "") -> "Panel":
        """A line through pairs of x and y. To close it, give the first pair again at the end."""
        number = len(self._marks)
        for x, y in corners:
            self._add("path", x, y, number, "", group)
        return self

    def bar(
        self,
        row: Place,
        length: SupportsFloat,
        *,
        start: SupportsFloat | None = None,
        label: object = "",
        group: object = "",
    ) -> "Panel":
        """A horizontal bar from `start`, or from the row's last bar. It may be endless."""
        place = _place(row)
        left = self._ends.get(place, 0.0) if start is None else _number(start)
        self._ends[place] = end = left + (math.inf if length == math.inf else _number(length))
        return self._add("bar", left, place, end, label, group)

    def rule(self, x: SupportsFloat, *, label: object = "") -> "Panel":
        """A vertical line, for a capacity or a deadline."""
        self._marks.append(Mark("rule", _number(x), 0, 0, _text(label), 0))
        return self

    def _add(
        self, kind: str, x: Place, y: Place, extra: float, label: object, group: object
    ) -> "Panel":
        if self._to_scale and (kind == "bar" or isinstance(y, str)):
            raise ValueError("a panel that is to scale has no rows, so no bars and no text for y")
        index = self._groups.setdefault(_text(group), len(self._groups))
        self._marks.append(Mark(kind, _number(x), _place(y), extra, _text(label), index))
        return self


def stored(panel: Panel) -> StoredPanel:
    marks, rows, groups = panel._marks, [], list(panel._groups)
    if blank := panel._groups.get(""):  # marks without a group come first, and have no legend
        groups.insert(0, groups.pop(blank))
        marks = [
            m._replace(group=0 if m.group == blank else m.group + (m.group < blank)) for m in marks
        ]
    if any(mark.kind == "bar" or isinstance(mark.y, str) for mark in marks):
        rows = list(dict.fromkeys(mark.y for mark in marks if mark.kind != "rule"))
        if not any(isinstance(row, str) for row in rows):
            rows.sort()
        numbers, edge = {row: number for number, row in enumerate(rows)}, _edge(marks)
        marks = [
            Mark(kind, x, numbers.get(y, 0), _number(edge if end == math.inf else end), text, group)
            for kind, x, y, end, text, group in marks
        ]
    return {
        "title": panel._title,
        "view": "rows" if rows else "map" if panel._to_scale else "plane",
        "x": panel._x,
        "y": panel._y,
        "clock": panel._clock,
        "rows": [str(row) for row in rows],
        "groups": groups,
        "box": [*_ends(_across(marks)), *_ends([m.y for m in marks if m.kind != "rule"])],
        "marks": marks,
    }


def _edge(marks: list[Mark]) -> float:
    """Where endless bars are cut off: a little past everything else."""
    least, most = _ends([x for x in _across(marks) if x < math.inf])
    return most + (0.05 * (most - least) or 1)


def _across(marks: list[Mark]) -> list[float]:
    return [mark.x for mark in marks] + [mark.extra for mark in marks if mark.kind == "bar"]


def _ends(values: Sequence[float | str]) -> tuple[float, float]:
    return float(min(values, default=0)), float(max(values, default=0))


def _number(value: Place) -> float:
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"a mark needs a finite number, not {value}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else float(f"{number:.12g}")


def _place(value: Place) -> float | str:
    return _text(value) if isinstance(value, str) else _number(value)


def _text(value: object) -> str:
    text = "" if value is None else str(value)
    return text if text.isprintable() else _UNWRITABLE.sub(" ", text)
