"""Calling a kernel's entries from Python, past the engine, to see all that they return or raise."""

import ctypes
import pickle

import numpy as np

from hcp.model.faults import Departure
from hcp.model.fields.sets import words_for
from hcp.model.layout import COST
from hcp.model.protocols import CompiledModel, Tables
from hcp.model.running.packing import Packed
from hcp.model.running.widening import widened_data

# As Kernel::Entry and Kernel::Frame in native/kernel.hpp.
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 3, *[ctypes.c_int64] * 4)
_DOMINANCE, _FLOAT = 7, 8
_WHOLE_REWARD, _FLOAT_REWARD = 1, 2  # as Start in native/kernel.cpp


class _Exception(ctypes.Structure):
    """Numba's record of an exception. `unwrap` is set if it has arguments that are not constant."""

    _fields_ = (
        ("pickle", ctypes.c_void_p),
        ("size", ctypes.c_int32),
        ("hash", ctypes.c_void_p),
        ("unwrap", ctypes.c_void_p),
    )


class RaisedError(Exception):
    def __init__(self, departure: Departure | None) -> None:
        self.departure = departure


class DirectCalls:
    """A state is the engine's row of words."""

    def __init__(self, kernel: CompiledModel, tables: Tables) -> None:
        self._kernel = kernel
        self._data = Packed(widened_data(kernel.model, kernel.data), "Data", kernel.extent)
        self._tables = Packed(tables, "Tables", kernel.extent)
        sizes = kernel.actions, kernel.words, words_for(kernel.set_size), kernel.set_size
        addresses = self._data.address, self._tables.address
        self._frame = np.array([*addresses, *sizes, 0, 0, 0, 0, kernel.stages])

    def initial(self) -> np.ndarray:
        return self.start()[0]

    def start(self) -> tuple[np.ndarray, float | None]:
        """The first state, and its reward if it has one."""
        state = np.zeros(self._kernel.words, np.int64)
        start = self._call("initial", state)
        is_paid = start in (_WHOLE_REWARD, _FLOAT_REWARD)
        reward = _number(state[COST], start == _FLOAT_REWARD) if is_paid else None
        state[COST] = 0
        return state, reward

    def step(
        self, state: np.ndarray, action: int, dominance: bool
    ) -> tuple[np.ndarray, float] | None:
        """The child and the reward, unless the action is not on offer."""
        child = np.zeros_like(state)
        self._frame[_DOMINANCE] = dominance
        if not self._call("expand", state, np.array([action], np.int32), 1, child):
            return None
        return child, _number(child[COST], self._frame[_FLOAT])

    def bound(self, state: np.ndarray) -> float:
        out = np.zeros(1, np.int64)
        is_float = self._call("bound", state, 1, out)
        return _number(out[0], is_float)

    def candidates(self, state: np.ndarray) -> list[int]:
        out = np.arange(self._kernel.actions, dtype=np.int32)
        if "candidates" in self._kernel.entries:
            out = out[: max(self._call("candidates", state, out), 0)]
        return out.tolist()

    def _call(self, entry: str, *arguments: np.ndarray | int) -> int:
        words = [word if isinstance(word, int) else word.ctypes.data for word in arguments]
        result, raised = ctypes.c_int64(), ctypes.POINTER(_Exception)()
        outputs = ctypes.byref(result), ctypes.byref(raised), self._frame.ctypes.data
        if not _ENTRY(self._kernel.entries[entry])(*outputs, *[*words, 0, 0, 0][:4]):
            return result.value
        if raised and not (record := raised.contents).unwrap:
            content = ctypes.string_at(record.pickle, record.size)
            if Departure.__name__.encode() in content:  # others may name a class that is gone
                raise RaisedError(Departure(*pickle.loads(content)[1]))
        raise RaisedError(None)


def _number(word: np.int64, is_float: int) -> float:
    return (word.view(np.float64) if is_float else word).item()
