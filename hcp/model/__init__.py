"""What a model is, and compiling it."""

from hcp.model.jitted import jit
from hcp.model.state import Less, More, Set, State

__all__ = ["Less", "More", "Set", "State", "jit"]
