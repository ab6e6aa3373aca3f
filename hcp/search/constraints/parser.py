"""The grammar of side constraints, by recursive descent."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from hcp.errors import InputError
from hcp.search.constraints.conditions import (
    Before,
    Condition,
    Count,
    Distinct,
    Member,
    Sum,
    Table,
    all_of,
    any_of,
    none_of,
)
from hcp.search.constraints.decisions import Decisions
from hcp.search.constraints.origin import can_hold
from hcp.search.constraints.tokens import Tokens

_T = TypeVar("_T")
Terms = dict[int | None, Fraction]  # weights by stage; None holds the constant
_RELATIONS = ("=", "!=", "<=", "<", ">=", ">")
_RESERVED = ("before", "after", "and", "or", "not", "in", "of")


class Parser:
    def __init__(self, tokens: Tokens, decisions: Decisions) -> None:
        self._tokens, self._decisions = tokens, decisions
        self._named: set[int] = set()  # actions
        self._orders_origin = False
        self._compared: list[int] = []  # the stages that a comparison names outside `sum`

    def constraint(self) -> Condition:
        condition = self._implication()
        if self._tokens:
            raise self._tokens.unexpected("the end (a name of several words needs quotes)")
        origin, values = self._decisions.origin, self._decisions.values
        if (
            origin
            and origin.action in self._named
            and not can_hold(condition, origin.action, values)
            and (self._orders_origin or can_hold(condition, -1, values))  # or it is not the cause
        ):
            raise InputError(
                f"this can never hold: {origin.name}, row {values[origin.action]}, comes before "
                "and after all other rows and is no decision; x[0] is the first row after it"
            )
        return condition

    def _implication(self) -> Condition:
        either = self._joined("or", any_of, lambda: self._joined("and", all_of, self._simple))
        return any_of(none_of(either), self._implication()) if self._tokens.accept("->") else either

    def _joined(
        self, word: str, join: Callable[..., Condition], part: Callable[[], Condition]
    ) -> Condition:
        parts = [part()]
        while self._tokens.accept(word):
            parts.append(part())
        return parts[0] if len(parts) == 1 else join(*parts)

    def _simple(self) -> Condition:
        tokens = self._tokens
        if tokens.accept("not"):
            return none_of(self._simple())
        if tokens.sees("(") and tokens.after_bracket() in ("in", "not"):
            return self._table()
        if tokens.accept("("):
            condition = self._implication()
            tokens.expect(")")
            return condition
        if tokens.accept("alldifferent"):
            return Distinct(self._variables())
        for words in (("at", "most"), ("at", "least"), ("exactly",)):
            if tokens.accept(*words):
                return self._count(words[-1])
        return (
            self._order() if tokens.peek(1).keyword in ("before", "after") else self._comparison()
        )

    def _order(self) -> Condition:
        if not self._decisions.is_sequence:
            raise InputError("this problem's solutions have no order")
        first, word, second = self._action(), self._tokens.take().keyword, self._action()
        if first == second:
            raise InputError("nothing can come before itself")
        if (origin := self._decisions.origin) and origin.action in (first, second):
            self._orders_origin = True
            return all_of()  # it is both first and last
        return Before(first, second) if word == "before" else Before(second, first)

    def _table(self) -> Condition:
        stages, is_negated = self._variables(), self._tokens.accept("not")
        self._tokens.expect("in")
        rows = self._list("{}", lambda: tuple(self._list("()", self._action)))
        if any(len(row) != len(stages) for row in rows):
            raise InputError(f"each row of this table needs {len(stages)} values")
        table = Table(stages, tuple(rows))
        return none_of(table) if is_negated else table

    def _count(self, word: str) -> Condition:
        number = self._whole_number()
        self._tokens.expect("of")
        if self._tokens.sees("("):
            group = self._list("()", self._implication)
        elif self._decisions.is_sequence:
            actions = frozenset(self._list("{}", self._action))
            if not self._tokens.accept("in"):
                raise self._tokens.unexpected("the decisions to count in, as in `in x[0..4]`")
            group = [Member(stage, actions) for stage in self._span()]
        else:
            taken = frozenset(range(1, len(self._decisions.values)))
            stages = self._list("{}", lambda: self._decisions.stage(self._item()))
            group = [Member(stage, taken) for stage in sorted(set(stages))]
        least, most = 0 if word == "most" else number, len(group) if word == "least" else number
        return Count(tuple(group), least, most)

    def _comparison(self) -> Condition:
        self._compared.clear()
        tokens, left = self._tokens, self._terms()
        alone = next(iter(left)) if list(left.values()) == [1] else None
        if alone is not None and tokens.peek().keyword in ("in", "not"):
            is_negated = tokens.accept("not")
            tokens.expect("in")
            member = Member(alone, frozenset(self._list("{}", self._action)))
            return none_of(member) if is_negated else member
        if tokens.peek().keyword not in _RELATIONS:
            raise tokens.unexpected(
                "a comparison, or `before` (a name of several words needs quotes)"
            )
        relation, right = tokens.take().keyword, self._terms()
        if alone is not None and relation in ("=", "!=") and list(right) == [None]:
            self._decisions.action(right[None])  # a value that no decision has is a slip
        if relation.startswith(">"):
            left, right = right, left
        weights = {key: left.get(key, 0) - right.get(key, 0) + Fraction() for key in left | right}
        constant = -weights.pop(None, Fraction())
        kind = "equal" if relation in ("=", "!=") else "at_most" if "=" in relation else "below"
        total = Sum(
            tuple((k, w) for k, w in weights.items() if k is not None and w), kind, constant
        )
        if relation == "=" and len(total.weights) == 1 and (origin := self._decisions.origin):
            value = total.weights[0][1] * self._decisions.values[origin.action]
            self._named |= {origin.action} if total.holds_for(value) else set()
        made = self._decisions.made(self._compared)
        comparison = all_of(*made, total) if made else total
        return none_of(comparison) if relation == "!=" else comparison

    def _terms(self) -> Terms:
        tokens, terms = self._tokens, Terms()
        while True:
            weight = Fraction(-1 if tokens.accept("-") else 1)
            if tokens.peek().kind == "number" and tokens.peek(1).keyword in ("*", "x", "sum"):
                weight *= Fraction(tokens.take().text)
                tokens.accept("*")
            for key, value in self._term():
                terms[key] = terms.get(key, 0) + weight * value
            if not tokens.accept("+") and not tokens.sees("-"):
                return terms

    def _term(self) -> list[tuple[int | None, Fraction]]:
        tokens = self._tokens
        if tokens.sees("sum", "("):
            tokens.take()
            return [(stage, Fraction(1)) for stage in self._variables()]
        if tokens.sees("x", "["):
            stage, *others = self._span()
            if others:
                raise InputError("a range cannot be compared; use sum(...) or `at most`")
            self._compared.append(stage)
            return [(stage, Fraction(1))]
        is_number = tokens.peek().kind == "number"
        return [(None, Fraction(tokens.take().text if is_number else self._item()))]

    def _variables(self) -> tuple[int, ...]:
        stages = [stage for span in self._list("()", self._span) for stage in span]
        if max(Counter(stages).values(), default=0) > 1:
            raise InputError("this lists one decision twice")
        return tuple(stages)

    def _span(self) -> list[int]:
        tokens = self._tokens
        tokens.expect("x")
        if not tokens.accept("["):
            stages = self._decisions.stages
            return self._decisions.span(0, stages - 1) if stages else []
        index = self._whole_number if self._decisions.is_sequence else self._item
        first = index()
        last = index() if tokens.accept("..") else first
        tokens.expect("]")
        return self._decisions.span(first, last)

    def _list(self, brackets: str, element: Callable[[], _T]) -> list[_T]:
        self._tokens.expect(brackets[0])
        elements = [element()]
        while self._tokens.accept(","):
            elements.append(element())
        self._tokens.expect(brackets[1])
        return elements

    def _action(self) -> int:
        self._named.add(action := self._decisions.action(self._item()))
        return action

    def _item(self) -> int:
        token = self._tokens.peek()
        if token.kind in ("word", "quoted") and token.keyword not in _RESERVED:
            row = self._decisions.row_named(self._tokens.take().text)
            if self._decisions.origin:
                self._named.add(self._decisions.action(row))
            return row
        return self._whole_number("a number or a name")

    def _whole_number(self, wanted: str = "a whole number") -> int:
        sign, token = -1 if self._tokens.accept("-") else 1, self._tokens.peek()
        if token.kind != "number" or "." in token.text:
            raise self._tokens.unexpected(wanted)
        return sign * int(self._tokens.take().text)
