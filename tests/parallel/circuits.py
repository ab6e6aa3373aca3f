"""The cheapest circuit, with no bound, so that a proof has much to split.

Its tables keep one of the two directions, by the seed. Where a folder named `hold` exists, each
worker notes there that it has work, and then waits for the folder to go.
"""

import os
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MONOTONE = True


class Data(NamedTuple):
    legs: np.ndarray  # symmetric; the last place is home
    hold: np.ndarray  # the bytes of a path, and then of a name for this search


class State(hcp.State):
    seen: hcp.Set
    here: int


class Tables(NamedTuple):
    first: int  # comes before `second`
    second: int


def stages(data):
    return len(data.legs) - 1


def actions(data):
    return len(data.legs) - 1


def initial(data, state):
    state.here = len(data.legs) - 1


def is_valid(data, state, place):
    return place not in state.seen


def transition(data, state, place):
    cost = data.legs[state.here, place]
    state.seen.add(place)
    state.here = place
    return cost + (data.legs[place, len(data.legs) - 1] if len(state.seen) == stages(data) else 0)


def prepare(data):
    return Tables(0, -1)


def candidates(data, tables, state, out):
    count = 0
    for place in range(actions(data)):
        if place != tables.second or tables.first in state.seen:
            out[count] = place
            count += 1
    return count


def refine(data, tables, search):
    if not search.constrained:
        search.publish(Tables(search.seed % 2, 1 - search.seed % 2))
    note = Path(bytes(data.hold.tolist()).decode())
    if note.parent.name == "hold" and note.parent.exists():
        note.with_suffix(f".{os.getpid()}").touch()
        while note.parent.exists():
            time.sleep(0.02)
            yield 1
