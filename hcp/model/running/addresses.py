"""Where a model's machine code is: in this process already, on disk, or yet to be compiled."""

from hcp.model.compiler.dependencies import fingerprint
from hcp.model.fields.sets import LARGEST_FIXED_SIZE, words_for
from hcp.model.hooks import DECIDING_HOOKS, ORDERING_ENTRIES
from hcp.model.protocols import Function, Recurrence
from hcp.model.running.packing import TupleForm, has_sets
from hcp.model.stopwatch import one_off

_NEEDS_WIDTH = "needs a width"
_loaded: dict[object, int] = {}


def deciding_hooks(model: Recurrence) -> tuple[Function, ...]:
    """The compiled hooks that an answer depends on. The others only order actions."""
    return tuple(getattr(model.module, name) for name in DECIDING_HOOKS if model.has(name))


def is_built_in(model: Recurrence) -> bool:
    return model.module.__name__.startswith("hcp.")


class Addresses:
    """Machine code holds globals as constants, so a user's are read anew for each kernel."""

    def __init__(self, model: Recurrence, checked: bool, set_size: int) -> None:
        self._width = words_for(set_size) if set_size <= LARGEST_FIXED_SIZE else None
        self._model, self._deciding = model, deciding_hooks(model)
        self._checks = checked or bool(getattr(model.module, "CHECK_INDICES", True))
        self._version = "" if is_built_in(model) else fingerprint(self._deciding)

    def of(
        self, entry: str, hooks: tuple[Function | None, ...], forms: tuple[TupleForm, TupleForm]
    ) -> int:
        model, orders = self._model, entry in ORDERING_ENTRIES
        # Whether an operation may wrap around depends on what every deciding hook does with it.
        version = fingerprint(hooks) if orders and self._version else self._version
        known = model, entry, hooks, forms, self._checks, version
        if address := _loaded.get((known, 0)) or _loaded.get((known, self._width)):
            return address
        with one_off():
            from hcp.model.compiler import store

            shape = forms, model.layout, model.sense
            key = fingerprint(entry, hooks, *shape, self._checks, version)
            for width in self._widths(forms, key):
                if address := self._find(entry, hooks, forms, width, f"{key} {width or 0}"):
                    _loaded[known, width or 0] = address
                    return address
                store.write((key, _NEEDS_WIDTH), b"1")
        raise AssertionError("code for one width either compiles or is refused")

    def _widths(self, forms: tuple[TupleForm, TupleForm], key: str) -> list[int | None]:
        """Only compiling tells whether `a | b` is set algebra, which takes code for one width."""
        from hcp.model.compiler import store

        if self._width is None:
            return [None]
        needs_width = any(map(has_sets, forms)) or store.read((key, _NEEDS_WIDTH))
        return [self._width] if needs_width else [0, self._width]

    def _find(
        self,
        entry: str,
        hooks: tuple[Function | None, ...],
        forms: tuple[TupleForm, TupleForm],
        width: int | None,
        key: str,
    ) -> int | None:
        from hcp.model.compiler import standalone

        if address := standalone.load(key):
            return address
        from hcp.model.compiler.program import compile_entry

        deciding = () if entry in ORDERING_ENTRIES else self._deciding
        return compile_entry(self._model, entry, hooks, forms, self._checks, width, deciding, key)
