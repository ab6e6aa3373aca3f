"""Files of bare whole numbers, taken one after another wherever their lines break."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from hcp.errors import InputError
from hcp.files.lines import Line, decimal_mark_of, number_lines
from hcp.files.messages import counted, naming, quoted
from hcp.files.numbers import Cell, parse_amount, parse_number, parse_whole, places_of
from hcp.files.text import decode, read_bytes

LARGEST = 10**9
_MOST_PLACES = 6
_PLAIN = b"0123456789 \t\n"
_QUOTED_THOUSANDS = re.compile(r'"[1-9][0-9]{0,2}(,[0-9]{3})+(\.0*)?"')
_THOUSANDS = re.compile(r"(?<![0-9,.])([1-9][0-9]{0,2}),([0-9]{3})(?![0-9,])")
_UNGROUPED = re.compile(r"[0-9]{4}|[0-9],|,[0-9]")


class NumberStream:
    """Titles and comments are passed over. Each `what` names one number, as in "a weight"."""

    def __init__(self, text: str) -> None:
        self._text, self.position = text, 0
        self._values = _plain_values(text)
        if self._values is None:
            self._values = _plain_values(" ".join(line.text for line in self._lines))
        self._count = len(self._fields if self._values is None else self._values)

    @property
    def left(self) -> int:
        return self._count - self.position

    @property
    def left_in_line(self) -> int:
        """How many numbers the line of the next one still holds, with it."""
        return int(self._ends[self._line_at(self.position)]) - self.position if self.left else 0

    def lines_hold(self, width: int, lines: int) -> bool:
        """Whether the rest of the file is just so many lines of this width."""
        if self.left != width * lines or not self.left:
            return False
        widths = np.diff(self._ends[self._line_at(self.position) :], prepend=self.position)
        return bool((widths == width).all())

    def one(self, what: str, least: int = 0, most: int = LARGEST) -> int:
        if not self.left:
            raise self.error(f"the file ends without {what}")
        return int(self.many(1, what, least, most)[0])

    def many(self, count: int, what: str, least: int = 0, most: int = LARGEST) -> np.ndarray:
        if count > self.left:
            cause = f"the file ends {counted(count - self.left, 'number')} short: {what} is missing"
            raise self.error(cause, self._count - 1)
        places = range(self.position, self.position + count)
        if self._values is None:
            values = np.array([self._parse(at, what) for at in places], np.int64)
        else:
            values = self._values[places.start : places.stop].copy()
        for offset in np.flatnonzero((values < least) | (values > most))[:1]:
            at = places[offset]
            allowed = f"{least:,} {'or' if most == least + 1 else 'to'} {most:,}"
            raise self.error(f"{what} must be {allowed}, not {quoted(self._fields[at])}", at)
        self.position = places.stop
        return values

    def rows(
        self, count: int, width: int, what: str, least: int = 0, most: int = LARGEST
    ) -> np.ndarray:
        """A matrix. Where most of its rows have a line each, a longer or shorter one is refused."""
        if self.left and width:
            first = self._line_at(self.position)
            widths = np.diff(self._ends[first : first + count], prepend=self.position)
            odd = np.flatnonzero(widths != width)
            if 0 < 2 * len(odd) < len(widths):
                cause = f"this row has {counted(widths[odd[0]], 'number')}, not {width:,}"
                raise self._lines[first + odd[0]].error(cause)
        return self.many(count * width, what, least, most).reshape(count, width)

    def decimals(self, count: int, what: str) -> tuple[np.ndarray, int]:
        """Amounts that need not be whole: as integers in units of 10**-places, and the places."""
        if self._values is not None or count > self.left:
            return self.many(count, what), 0
        positions, mark = range(self.position, self.position + count), decimal_mark_of(self._lines)
        amounts = [parse_amount(self._cell(at), what, mark) for at in positions]
        places = places_of(amounts, _MOST_PLACES)
        for at, amount in zip(positions, amounts, strict=True):
            if amount * 10**places > LARGEST or amount * 10**_MOST_PLACES % 1:
                raise self.error(f"{what} has too many digits: {quoted(self._fields[at])}", at)
        self.position = positions.stop
        return np.array([int(amount * 10**places) for amount in amounts], np.int64), places

    def skip(self, what: str) -> None:
        """Pass over a number of any kind."""
        if not self.left:
            raise self.error(f"the file ends without {what}")
        if self._values is None:
            parse_number(self._cell(self.position), what)
        self.position += 1

    def end(self, advice: str = "") -> None:
        """Refuse any numbers that have not been taken."""
        if self.left:
            cause = (
                f"the instance is complete, but the file has {counted(self.left, 'more number')}"
            )
            raise self.error(f"{cause}; {advice}" if advice else cause, self.position)

    def error(self, cause: str, position: int | None = None) -> InputError:
        """An error on the line of the number at a position, by default the last one taken."""
        if not self._count:
            return InputError("this file holds no numbers")
        at = max(self.position - 1, 0) if position is None else min(position, self._count - 1)
        return self._lines[self._line_at(at)].error(cause)

    def _parse(self, position: int, what: str) -> int:
        return parse_whole(self._cell(position), what)

    def _cell(self, position: int) -> Cell:
        return Cell(self._fields[position], self._lines[self._line_at(position)].place)

    def _line_at(self, position: int) -> int:
        return int(self._ends.searchsorted(position, side="right"))

    @cached_property
    def _lines(self) -> list[Line]:
        return number_lines(_without_thousands(self._text))

    @cached_property
    def _ends(self) -> np.ndarray:
        """The position that follows each line."""
        return np.cumsum([len(line.text.split()) for line in self._lines], dtype=np.int64)

    @cached_property
    def _fields(self) -> list[str]:
        return [field for line in self._lines for field in line.text.split()]


@contextmanager
def numbers_in(path: str | Path) -> Iterator[NumberStream]:
    """A file's numbers, all of which must be taken. Errors raised inside get the file's name."""
    with naming(path):
        numbers = NumberStream(decode(read_bytes(path)).content)
        yield numbers
        numbers.end()


def chosen_index(instance: int | None, count: int) -> int:
    """Which of a file's instances the setting `instance` picks. The setting counts from 1."""
    if instance is None and count == 1:
        return 0
    if instance is None or not 1 <= instance <= count:
        advice = "--set instance=1" + (f" to {count}" if count > 1 else "")
        raise InputError(f"this file holds {counted(count, 'instance')}: give {advice}")
    return instance - 1


def _plain_values(text: str) -> np.ndarray | None:
    """The quick way, for nothing but digits. Too many of them give the largest 64-bit number."""
    if not text.strip() or text.encode(errors="replace").translate(None, _PLAIN):
        return None
    return np.fromstring(text, np.int64, sep=" ")


def _without_thousands(text: str) -> str:
    """A comma marks thousands within quotes, or where every comma and large number agrees."""
    if "," not in text:
        return text
    text = _QUOTED_THOUSANDS.sub(lambda found: found[0].replace(",", ""), text)
    others = _THOUSANDS.sub("0", "\n".join(line.text for line in number_lines(text)))
    return text if _UNGROUPED.search(others) else _THOUSANDS.sub(r"\1\2", text)
