"""Hearing when Numba works, without importing it: a model that is compiled never does."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

Call = Callable[[], None]


def around_numba(start: Call, end: Call) -> None:
    """Call these before and after it is imported, and each time that it compiles or loads."""
    if "numba" in sys.modules:
        _listen(start, end)
    else:
        sys.meta_path.insert(0, _Finder(start, end))


class _Finder:
    def __init__(self, start: Call, end: Call) -> None:
        self._start, self._end = start, end

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name) if name == "numba" else None
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_listen(module: ModuleType) -> None:
                self._start()
                try:
                    execute(module)
                    _listen(self._start, self._end)
                finally:
                    self._end()

            vars(spec.loader)["exec_module"] = execute_and_listen
        return spec


def _listen(start: Call, end: Call) -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _event: event.Event) -> None:
            start()

        def on_end(self, _event: event.Event) -> None:
            end()

    event.register("numba:compiler_lock", Listener())
