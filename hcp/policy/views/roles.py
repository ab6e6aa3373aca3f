"""What a model's actions and fields stand for, as far as a few random dives can tell."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcp.model import layout
from hcp.model.fields.sets import Set, bits_of
from hcp.model.running.kernel import Kernel
from hcp.policy.views.readings import ACTION, MEMBER, STAGE, Group
from hcp.policy.views.tables import Tables

MOST_STEPS = 300  # of a dive
MOSTLY = 0.8
FEW = 3  # an axis or a field with no more values than this does not number items


@dataclass(frozen=True)
class Step:
    before: dict[str, int]  # the integer and set fields
    after: dict[str, int]
    sizes: dict[str, float]  # of the numbers and arrays after it
    indices: dict[str, int]  # the action, the member and the stage
    offered: int
    reward: float


class Roles:
    def __init__(self, kernels: Sequence[Kernel], dives: Sequence[list[Step]]) -> None:
        self.model, self.kernels = kernels[0].model, kernels
        self.tables = [Tables(kernel.data, kernel.set_size) for kernel in kernels]
        self.sets = [field.name for field in self.model.layout.fields if field.kind == "set"]
        self._dives = dives
        self._steps = [step for dive in self._dives for step in dive]

        names = self.model.module.Data._fields
        self.arrays = [name for name in names if all(t.array(name).size for t in self.tables)]
        # Each of these has a row for something, by its first axis.
        self.oriented = self.arrays + [f"{name}.T" for name in self.arrays if self._turns(name)]
        self.by_stage = self.model.items == "stages" or (
            all(2 * kernel.actions < kernel.stages for kernel in kernels)
            and any(self.has_length(name, "stages") for name in self.oriented)
        )
        numbers_actions = any(self.has_length(name, "actions") for name in self.oriented)
        self.subject = STAGE if self.by_stage else ACTION if numbers_actions else MEMBER
        self.places = [
            field.name
            for field in self.model.layout.fields
            if field.kind == "int" and self._holds_an_item(field.name)
        ]

    def has_length(self, table: str, what: str, axis: int = 0) -> bool:
        """To within one, which allows for a depot or an action that stops."""
        lengths = [tables.array(table).shape[axis] for tables in self.tables]
        sizes = [getattr(kernel, what) for kernel in self.kernels]
        return all(abs(a - b) <= (b > FEW + 2) for a, b in zip(lengths, sizes, strict=True))

    def indices_of(self, table: str) -> list[str]:
        """What picks a row of the table."""
        found = [ACTION] if self.has_length(table, "actions") else []
        if self.subject == MEMBER and self.has_members(table):
            found.append(MEMBER)
        return found + [STAGE] * (self.by_stage and self.has_length(table, "stages"))

    def indices_of_field(self, name: str) -> list[str]:
        """What picks an entry of one of the state's arrays."""
        place = self.model.layout.arrays.index(name)
        sizes = {ACTION: "actions", STAGE: "stages"} if self.by_stage else {ACTION: "actions"}
        return [
            index
            for index, what in sizes.items()
            if all(each.extent.lengths[place] == getattr(each, what) for each in self.kernels)
        ]

    def has_members(self, table: str, axis: int = 0) -> bool:
        """Whether the axis may be numbered as the members of a set are."""
        lengths = [tables.array(table).shape[axis] for tables in self.tables]
        moved = [max((s.indices[MEMBER] for s in dive), default=-1) for dive in self._dives]
        sizes = [kernel.set_size for kernel in self.kernels]
        return bool(self.sets) and all(
            FEW < length <= size + 1 and (member < length or len(self.sets) > 1)
            for length, member, size in zip(lengths, moved, sizes, strict=True)
        )

    def open_side(self, name: str) -> Group | None:
        """The side of the set that a step's item mostly leaves: it holds those still to come."""
        moves = [
            (step.before[name] >> item & 1) - (step.after[name] >> item & 1)
            for step in self._steps
            if (item := step.indices[self.subject]) >= 0
        ]
        if not moves or abs(np.mean(moves)) <= 0.5:
            return None
        return ("in", name) if sum(moves) > 0 else ("out", name)

    def offers_all_of(self, name: str) -> bool:
        """Whether the actions on offer are, near enough, the set's open side."""
        side, dive = self.open_side(name), self._dives[0]
        members = sum(step.before[name].bit_count() for step in dive)
        others = len(dive) * self.kernels[0].set_size - members
        offered = sum(step.offered for step in dive)
        return side is not None and offered > MOSTLY * (members if side[0] == "in" else others)

    def extent(self, name: str) -> float:
        """The largest size that a field reaches in the first dive."""
        return max((step.sizes[name] for step in self._dives[0]), default=0)

    def pays_by_stage(self, table: str) -> bool:
        """Whether a step's reward follows the table's entry for its action and its stage."""
        values = self.tables[0].array(table)
        pairs = [
            (values[step.indices[ACTION], step.indices[STAGE]], step.reward)
            for step in self._dives[0]
            if step.indices[ACTION] < len(values) and step.indices[STAGE] < values.shape[1]
        ]
        varies = len(pairs) > 2 * FEW and np.ptp(pairs, axis=0).all()
        return bool(varies and abs(np.corrcoef(np.transpose(pairs))[0, 1]) > 0.6)

    def _turns(self, name: str) -> bool:
        arrays = [tables.array(name) for tables in self.tables]
        return any(array.ndim == 2 and not np.array_equal(array, array.T) for array in arrays)

    def _holds_an_item(self, name: str) -> bool:
        changes = [step for step in self._steps if step.before[name] != step.after[name]]
        return len({step.after[name] for step in changes}) > FEW and any(
            np.mean([step.after[name] == step.indices[index] for step in changes]) > MOSTLY
            for index in (ACTION, MEMBER, STAGE)
        )


def random_dive(kernel: Kernel, rng: np.random.Generator) -> list[Step]:
    sets = [field.name for field in kernel.model.layout.fields if field.kind == "set"]
    state, steps = kernel.initial(), list[Step]()
    while len(steps) < MOST_STEPS and state[layout.STAGE] < kernel.stages:
        actions, children, _ = kernel.expand(state)
        if not len(actions):
            break
        choice = rng.integers(len(actions))
        child, fields = children[choice], kernel.fields(children[choice])
        before, after = _whole(kernel.fields(state)), _whole(fields)
        moved = (before[name] ^ after[name] for name in sets)
        member = next(((bits & -bits).bit_length() - 1 for bits in moved if bits), -1)
        indices = {ACTION: int(actions[choice]), MEMBER: member, STAGE: len(steps)}
        sizes = {
            name: float(np.abs(np.nan_to_num(np.asarray(value, float))).max(initial=0))
            for name, value in fields.items()
            if name not in sets
        }
        reward = kernel.total(child) - kernel.total(state)
        steps.append(Step(before, after, sizes, indices, len(actions), reward))
        state = child
    return steps


def _whole(fields: dict[str, object]) -> dict[str, int]:
    """The integers, and the sets as their bits."""
    return {
        name: bits_of(value) if isinstance(value, Set) else value
        for name, value in fields.items()
        if isinstance(value, Set | int)
    }
