"""A run's seed, for hooks that draw from `random` or `numpy.random`, compiled or not."""

import random
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import numpy as np


class _Scope(threading.local):
    seed: int | None = None  # None while no model that draws is running
    restoring: ExitStack
    callers: Callable[[], None]  # puts back the caller's generators in Python
    reaches_compiled = False


_scope = _Scope()


@contextmanager
def seeded(seed: int | None) -> Iterator[None]:
    """The global generators follow `seed` inside, and are as they were afterwards."""
    if seed is None:
        yield
        return
    outer = dict(vars(_scope))
    with ExitStack() as stack:
        stack.callback(vars(_scope).update, outer)
        stack.callback(vars(_scope).clear)
        stack.callback(lambda: _scope.callers())
        _scope.seed, _scope.restoring, _scope.callers = seed, stack, _snapshot()
        _scope.reaches_compiled = False
        _seed_python(seed, phase=0)
        seed_compiled()
        yield


def reseed() -> None:
    """At the start of a search, whose draws must not depend on what was compiled before it."""
    if _scope.seed is not None:
        _seed_python(_scope.seed, phase=1)
        seed_compiled(again=True)


def seed_compiled(again: bool = False) -> None:
    """Numba has generators of its own. Code that draws from them cannot load without Numba."""
    helpers = sys.modules.get("numba._helperlib")
    if _scope.seed is None or helpers is None or (_scope.reaches_compiled and not again):
        return
    generators = helpers.rnd_get_py_state_ptr(), helpers.rnd_get_np_state_ptr()
    for generator, word in zip(generators, _words(_scope.seed, phase=2 + again), strict=True):
        if not _scope.reaches_compiled:
            before = helpers.rnd_get_state(generator)
            _scope.restoring.callback(helpers.rnd_set_state, generator, before)
        helpers.rnd_seed(generator, word)
    _scope.reaches_compiled = True


@contextmanager
def as_the_caller() -> Iterator[None]:
    """For the caller's callbacks, which draw from the caller's own streams."""
    if _scope.seed is None:
        yield
        return
    hooks = _snapshot()
    _scope.callers()
    try:
        yield
    finally:
        _scope.callers = _snapshot()
        hooks()


def _snapshot() -> Callable[[], None]:
    """A function that puts Python's two generators back as they are now."""
    plain, arrays = random.getstate(), np.random.get_state(legacy=False)

    def restore() -> None:
        random.setstate(plain)
        np.random.set_state(arrays)

    return restore


def _seed_python(seed: int, phase: int) -> None:
    plain, arrays = _words(seed, phase)
    random.seed(plain)
    np.random.seed(arrays)


def _words(seed: int, phase: int) -> list[int]:
    return np.random.SeedSequence([abs(seed), phase]).generate_state(2).tolist()
