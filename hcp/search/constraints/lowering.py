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
            self._post("distinct", condition.stages, ())
        else:
            self._lower(condition, flag=False)

    def _lower(self, condition: Condition, flag: bool = True) -> int:
        """Posts the condition. With `flag`, returns a variable that says whether it holds."""
        match condition:
            case Member(stage, actions):
                return self._post("member", [stage], sorted(actions), flag=flag)
            case Table(stages, rows):
                return self._post("table", stages, [a for row in rows for a in row], flag=flag)
            case Sum():
                return self._sum(condition, flag)
            case Count(parts, least, most):
                return self._count([self._lower(part) for part in parts], least, most, flag)
            case Distinct(stages):
                pairs = combinations(stages, 2)
                return self._count(
                    [self._post("equal", p, (1, -1), flag=True) for p in pairs], 0, 0
                )
            case Before():
                return self._before(condition)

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
        values = self._decisions.values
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
        variables = [stage for stage, _ in total.weights]
        if values != list(range(len(values))):
            variables = [self._post("look_up", [stage], values) for stage in variables]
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
        self._variables += flag or kind == "look_up"
        return self._variables - 1
