"""What the clock alone can change. A lead counts only if it would survive a slower run.

A figure named `sure_...` is what a run would have reached if all its times had been `slowed`.
"""

from typing import TypeVar

import numpy as np
import pandas as pd

FACTOR = 1.1
DELAY = 0.02  # seconds
IN_WORDS = f"{FACTOR - 1:.0%} and {1000 * DELAY:.0f} ms"

_Seconds = TypeVar("_Seconds", float, np.ndarray, pd.Series)


def slowed(seconds: _Seconds, factor: float = FACTOR) -> _Seconds:
    return factor * seconds + DELAY
