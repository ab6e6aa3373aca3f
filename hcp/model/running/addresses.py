"""Where a model's machine code is: in this process already, on disk, or yet to be compiled."""

from hcp.model.compiler.dependencies import fingerprint
from hcp.model.hooks import DECIDING_HOOKS, ORDERING_ENTRIES
from hcp.model.protocols import Function, Recurrence
from hcp.model.running.packing import TupleForm
from hcp.model.stopwatch import one_off

_loaded: dict[object, int] = {}


def deciding_hooks(model: Recurrence) -> tuple[Function, ...]:
    """The compiled hooks that an answer depends on. The others only order actions."""
    return tuple(getattr(model.module, name) for name in DECIDING_HOOKS if model.has(name))


def is_built_in(model: Recurrence) -> bool:
    return model.module.__name__.startswith("hcp.")


class Addresses:
    """Machine code holds globals as constants, so a user's are read anew for each kernel."""

    def __init__(self, model: Recurrence, checked: bool) -> None:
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
        if known not in _loaded:
            with one_off():
                from hcp.model.compiler import standalone

                shape = forms, model.layout, model.sense
                key = fingerprint(entry, hooks, *shape, self._checks, version)
                if not (address := standalone.load(key)):
                    from hcp.model.compiler.program import compile_entry

                    deciding = () if orders else self._deciding
                    address = compile_entry(model, entry, hooks, forms, self._checks, deciding, key)
            _loaded[known] = address
        return _loaded[known]
