"""Numbers and names as a reader should see them."""

import math
import re

NOTHING = "–"
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")


def one_line(text: str) -> str:
    """Without the characters that move a terminal's cursor or break a table's row."""
    return _CONTROL.sub(" ", text)


def named(name: str) -> str:
    """In quotes, if it could be taken for part of the sentence around it."""
    return f"“{name}”" if " " in name or "," in name else name


def rounded(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, but never cutting into the whole part."""
    if math.isnan(value):
        return NOTHING
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def rounded_down(value: float) -> str:
    """To two significant digits, so that "at least" stays true."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return rounded(math.floor(value / step + 1e-6) * step, 2)


def exact(value: float) -> str:
    return f"{value:.0f}" if value == round(value) else f"{value:.12g}"


def count(value: float) -> str:
    """Counts are means over seeds, so they need not be whole."""
    if math.isnan(value):
        return NOTHING
    return f"{value:,.0f}" if abs(value - round(value)) < 1e-6 else f"{value:,.1f}"


def counted(value: float, noun: str) -> str:
    return f"{count(value)} {noun}{'' if value == 1 else 's'}"


def percent(share: float) -> str:
    if math.isnan(share):
        return NOTHING
    if 0 < share < 5e-6:
        return "<0.001%"
    places = 0 if share == 0 else 3 if share < 0.995e-4 else 2 if share < 0.09995 else 1
    return f"{100 * share:,.{places}f}%"


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return NOTHING
    if seconds < 1e-5:
        return "0 ms"
    for unit, length, below in (("ms", 1e-3, 0.9995), ("s", 1, 120), ("min", 60, 3600)):
        if seconds < below:
            return f"{_trimmed(seconds / length)} {unit}"
    return f"{_trimmed(seconds / 3600)} h"


def large(value: float) -> str:
    for suffix, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= 0.9995 * size:
            return _trimmed(value / size) + suffix
    return NOTHING if math.isnan(value) else f"{value:.0f}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def listed(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def _trimmed(value: float) -> str:
    text = rounded(value, 2 if value < 1 else 3)
    return text.rstrip("0").rstrip(".") if "." in text else text
