"""Lists of seeds, as in `1-100` or `1,5,10-12`."""

import re

from hcp.errors import InputError
from hcp.files.messages import quoted

MOST_SEEDS = 1_000_000
_RANGE = re.compile(r"([0-9]{1,18})(?:\s*(?:-|–|\.\.)\s*([0-9]{1,18}))?")


def parse_seeds(text: str) -> list[int]:
    """The seeds in the order given, each once. A range includes both its ends."""
    ranges = [_parse_range(part.strip()) for part in text.split(",")]
    if sum(map(len, ranges)) > MOST_SEEDS:
        raise InputError(f"seeds: {quoted(text)} is more than the limit of {MOST_SEEDS:,} seeds")
    return list(dict.fromkeys(seed for seeds in ranges for seed in seeds))


def _parse_range(text: str) -> range:
    match = _RANGE.fullmatch(text)
    if not match:
        raise InputError(f"seeds: expected a number or a range such as 1-100, not {quoted(text)}")
    first, last = int(match[1]), int(match[2] or match[1])
    if last < first:
        raise InputError(f"seeds: the range {quoted(text)} ends before it starts")
    return range(first, last + 1)
