"""What a constraint can say, in terms of stages and actions."""

import operator
from dataclasses import dataclass
from fractions import Fraction

_HOLDS = {"at_most": operator.le, "below": operator.lt, "equal": operator.eq}


@dataclass(frozen=True)
class Member:
    stage: int
    actions: frozenset[int]


@dataclass(frozen=True)
class Sum:
    """A weighted sum of the decisions' values, as users write them, compared with a constant."""

    weights: tuple[tuple[int, Fraction], ...]  # by stage
    relation: str  # at_most, below or equal
    constant: Fraction

    def holds_for(self, total: Fraction) -> bool:
        return _HOLDS[self.relation](total, self.constant)


@dataclass(frozen=True)
class Before:
    first: int
    second: int


@dataclass(frozen=True)
class Distinct:
    stages: tuple[int, ...]


@dataclass(frozen=True)
class Table:
    stages: tuple[int, ...]
    rows: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Count:
    """How many of the conditions hold. This also spells `and`, `or` and `not`."""

    conditions: tuple["Condition", ...]
    least: int
    most: int


Condition = Member | Sum | Before | Distinct | Table | Count


def all_of(*conditions: Condition) -> Condition:
    return Count(conditions, len(conditions), len(conditions))


def any_of(*conditions: Condition) -> Condition:
    return Count(conditions, 1, len(conditions))


def none_of(*conditions: Condition) -> Condition:
    return Count(conditions, 0, 0)
