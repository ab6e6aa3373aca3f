"""What a model is, and compiling it."""

from hcp.model.fields.arrays import Array
from hcp.model.fields.sets import Sets
from hcp.model.jitted import jit
from hcp.model.state import Less, More, Set, State

__all__ = ["Array", "Less", "More", "Set", "Sets", "State", "jit"]
