"""The functions that the engine calls, each a loop around a model's hooks.

All take the kernel's frame and four integers, and return one; see native/kernel.hpp.
"""

from typing import NamedTuple

from numba import types

from hcp.model.compiler.intrinsics import (
    array_at,
    copy_words,
    returns_float,
    state_at,
    store_number,
    truth,
    view_at,
)
from hcp.model.compiler.set_type import WORDS
from hcp.model.compiler.state_type import StateType
from hcp.model.compiler.view_type import ViewType
from hcp.model.layout import STAGE
from hcp.model.protocols import Function

SIGNATURE = (WORDS, types.int64, types.int64, types.int64, types.int64)
# The words of the frame, as in native/kernel.hpp.
DATA, TABLES, ACTIONS, STATE_WORDS, SET_WORDS, SET_SIZE, FEATURES = range(7)
DOMINANCE, FLOAT, CHAINED = range(7, 10)
_INT32 = types.Array(types.int32, 1, "C")
_FLOAT32_ROWS = types.Array(types.float32, 2, "C")


class Kinds(NamedTuple):
    data: ViewType
    tables: ViewType
    state: StateType
    writable_state: StateType


def initial(kinds: Kinds, hook: Function) -> Function:
    data_kind, state_kind = kinds.data, kinds.writable_state

    def entry(frame: list[int], state: int, _a: int, _b: int, _c: int) -> int:
        data = view_at(data_kind, frame[DATA])
        hook(data, state_at(state_kind, state, frame[SET_WORDS], frame[SET_SIZE]))
        return 0

    return entry


def never(data: object, state: object, action: int = 0) -> bool:
    return False


def expand(
    kinds: Kinds,
    is_valid: Function,
    transition: Function,
    is_dead_end: Function,
    is_dominated: Function,
) -> Function:
    """Keeps the actions that lead somewhere. Each child has its reward in place of its cost.

    Where CHAINED is set, it takes the actions one after another, until one leads nowhere.
    """
    data_kind, state_kind, child_kind = kinds.data, kinds.state, kinds.writable_state

    def entry(frame: list[int], parent: int, offered: int, count: int, target: int) -> int:
        data, words = view_at(data_kind, frame[DATA]), frame[STATE_WORDS]
        set_words, set_size, dominance = frame[SET_WORDS], frame[SET_SIZE], frame[DOMINANCE] != 0
        state, actions = (
            state_at(state_kind, parent, set_words, set_size),
            array_at(_INT32, offered, (count,)),
        )
        sample = state_at(child_kind, target, set_words, set_size)
        frame[FLOAT] = returns_float(transition, (data, sample, count))
        kept, chained = 0, frame[CHAINED] != 0
        for position in range(count):
            if chained and kept < position:
                break
            action = types.int64(actions[position])
            if not truth(is_valid(data, state, action)):
                continue
            if dominance and truth(is_dominated(data, state, action)):
                continue
            copy_words(target, parent, words)
            child = state_at(child_kind, target, set_words, set_size)
            store_number(target, transition(data, child, action))
            store_number(target + 8 * STAGE, state.stage + 1)
            if not truth(is_dead_end(data, state_at(state_kind, target, set_words, set_size))):
                actions[kept] = action
                kept += 1
                if chained:
                    parent, state = target, state_at(state_kind, target, set_words, set_size)
                target += 8 * words
        return kept

    return entry


def bound(kinds: Kinds, hook: Function) -> Function:
    """Writes a bound for each state. Returns 1 if they are floats."""
    data_kind, tables_kind, state_kind = kinds.data, kinds.tables, kinds.state

    def entry(frame: list[int], states: int, count: int, out: int, _a: int) -> int:
        data, tables = view_at(data_kind, frame[DATA]), view_at(tables_kind, frame[TABLES])
        words, set_words, set_size = frame[STATE_WORDS], frame[SET_WORDS], frame[SET_SIZE]
        is_float = 0
        for position in range(count):
            state = state_at(state_kind, states + 8 * words * position, set_words, set_size)
            is_float = store_number(out + 8 * position, hook(data, tables, state))
        return is_float

    return entry


def candidates(kinds: Kinds, hook: Function) -> Function:
    data_kind, tables_kind, state_kind = kinds.data, kinds.tables, kinds.state

    def entry(frame: list[int], parent: int, out: int, _a: int, _b: int) -> int:
        data, tables = view_at(data_kind, frame[DATA]), view_at(tables_kind, frame[TABLES])
        state = state_at(state_kind, parent, frame[SET_WORDS], frame[SET_SIZE])
        return types.int64(hook(data, tables, state, array_at(_INT32, out, (frame[ACTIONS],))))

    return entry


def rule(kinds: Kinds, hook: Function) -> Function:
    """Writes a hand rule's score for each action. Returns 1 if they are floats."""
    data_kind, state_kind = kinds.data, kinds.state

    def entry(frame: list[int], parent: int, offered: int, count: int, out: int) -> int:
        data, actions = view_at(data_kind, frame[DATA]), array_at(_INT32, offered, (count,))
        state = state_at(state_kind, parent, frame[SET_WORDS], frame[SET_SIZE])
        is_float = 0
        for position in range(count):
            score = hook(data, state, types.int64(actions[position]))
            is_float = store_number(out + 8 * position, score)
        return is_float

    return entry


def features(kinds: Kinds, hook: Function) -> Function:
    data_kind, state_kind = kinds.data, kinds.state
    offered_kind = _INT32.copy(readonly=True)

    def entry(frame: list[int], parent: int, offered: int, count: int, out: int) -> int:
        hook(
            view_at(data_kind, frame[DATA]),
            state_at(state_kind, parent, frame[SET_WORDS], frame[SET_SIZE]),
            array_at(offered_kind, offered, (count,)),
            array_at(_FLOAT32_ROWS, out, (count, frame[FEATURES])),
        )
        return 0

    return entry
