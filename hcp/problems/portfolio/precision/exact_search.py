"""Branch and bound on the user's own numbers, for what floating point cannot decide."""

from fractions import Fraction
from itertools import accumulate
from operator import add
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hcp.model.running.kernel import Kernel
from hcp.problems.portfolio.bound.tables import FIRST_EFFORT, LAST_EFFORT, Tables, tables_against
from hcp.problems.portfolio.checker import Objective
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.model import BUY, Data
from hcp.problems.portfolio.precision.float_error import float_error, influences, is_lopsided

if TYPE_CHECKING:
    from hcp.search.relaxed.settling import Settling

_NODES_AN_EFFORT = 0.5
_MOST_REMEMBERED = 200_000
_DIGITS_A_NODE = 150  # a node with longer numbers counts as several


class _Node(NamedTuple):
    stage: int
    spent: int
    sums: tuple[int, ...]
    bought: tuple[int, ...]
    relaxed: np.ndarray  # the model's state
    bound: float  # the model's, so with rounding


class ExactSearch:
    """Two bounds prune: the model's, less its rounding, and each sum at its best, exactly."""

    def __init__(
        self, instance: Instance, objective: Objective, search: "Settling", grid: Fraction
    ) -> None:
        """Every objective is a multiple of `grid`, unless that is 0."""
        self._objective, self._search, self._grid = objective, search, grid
        self._best = search.best
        self._prices, unit = instance.exact("price")
        self._budget = instance.exact_budget // unit
        self._least_spent: dict[tuple[int, ...], int] = {}

    def run(self) -> bool:
        """Whether it searched to the end."""
        search = self._search
        assert isinstance(search.data, Data)
        data = _large_first(search.data)
        rows, error = data.row.tolist(), float_error(data)
        figures = [tuple(units[row] for units, _ in self._objective.columns) for row in rows]
        to_come = self._best_to_come(rows, figures)
        self._offer(self._within_budget(search.relaxed_solution))
        effort, nodes = FIRST_EFFORT, 0
        kernel = Kernel(search.model, data, tables=self._tables(data, effort), full=True)
        waiting = [_Node(0, 0, (0, 0, 0, 0), (), kernel.initial(), np.inf)]
        while waiting:
            node = waiting.pop()
            if self._is_beaten(node.bound + error) or self._is_repeat(node):
                continue
            if not search.may_expand(1 + (self._objective.digits // _DIGITS_A_NODE) ** 2):
                return False
            if self._best is not None:
                at_best = list(map(add, node.sums, to_come[node.stage]))
                if self._objective.of_sums(at_best) <= self._best:
                    continue
            if node.stage == len(rows):
                self._offer(sorted(node.bought))
                continue
            nodes += 1
            if nodes > effort * _NODES_AN_EFFORT and effort < LAST_EFFORT:
                effort *= 2
                kernel.use_tables(self._tables(data, effort))
            waiting += self._children(kernel, node, rows[node.stage], figures[node.stage])
        return True

    def _offer(self, assets: list[int]) -> None:
        self._search.offer(assets)
        self._best = self._search.best

    def _within_budget(self, assets: list[int]) -> list[int]:
        """Without the cheapest, where they fit only at prices that were rounded down."""
        kept = sorted(assets, key=lambda asset: -self._prices[asset])
        spent = sum(self._prices[asset] for asset in kept)
        while spent > self._budget:
            spent -= self._prices[kept.pop()]
        return sorted(kept)

    def _children(
        self, kernel: Kernel, node: _Node, row: int, figures: tuple[int, ...]
    ) -> list[_Node]:
        """The most promising comes last."""
        children = []
        for action, state, bound in zip(*kernel.expand(node.relaxed), strict=True):
            spent, sums, bought = node.spent, node.sums, node.bought
            if action == BUY:
                spent, sums = spent + self._prices[row], tuple(map(add, sums, figures))
                bought = (*bought, row)
            if spent <= self._budget:
                limit = np.inf if bound is None else bound
                children.append(_Node(node.stage + 1, spent, sums, bought, state, limit))
        return sorted(children, key=lambda child: child.bound)

    def _is_beaten(self, bound: float) -> bool:
        return self._best is not None and bound < self._best + self._grid

    def _is_repeat(self, node: _Node) -> bool:
        """Whether the same sums were reached for no more money. Side constraints see the assets."""
        if self._search.constrained:
            return False
        key = (node.stage, *node.sums)
        if self._least_spent.get(key, node.spent + 1) <= node.spent:
            return True
        if len(self._least_spent) < _MOST_REMEMBERED:
            self._least_spent[key] = node.spent
        return False

    def _best_to_come(self, rows: list[int], figures: list[tuple[int, ...]]) -> list[list[int]]:
        """For each stage, the sums of those later figures that raise the objective."""
        signs = [factor.numerator for factor in self._objective.factors]
        helpful = [
            [
                value if value * sign > 0 and self._prices[row] <= self._budget else 0
                for value, sign in zip(own, signs, strict=True)
            ]
            for row, own in zip(rows, figures, strict=True)
        ]
        sums = accumulate(helpful[::-1], lambda a, b: list(map(add, a, b)), initial=[0, 0, 0, 0])
        return list(sums)[::-1]

    def _tables(self, data: Data, effort: int) -> Tables:
        below = None if self._best is None else float(self._best) - 2 * float_error(data)
        return tables_against(data, below, effort)


def _large_first(data: Data) -> Data:
    """Once the large assets are decided, the exact bound can see the small ones."""
    if not is_lopsided(data):
        return data
    order = np.argsort(-influences(data), kind="stable")
    by_asset = ("price", "mean", "variance", "skewness", "kurtosis", "row")
    return data._replace(**{name: getattr(data, name)[order] for name in by_asset})
