"""How a model says that its `Data` only approximates the instance. See docs/reference/search.md."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from hcp.model.protocols import Data


@dataclass(frozen=True, kw_only=True)
class Relaxation:
    """The value of a model's `RELAXATION`. Each function may take settings, as `check` does.

    It says that `Data` holds rounded numbers, which must admit every solution of the instance, at
    a total that is no worse than its own. docs/reference/search.md says how a search uses it.
    """

    # (instance, data): a clause that says why this Data is a relaxation, or None where it is exact.
    reason: Callable[..., str | None]
    # (instance, solution): the true objective, best as a Fraction. Raises Violation if it has none.
    value: Callable[..., Fraction | float]
    # (instance, solution): by how much another solution may be better, with this one "optimal".
    tolerance: Callable[..., Fraction | float] | None = None
    # (instance, data, best): a finer relaxation for the solutions that beat `best`, or None.
    sharpen: Callable[..., Data | None] | None = None
    # (instance, data): Data rounded the other way, to find true solutions. It proves nothing.
    tighten: Callable[..., Data | None] | None = None
    # (instance, data): by how much a total in floats, or a bound on one, may be too poor.
    error: Callable[..., float] | None = None
    # (instance, search): reserved for a built-in problem's own exact search. Whether it ended.
    search: Callable[..., bool] | None = None
