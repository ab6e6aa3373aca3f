"""A compiled model bound to one instance: what searches and environments both run."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from hcp import _native
from hcp.errors import ModelError
from hcp.model.definition import Model
from hcp.model.hooks import ENTRIES_WITH_TABLES, EXPANDING_HOOKS, STARTING_HOOKS
from hcp.model.layout import COST, Extent
from hcp.model.protocols import Data, Function, Tables
from hcp.model.running.addresses import Addresses
from hcp.model.running.packing import Packed
from hcp.model.running.replay import explain_failure
from hcp.model.running.stuck import place_in_expansion, place_in_start, place_of_hook
from hcp.model.running.widening import widened_data
from hcp.model.state import State

_NO_TABLES = Packed(None, "Tables", Extent(0))


class Kernel:
    """`full` prunes by the model's bound and candidates; `estimates` has the bound only rank.

    `constrained` switches `is_dominated` and `forced` off, and `checked` forces index checks on.
    """

    def __init__(
        self,
        model: Model,
        data: Data,
        *,
        tables: Tables = None,
        full: bool = False,
        estimates: bool = False,
        constrained: bool = False,
        rule: str | None = None,
        features: bool | tuple[Function, int] = False,
        checked: bool = False,
    ) -> None:
        self.model, self.data, self.tables = model, data, tables
        self.stages, self.actions, self.set_size = model.sizes(data)
        self.extent = Extent(self.set_size, model.array_lengths(data))
        self._addresses = Addresses(model, checked, self.set_size)
        self._data = self._pack(widened_data(model, data), "Data")
        self._tables = _NO_TABLES if tables is None else self._pack(tables, "Tables")
        if features is True:
            features = model.module.features, len(model.module.FEATURES)
        self.hooks: dict[str, Function | None] = {
            "bound": self._hook("bound") if full or estimates else None,
            "candidates": self._hook("candidates") if full else None,
            "rule": model.guides[rule] if rule else None,
            "features": features[0] if features else None,
        }
        entries = {name: self._entry(name, hook) for name, hook in self.hooks.items() if hook}
        entries["initial"] = self._entry("initial", *self._starting_hooks())
        entries["expand"] = self._entry("expand", *map(self._hook, EXPANDING_HOOKS))
        self.entries, self.dominance = entries, not constrained
        self.native = _native.Kernel(
            entries=entries,
            data=self._data.address,
            tables=self._tables.address,
            stages=self.stages,
            actions=self.actions,
            set_size=self.set_size,
            fields=[
                (field.element, field.prefer or "", words)
                for field, words in model.layout.widths(self.extent)
            ],
            feature_count=features[1] if features else 0,
            minimise=model.minimise,
            monotone=model.monotone,
            prunes_by_bound=full,
            dominance=self.dominance,
            takes_largest=model.takes_worst,
            ends_early=model.ends_early,
        )
        self.native.owned = self._data, self._tables
        self.words: int = self.native.words

    def _starting_hooks(self) -> list[Function | None]:
        """The hooks for a final state are compiled in only where the first state can be one."""
        may_end = self.model.ends_early or not self.stages
        unused = () if may_end else ("is_dead_end", "final_reward")
        return [None if name in unused else self._hook(name) for name in STARTING_HOOKS]

    def _hook(self, name: str) -> Function | None:
        return getattr(self.model.module, name) if self.model.has(name) else None

    def _pack(self, value: Tables, what: str) -> Packed:
        try:
            return Packed(value, what, self.extent)
        except ModelError as error:
            raise ModelError(f"{self.model.path}: {error}") from None

    def _entry(self, name: str, *hooks: Function | None) -> int:
        tables = self._tables if name in ENTRIES_WITH_TABLES else _NO_TABLES
        return self._addresses.of(name, hooks, (self._data.form, tables.form))

    def use_tables(self, tables: Tables) -> None:
        packed = self._pack(tables, "Tables")
        if packed.form != self._tables.form:
            raise ModelError(f"{self.model.path}: new tables must have the types of prepare's")
        self.native.use_tables(packed.address)
        self.tables, self._tables = tables, packed
        self.native.owned = self._data, packed

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Turns a failure inside compiled code into a ModelError with the user's line."""
        try:
            yield
        except _native.ModelFailure as failure:
            raise explain_failure(self, *failure.args) from None
        except _native.HookCut as cut:
            if len(cut.args) < 2:
                raise  # it has its place already, or was in Python
            raise _native.HookCut(self._place_of(*cut.args)) from None

    def _place_of(self, entry: str, words: list[int]) -> str:
        if entry == "expand":
            return place_in_expansion(self.model, self.data, words)
        if entry == "initial":
            return place_in_start(self.model, self.data)
        return place_of_hook(self.model, self.hooks[entry])

    def initial(self) -> np.ndarray:
        with self.explaining():
            return self.native.initial()

    def expand(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[float | None]]:
        """The actions on offer, their children, and a bound on the total below each child."""
        with self.explaining():
            return self.native.expand(state)

    def step(self, state: np.ndarray, action: int) -> np.ndarray | None:
        """The child, or None where the action is invalid or leads to a dead end."""
        with self.explaining():
            return self.native.step(state, action)

    def features(self, state: np.ndarray, actions: Sequence[int] | np.ndarray) -> np.ndarray:
        with self.explaining():
            return self.native.features(state, np.asarray(actions, np.int32))

    def total(self, state: np.ndarray) -> float:
        """The total of the rewards so far, which is 0 before the first."""
        return self.native.total(int(state[COST])) or 0

    def plain(self, state: np.ndarray) -> State:
        """The state as the model's own class."""
        return self.model.layout.unpack(self.model.module.State, self.extent, state)

    def fields(self, state: np.ndarray) -> dict[str, object]:
        return vars(self.plain(state))
