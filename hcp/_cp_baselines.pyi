"""The paper's hand-written Gecode models. Each cp_model.hpp describes their fields."""

from collections.abc import Sequence

GECODE_VERSION: str

class Limits:
    def __init__(self, seconds: float | None, nodes: int | None) -> None: ...

class Outcome:
    @property
    def solution(self) -> list[int] | None: ...
    @property
    def trace(self) -> list[tuple[float, float]]: ...
    @property
    def nodes(self) -> int: ...
    @property
    def complete(self) -> bool: ...

class TourInstance:
    def __init__(
        self,
        cost: Sequence[Sequence[int]],
        travel: Sequence[Sequence[int]],
        open: Sequence[int],
        close: Sequence[int],
    ) -> None: ...

class Term:
    def __init__(
        self, degree: int, weight: float, unit: float, offset: float, figures: Sequence[int]
    ) -> None: ...

class PortfolioInstance:
    def __init__(
        self, price: Sequence[int], budget: int, terms: Sequence[Term], floored: bool
    ) -> None: ...

def solve_tour(instance: TourInstance, limits: Limits) -> Outcome: ...
def solve_portfolio(instance: PortfolioInstance, limits: Limits) -> Outcome: ...
