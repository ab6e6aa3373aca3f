"""The functions that the engine calls, each a loop around a model's hooks.

All take the kernel's frame and four integers, and return one; see native/kernel.hpp.
"""

from typing import NamedTuple

import numpy as np
from numba import types

from hcp.model.compiler.frame import (
    ACTIONS,
    CHAINED,
    DATA,
    DOMINANCE,
    FEATURES,
    FLOAT,
    STAGES,
    TABLES,
)
from hcp.model.compiler.intrinsics import (
    action_or_minus_one,
    action_set,
    add,
    array_at,
    copy_words,
    is_float,
    number_like,
    state_at,
    state_words,
    store_number,
    truth,
    view_at,
    zero_of,
)
from hcp.model.compiler.set_type import WORDS
from hcp.model.compiler.state_type import StateType
from hcp.model.compiler.view_type import ViewType
from hcp.model.layout import STAGE
from hcp.model.loading.validation import returns_set
from hcp.model.protocols import Function

SIGNATURE = (WORDS, types.int64, types.int64, types.int64, types.int64)
NO_REWARD, WHOLE_REWARD, FLOAT_REWARD, DEAD_END = range(4)  # as Start in native/kernel.cpp
_COMBINATIONS = {"min": add, "max": add, "minimax": np.maximum, "maximin": np.minimum}
_INT32 = types.Array(types.int32, 1, "C")
_FLOAT32_ROWS = types.Array(types.float32, 2, "C")


class Kinds(NamedTuple):
    data: ViewType
    tables: ViewType
    state: StateType
    writable_state: StateType
    sense: str


def never(data: object, state: object = None, action: int = 0) -> bool:
    """Stands for a hook that the model lacks. A test of that is settled while compiling."""
    return False


def initial(
    kinds: Kinds,
    hook: Function,
    initial_reward: Function,
    is_final: Function,
    is_dead_end: Function,
    final_reward: Function,
) -> Function:
    """Writes the first state, with its reward in place of its cost. It may be final already."""
    data_kind, state_kind, blank_kind = kinds.data, kinds.state, kinds.writable_state
    combine, ends_early = _COMBINATIONS[kinds.sense], is_final is not never
    pays_first, pays_last = initial_reward is not never, final_reward is not never

    def entry(frame: list[int], root: int, _a: int, _b: int, _c: int) -> int:
        data = view_at(data_kind, frame[DATA])
        hook(data, state_at(blank_kind, root, frame))
        state = state_at(state_kind, root, frame)
        zero = zero_of(initial_reward, (data,)) + zero_of(final_reward, (data, state))
        start, reward = NO_REWARD, zero
        if pays_first:
            start, reward = WHOLE_REWARD + is_float(zero), number_like(zero, initial_reward(data))
        ends = truth(is_final(data, state)) if ends_early else frame[STAGES] == 0
        if ends or frame[STAGES] == 0:
            if not ends or truth(is_dead_end(data, state)):
                start = DEAD_END
            elif pays_last:
                last = number_like(zero, final_reward(data, state))
                start = WHOLE_REWARD + is_float(zero)
                reward = combine(reward, last) if pays_first else last
            store_number(root + 8 * STAGE, frame[STAGES])
        store_number(root, reward)
        return start

    return entry


def expand(
    kinds: Kinds,
    is_valid: Function,
    transition: Function,
    is_final: Function,
    initial_reward: Function,
    final_reward: Function,
    is_dead_end: Function,
    is_dominated: Function,
    forced: Function,
) -> Function:
    """Keeps the actions that lead somewhere. Each child has its reward in place of its cost.

    A final child has the last stage, and the final reward in its own. Where CHAINED is set, the
    actions are taken one after another, until one leads nowhere or ends the solution.
    """
    data_kind, state_kind, child_kind = kinds.data, kinds.state, kinds.writable_state
    combine, ends_early = _COMBINATIONS[kinds.sense], is_final is not never
    may_force, pays_last = forced is not never, final_reward is not never

    def entry(frame: list[int], parent: int, offered: int, count: int, target: int) -> int:
        data, stages = view_at(data_kind, frame[DATA]), frame[STAGES]
        words, dominance = state_words(state_kind, frame), frame[DOMINANCE] != 0
        state = state_at(state_kind, parent, frame)
        actions = array_at(_INT32, offered, (count,))
        zero = zero_of(transition, (data, state_at(child_kind, target, frame), count))
        zero += zero_of(initial_reward, (data,)) + zero_of(final_reward, (data, state))
        frame[FLOAT] = is_float(zero)
        kept, chained = 0, frame[CHAINED] != 0
        position, end = 0, min(count, 1) if chained else count
        if may_force and dominance and count:
            only = action_or_minus_one(forced(data, state))
            if not -1 <= only < frame[ACTIONS]:
                raise ValueError
            if only >= 0:
                while position < count and actions[position] != only:
                    position += 1
                end, dominance = min(position + 1, count), False
        while position < end:
            action = types.int64(actions[position])
            position += 1
            if not truth(is_valid(data, state, action)):
                continue
            if dominance and truth(is_dominated(data, state, action)):
                continue
            copy_words(target, parent, words)
            changing = state_at(child_kind, target, frame)
            reward, stage = number_like(zero, transition(data, changing, action)), state.stage + 1
            store_number(target + 8 * STAGE, stage)
            child = state_at(state_kind, target, frame)
            if truth(is_dead_end(data, child)):
                continue
            ends = truth(is_final(data, child)) if ends_early else stage == stages
            if ends and pays_last:
                reward = combine(reward, number_like(zero, final_reward(data, child)))
            if ends_early:
                if ends:
                    store_number(target + 8 * STAGE, stages)
                elif stage == stages:
                    continue
            store_number(target, reward)
            if chained:
                parent, state = target, child
                end = position if ends else min(position + 1, count)
            else:
                actions[kept] = action
            kept += 1
            target += 8 * words
        return kept

    return entry


def bound(kinds: Kinds, hook: Function) -> Function:
    """Writes a bound for each state. Returns 1 if they are floats."""
    data_kind, tables_kind, state_kind = kinds.data, kinds.tables, kinds.state

    def entry(frame: list[int], states: int, count: int, out: int, _a: int) -> int:
        data, tables = view_at(data_kind, frame[DATA]), view_at(tables_kind, frame[TABLES])
        words, are_floats = state_words(state_kind, frame), 0
        for position in range(count):
            state = state_at(state_kind, states + 8 * words * position, frame)
            are_floats = store_number(out + 8 * position, hook(data, tables, state))
        return are_floats

    return entry


def candidates(kinds: Kinds, hook: Function) -> Function:
    data_kind, tables_kind, state_kind = kinds.data, kinds.tables, kinds.state

    def entry(frame: list[int], parent: int, out: int, _a: int, _b: int) -> int:
        data, tables = view_at(data_kind, frame[DATA]), view_at(tables_kind, frame[TABLES])
        state = state_at(state_kind, parent, frame)
        return types.int64(hook(data, tables, state, array_at(_INT32, out, (frame[ACTIONS],))))

    def entry_for_set(frame: list[int], parent: int, out: int, _a: int, _b: int) -> int:
        data, tables = view_at(data_kind, frame[DATA]), view_at(tables_kind, frame[TABLES])
        state, actions = state_at(state_kind, parent, frame), frame[ACTIONS]
        listed, count = array_at(_INT32, out, (actions,)), 0
        for action in action_set(hook(data, tables, state)):
            if action >= actions:
                return -1
            listed[count] = action
            count += 1
        return count

    return entry_for_set if returns_set(hook) else entry


def rule(kinds: Kinds, hook: Function) -> Function:
    """Writes a hand rule's score for each action. Returns 1 if they are floats."""
    data_kind, state_kind = kinds.data, kinds.state

    def entry(frame: list[int], parent: int, offered: int, count: int, out: int) -> int:
        data, actions = view_at(data_kind, frame[DATA]), array_at(_INT32, offered, (count,))
        state = state_at(state_kind, parent, frame)
        are_floats = 0
        for position in range(count):
            score = hook(data, state, types.int64(actions[position]))
            are_floats = store_number(out + 8 * position, score)
        return are_floats

    return entry


def features(kinds: Kinds, hook: Function) -> Function:
    data_kind, state_kind = kinds.data, kinds.state
    offered_kind = _INT32.copy(readonly=True)

    def entry(frame: list[int], parent: int, offered: int, count: int, out: int) -> int:
        hook(
            view_at(data_kind, frame[DATA]),
            state_at(state_kind, parent, frame),
            array_at(offered_kind, offered, (count,)),
            array_at(_FLOAT32_ROWS, out, (count, frame[FEATURES])),
        )
        return 0

    return entry
