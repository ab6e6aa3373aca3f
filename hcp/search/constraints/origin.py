"""The row where every sequence starts and ends, such as a depot. No decision ever takes it."""

from hcp.search.constraints.conditions import Before, Condition, Count, Distinct, Member, Sum, Table


def can_hold(condition: Condition, origin: int, values: list[int]) -> bool:
    """False if it fails whenever no decision is the origin. `values` are the actions' rows."""
    return True in _outcomes(condition, origin, values)


def _outcomes(condition: Condition, origin: int, values: list[int]) -> set[bool]:
    match condition:
        case Member(_, actions):
            return {action in actions for action in range(len(values)) if action != origin}
        case Table(_, rows):
            return {False} | {origin not in row for row in rows}
        case Sum(((_, weight),)):
            others = (value for action, value in enumerate(values) if action != origin)
            return {condition.holds_for(weight * value) for value in others}
        case Count(parts, least, most):
            outcomes = [_outcomes(part, origin, values) for part in parts]
            fewest = sum(False not in outcome for outcome in outcomes)
            utmost = min(sum(True in outcome for outcome in outcomes), _room(parts, origin))
            return {least <= count <= most for count in range(min(fewest, utmost), utmost + 1)}
        case Sum() | Before() | Distinct():
            return {False, True}


def _room(parts: tuple[Condition, ...], origin: int) -> int:
    """How many can hold at once, since no row is taken twice."""
    members = [part for part in parts if isinstance(part, Member)]
    if len({member.stage for member in members}) < len(parts):
        return len(parts)
    return len(frozenset().union(*(member.actions for member in members)) - {origin})
