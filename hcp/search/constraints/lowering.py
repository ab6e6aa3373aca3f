"""Conditions as the few primitives of native/constraints.hpp."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from hcp.errors import InputError
from hcp.search.constraints.conditions import Before, Condition, Count, Distinct, Member, Sum, Table
from hcp.search.constraints.decisions import Decisions

LARGEST = 2**31 - 2  # of Gecode's integers


class Primitive(NamedTuple):
    kind: str
    variables: list[int]
    values: list[int]
    constant: int
    makes_flag: bool


class Lowering:
    def __init__(self, decisions: Decisions) -> None:
        self.primitives: list[Primitive] = []
        self._decisions = decisions
        self._variables = decisions.stages
        self._stand_ins: dict[int, int] = {}  # by stage
        self._idle = [] if decisions.idle is None else [decisions.idle]

    def enforce(self, condition: Condition) -> None:
        if (
            isinstance(condition, Count)
            and condition.least == len(condition.conditions) <= condition.most
        ):
            for part in condition.conditions:
                self.enforce(part)
        elif isinstance(condition, Before):
            self._post(
                "precede", range(self._decisions.stages), (condition.first, condition.second)
            )
        elif isinstance(condition, Distinct):
            self._post("distinct", map(self._decision, condition.stages), self._idle)
        else:
            self._lower(condition, flag=False)

    def forbid_repeats(self) -> None:
        """Among the actions that a solution takes."""
        self._post("distinct", range(self._decisions.stages), self._idle)

    def _decision(self, stage: int) -> int:
        """Its variable. In a selection, a row that the solution does not reach counts as 0."""
        decisions = self._decisions
        if not self._idle or (decisions.is_sequence and stage >= 0):
            return stage
        if stage not in self._stand_ins:
            self._stand_ins[stage] = (
                self._post("from_end", range(decisions.stages), self._idle, -stage)
                if decisions.is_sequence
                else self._post("look_up", [stage], [*decisions.values, 0])
            )
        return self._stand_ins[stage]

    def _lower(self, condition: Condition, flag: bool = True) -> int:
        """Posts the condition. With `flag`, returns a variable that says whether it holds."""
        match condition:
            case Member(stage, actions):
                return self._post("member", [self._decision(stage)], sorted(actions), flag=flag)
            case Table(stages, rows):
                variables = map(self._decision, stages)
                return self._post("table", variables, [a for row in rows for a in row], flag=flag)
            case Sum():
                return self._sum(condition, flag)
            case Count(parts, least, most):
                return self._count([self._lower(part) for part in parts], least, most, flag)
            case Distinct(stages):
                return self._count([self._repeat(pair) for pair in combinations(stages, 2)], 0, 0)
            case Before():
                return self._before(condition)

    def _repeat(self, stages: tuple[int, int]) -> int:
        equal = self._post("equal", map(self._decision, stages), (1, -1), flag=True)
        made = [self._lower(member) for member in self._decisions.made(stages[:1])]
        return self._count([equal, *made], 2, 2) if made else equal

    def _count(self, flags: list[int], least: int, most: int, flag: bool = True) -> int:
        size = len(flags)
        least, most = max(0, min(least, size + 1)), max(-1, min(most, size))
        if least == most:
            return self._post("equal", flags, [1] * size, least, flag)
        enough = self._post("at_most", flags, [-1] * size, -least, flag) if least else None
        if enough is not None and most == size:
            return enough
        few = self._post("at_most", flags, [1] * size, most, flag)
        return self._count([enough, few], 2, 2) if flag and enough is not None else few

    def _sum(self, total: Sum, flag: bool) -> int:
        values = self._decisions.values + [0] * self._decisions.may_be_absent
        if len(total.weights) == 1:
            ((stage, weight),) = total.weights
            allowed = (a for a, value in enumerate(values) if total.holds_for(weight * value))
            return self._lower(Member(stage, frozenset(allowed)), flag)
        numbers = [weight for _, weight in total.weights] + [total.constant]
        scale = math.lcm(*(number.denominator for number in numbers))
        *weights, constant = (int(number * scale) for number in numbers)
        largest_sum = sum(map(abs, weights)) * max(values, default=0)
        if max(map(abs, [*weights, constant])) >= LARGEST or largest_sum >= 2**62:
            raise InputError(f"without their decimal points, its numbers must be below {LARGEST:,}")
        variables = [self._decision(stage) for stage, _ in total.weights]
        if values != list(range(len(values))):
            variables = [self._post("look_up", [variable], values) for variable in variables]
        kind = "equal" if total.relation == "equal" else "at_most"
        return self._post(kind, variables, weights, constant - (total.relation == "below"), flag)

    def _before(self, order: Before) -> int:
        """No stage may take the second while the first has yet to be seen."""
        seen: list[int] = []
        too_early = []
        for stage in range(self._decisions.stages):
            first, second = (
                self._lower(Member(stage, frozenset([a]))) for a in vars(order).values()
            )
            too_early.append(
                self._post("at_most", [second, *seen], [-1, 1][: 1 + len(seen)], -1, True)
            )
            seen = [self._count([first, *seen], 1, 2)]
        return self._count(too_early, 0, 0)

    def _post(
        self,
        kind: str,
        variables: Iterable[int],
        values: Iterable[int],
        constant: int = 0,
        flag: bool = False,
    ) -> int:
        """The number of the last variable made."""
        self.primitives.append(Primitive(kind, list(variables), list(values), constant, flag))
        self._variables += flag or kind in ("look_up", "from_end")
        return self._variables - 1
