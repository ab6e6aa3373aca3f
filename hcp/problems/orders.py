"""What the checkers of orders share."""

from collections.abc import Sequence

import numpy as np

from hcp.errors import Violation
from hcp.files.messages import listed


def check_order(order: Sequence[int], count: int, noun: str) -> None:
    """Raise Violation unless each of the items 0 to `count - 1` appears once."""
    missing = set(range(count))
    for item in order:
        if not 0 <= item < count:
            raise Violation(f"there is no {noun} {item}: they are numbered 0 to {count - 1}")
        if item not in missing:
            raise Violation(f"{noun} {item} appears twice")
        missing.remove(item)
    if missing:
        raise Violation(f"the order leaves out {noun} {listed(map(str, sorted(missing)))}")


def spans(flags: np.ndarray) -> np.ndarray:
    """Each column filled from its first flag to its last."""
    return (flags.cumsum(axis=0) > 0) & (flags[::-1].cumsum(axis=0)[::-1] > 0)
