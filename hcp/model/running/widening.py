"""A model computes in 64 bits, compiled or not, however narrow the arrays that it is given."""

from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np

from hcp.model.compiler.dependencies import is_own_module, names_in, reach, source_function
from hcp.model.protocols import Data, Function, Recurrence
from hcp.model.running.addresses import deciding_hooks, is_built_in


def widened_data(model: Recurrence, data: Data) -> Data:
    """A model that names uint64 itself computes with it on purpose, and keeps unsigned arrays."""
    if is_built_in(model) or widened(data) is data:
        return data
    return widened(data, unsigned="uint64" not in reach(deciding_hooks(model)).names)


def widened(value: Any, unsigned: bool = True) -> Any:
    """With int64 and float64 for all other numbers. The value itself if it has none."""
    if isinstance(value, tuple):
        parts = [widened(part, unsigned) for part in value]
        if all(new is old for new, old in zip(parts, value, strict=True)):
            return value
        return type(value)(*parts) if hasattr(value, "_fields") else tuple(parts)
    if not isinstance(value, np.ndarray | np.generic):
        return value
    kind, is_narrow = value.dtype.kind, value.dtype.itemsize < 8 or not value.dtype.isnative
    if kind == "u" and unsigned:
        is_narrow = np.asarray(value).max(initial=0) < 2**63
    elif kind not in "if":
        return value
    if not is_narrow:
        return value
    wide = value.astype(np.float64 if kind == "f" else np.int64)
    if isinstance(wide, np.ndarray):
        wide.flags.writeable = value.flags.writeable
    return wide


def with_wide_globals(function: Function, unjitted: bool) -> Function:
    """The function, or a twin of it if it reaches a narrow array through a global.

    A twin calls the source of its compiled helpers. `unjitted` asks for one in any case.
    """
    reached = reach(function)
    unsigned = "uint64" not in reached.names
    arrays = [value for value in reached.values if isinstance(value, np.ndarray | np.generic)]
    if not unjitted and all(widened(array, unsigned) is array for array in arrays):
        return function
    twins: dict[int, Any] = {}

    def twin_of(value: Any) -> Any:
        value = source_function(value) or value
        if id(value) in twins:
            return twins[id(value)]
        if source_function(value):
            cells = tuple(CellType() for _ in value.__closure__ or ())
            twin: Any = FunctionType(value.__code__, dict(value.__globals__), None, None, cells)
            members, names = twin.__globals__, names_in(value.__code__)
            twins[id(value)], twin.__kwdefaults__ = twin, value.__kwdefaults__
            twin.__defaults__ = tuple(map(twin_of, value.__defaults__ or ()))
            for new, old in zip(cells, value.__closure__ or (), strict=True):
                new.cell_contents = twin_of(old.cell_contents)
        elif is_own_module(value):
            twin = twins[id(value)] = ModuleType(value.__name__)
            members, names = vars(twin), reached.names
            members.update(vars(value))
        else:
            return widened(value, unsigned)
        members.update({name: twin_of(members[name]) for name in names if name in members})
        return twin

    return twin_of(function)
