from typing import Any

import numpy as np

class ModelFailure(Exception): ...
class HookCut(BaseException): ...

class Calls:
    current: int
    @staticmethod
    def of_this_thread() -> Calls: ...
    def abandon(self, call: int, /) -> None: ...

def call_compiled(function: object, args: tuple[object, ...], kwargs: dict[str, Any], /) -> Any: ...
def count_interrupts(on: bool, /) -> None: ...
def interrupts() -> int: ...
def guard_process(model: str, /) -> None: ...
def has_crashed() -> bool: ...

class Kernel:
    words: int
    set_words: int
    feature_count: int
    floating: bool
    fails_without_stages: bool
    owned: Any  # what its addresses point into
    def __init__(
        self,
        entries: dict[str, int],
        data: int,
        tables: int,
        stages: int,
        actions: int,
        set_size: int,
        fields: list[tuple[str, str]],
        feature_count: int,
        minimise: bool,
        monotone: bool,
        prunes_by_bound: bool,
        dominance: bool,
    ) -> None: ...
    def use_tables(self, address: int, /) -> None: ...
    def total(self, cost: int, /) -> float | None: ...
    def initial(self) -> np.ndarray: ...
    def expand(self, state: np.ndarray, /) -> tuple[np.ndarray, np.ndarray, list[float | None]]: ...
    def step(self, state: np.ndarray, action: int, /) -> np.ndarray | None: ...
    def features(self, state: np.ndarray, actions: np.ndarray, /) -> np.ndarray: ...

class Guide:
    cache_hits: int
    cache_lookups: int

def rule_guide(kernel: Kernel, /) -> Guide: ...
def bound_guide(kernel: Kernel, /) -> Guide: ...
def random_guide(seed: int, /) -> Guide: ...

class Run:
    best: float | None
    bound: float | None
    actions: list[int]
    is_proved: bool
    reason: Any
    nodes: int
    work: int
    memory_was_full: bool
    def __init__(
        self,
        kernel: Kernel,
        guide: Guide,
        constraints: list[Any],
        merges: bool,
        memory: int,
        seed: int,
        node_limit: int | None,
        beam_width: int | None,
        beam_rank: str,
        max_discrepancies: int | None,
        max_restarts: int | None,
        luby_scale: int,
        temperature: float,
    ) -> None: ...
    def search(self, name: str, observer: Any, /) -> None: ...
    def offer(self, actions: list[int], /) -> bool: ...
    def is_over(self) -> bool: ...
    def prove(self, total: float, /) -> None: ...
    def list_below(self, total: float, /) -> None: ...
    def stop(self) -> None: ...
    def set_time_left(self, seconds: float, /) -> None: ...

class Observer:
    def __init__(self, kernel: Kernel, by_stage: bool, columns: np.ndarray = ..., /) -> None: ...

class Episodes:
    running: int
    states: np.ndarray
    masks: np.ndarray
    features: np.ndarray
    offered: np.ndarray
    feasible: np.ndarray
    rewards: np.ndarray
    estimates: np.ndarray
    def __init__(
        self, observers: list[Observer], estimators: list[Kernel], dives: int, /
    ) -> None: ...
    def reset(self) -> None: ...
    def step(self, actions: np.ndarray, /) -> None: ...

class Head:
    def __init__(
        self, layers: list[tuple[np.ndarray, np.ndarray]], context: np.ndarray, score: np.ndarray, /
    ) -> None: ...

class CacheSource:
    def __init__(
        self, size: int, slots: np.ndarray | None = None, entries: np.ndarray | None = None
    ) -> None: ...

class NetworkGuide(Guide):
    def score_states(self, states: np.ndarray, /) -> tuple[list[np.ndarray], float]: ...
    def export_predictions(self) -> dict[str, np.ndarray]: ...

class HeadGuide(NetworkGuide):
    def __init__(
        self, observer: Observer, cache: CacheSource, head: Head, encoding: np.ndarray | None
    ) -> None: ...

class CallbackGuide(NetworkGuide):
    def __init__(self, observer: Observer, cache: CacheSource, callback: Any, /) -> None: ...
