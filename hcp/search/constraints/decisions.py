"""Users speak of a file's rows and names. The search has stages and actions."""

from collections.abc import Iterable
from difflib import get_close_matches
from fractions import Fraction

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.origin import Origin
from hcp.model.protocols import Data, Instance
from hcp.search.constraints.conditions import Member


class Decisions:
    """In a sequence, x[i] is the i-th row chosen. In a selection, x[row] is that row's action.

    Where a sequence may end early, a negative stage counts from its end, wherever that is.
    """

    def __init__(self, model: Model, instance: Instance, data: Data) -> None:
        self.stages, actions, _ = model.sizes(data)
        self.is_sequence = model.items == "actions"
        self.may_be_absent = self.is_sequence and model.ends_early
        self.idle = actions if model.ends_early else None  # the engine's action after the end
        rows: list[int] = model.rows(data).tolist()
        self.values = rows if self.is_sequence else list(range(actions))  # by action
        self._actions: dict[int | Fraction, int] = {
            value: action for action, value in enumerate(self.values)
        }
        indices = range(self.stages) if self.is_sequence else rows
        self._stages = {index: stage for stage, index in enumerate(indices)}
        origin = getattr(model.module, "ORIGIN", None)
        self.origin = origin if isinstance(origin, Origin) else None
        self._names = list(model.names(instance) or ())

    def row_named(self, name: str) -> int:
        rows = [row for row, known in enumerate(self._names) if known == name] or [
            row for row, known in enumerate(self._names) if known.casefold() == name.casefold()
        ]
        if len(rows) > 1:
            raise InputError(f"rows {rows[0]} and {rows[1]} are both named {name!r}; give a number")
        if not rows:
            similar = get_close_matches(name, self._names, n=1, cutoff=0.5)
            hint = f'; is "{similar[0]}" meant?' if similar else ""
            raise InputError(f"no row is named {name!r}{hint}")
        return rows[0]

    def stage(self, index: int) -> int:
        """The stage of x[index]. In a sequence, -1 is the last."""
        if self.is_sequence and -self.stages <= index < 0:
            return index if self.may_be_absent else self.stages + index
        if index not in self._stages:
            raise InputError(f"there is no x[{index}]: the {self.stages} decisions count from 0")
        return self._stages[index]

    def span(self, first: int, last: int) -> list[int]:
        """The stages of x[first..last], both ends included."""
        ends = self.stage(first), self.stage(last)
        first, last = ends if self.is_sequence else (first, last)
        if self.may_be_absent and (first < 0) != (last < 0):
            if last != -1:
                raise InputError(
                    "solutions vary in length, so a range must count both its ends from the "
                    "start or both from the end, or run to -1"
                )
            last = self.stages - 1
        if first > last:
            raise InputError("a range of decisions must not run backwards")
        return [self.stage(index) for index in range(first, last + 1)]

    def made(self, stages: Iterable[int]) -> list[Member]:
        """What it takes for a solution to have these decisions at all."""
        actions = frozenset(range(len(self.values)))
        return [Member(stage, actions) for stage in stages if self.may_be_absent]

    def action(self, value: int | Fraction) -> int:
        if value not in self._actions:
            raise InputError(f"a decision is from 0 to {len(self.values) - 1}, never {value}")
        return self._actions[value]
