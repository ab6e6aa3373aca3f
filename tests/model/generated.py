"""Small models made of given statements, so that one compilation serves many of them."""

import math
import textwrap

import numpy as np

from hcp.model.running.direct import DirectCalls, RaisedError
from hcp.model.running.interpreted import Interpreter
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model

HEAD = """import math
from typing import NamedTuple
import numpy as np
import hcp

SENSE = "max"
BYTES = np.array([3, 200], np.uint8)

class Data(NamedTuple):
    a: int
    b: int
    c: int
    x: float
    y: float

class State(hcp.State):
    whole: int
    real: float
    bits: int
    left: hcp.Set
    right: hcp.Set

def stages(data): return 1
def actions(data): return 1000
def is_valid(data, state, action): return state.whole < 1
def initial(data, state):
    state.left.add(1)
    state.left.add(70)
    state.right.add(2)
"""


class Cases:
    """Action k runs the k-th body, with the fields of Data as its variables."""

    def __init__(self, path, bodies, helpers=""):
        self.bodies, text = bodies, HEAD + helpers
        text += "def transition(data, state, action):\n"
        text += "    a, b, c, x, y = data.a, data.b, data.c, data.x, data.y\n"
        self.lines = []
        for action, body in enumerate(bodies):
            first = text.count("\n") + 2
            text += f"    if action == {action}:\n{textwrap.indent(body, ' ' * 8)}\n"
            text += "        return 0\n"
            self.lines.append(range(first, text.count("\n")))
        path.write_text(text + "    return 0\n")
        self.model = load_model(path)

    def bind(self, a=0, b=0, c=0, x=0.0, y=0.0):
        data = self.model.module.Data(a, b, c, x, y)
        self._kernel, self._plain = Kernel(self.model, data), Interpreter(self.model, data)
        self._direct = DirectCalls(self._kernel, None)
        return self

    def compiled(self, body):
        """The child; or the message of the stop, which has the body's line."""
        action = self.bodies.index(body)
        try:
            return self._kernel.plain(self._direct.step(self._direct.initial(), action, False)[0])
        except RaisedError as raised:
            if not raised.departure:
                return "raised"
            message = str(raised.departure.located([self.model.module.transition]))
            assert any(f", line {line}: " in message for line in self.lines[action]), message
            return message

    def plain(self, body):
        """The child, or None where Python raises."""
        try:
            with np.errstate(all="ignore"):
                return self._plain.step(self._plain.initial(), self.bodies.index(body))[0]
        except ValueError:
            return None


def same(one, other):
    both_nan = math.isnan(one.real) and math.isnan(other.real)
    rest = ("whole", "left", "right")
    return (both_nan or one.real == other.real) and all(
        getattr(one, name) == getattr(other, name) for name in rest
    )
