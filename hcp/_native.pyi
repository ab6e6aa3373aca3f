from collections.abc import Callable, Sequence
from types import FrameType
from typing import Protocol, TypeVar, overload

import numpy as np

from hcp.search.result import Part, StopReason

_T = TypeVar("_T")

class ModelFailure(Exception): ...
class HookCut(BaseException): ...

class Calls:
    current: int
    @staticmethod
    def of_this_thread() -> Calls: ...
    def abandon(self, call: int, /) -> None: ...

def call_compiled(
    function: Callable[..., _T], args: tuple[object, ...], kwargs: dict[str, object], /
) -> _T: ...
def frames_of(thread: int, /) -> list[FrameType]: ...  # the innermost first
def count_interrupts(on: bool, /) -> None: ...
def interrupts() -> int: ...
def guard_process(model: str, /) -> None: ...
def has_crashed() -> bool: ...

class Kernel:
    words: int
    set_words: int
    feature_count: int
    floating: bool
    owned: object  # what its addresses point into
    def __init__(
        self,
        entries: dict[str, int],
        data: int,
        tables: int,
        stages: int,
        actions: int,
        set_size: int,
        fields: list[tuple[str, str, int]],  # the kind, the preference, and an array's length
        feature_count: int,
        minimise: bool,
        monotone: bool,
        prunes_by_bound: bool,
        dominance: bool,
        takes_largest: bool = False,
        ends_early: bool = False,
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

class _Session(Protocol):
    def improved(self) -> None: ...
    def poll(self) -> None: ...
    def refine(self) -> None: ...
    def improve(self) -> None: ...

HOPELESS: int  # the keys of "no solution" and of "no bound"
UNBOUNDED: int
_Subproblem = tuple[list[int], list[int], int]  # ranks, actions and bound

class Splitter:
    held: list[_Subproblem]
    cut_bound: int
    is_dry: bool
    has_news: bool
    is_ending: bool
    def receive(self, pass_number: int, subproblems: Sequence[_Subproblem], /) -> None: ...
    def give(self, wanted: int, /) -> list[_Subproblem]: ...

class Run:
    best: float | None
    bound: float | None
    actions: list[int]
    is_proved: bool
    reason: StopReason  # once the search has ended
    nodes: int
    work: int  # of the complete search alone
    works: dict[Part, int]
    finder: Part  # of the best solution
    memory_was_full: bool
    best_key: int
    bound_key: int
    seconds_together: tuple[float, float]  # of the threads' jobs, and of their work at them
    guide: Guide
    splitter: Splitter | None  # only for the length of a poll
    def __init__(
        self,
        kernel: Kernel,
        guide: Guide,
        constraints: Sequence[tuple[str, list[int], list[int], int, bool]],
        options: object,  # hcp.search.options.Options, with its defaults chosen
        merges: bool,
        memory: int,
        learns: bool,
        improves: bool,
    ) -> None: ...
    def search(self, name: str, observer: _Session, /) -> None: ...
    def offer(self, actions: list[int], /) -> bool: ...
    def is_over(self) -> bool: ...
    def prove(self, total: float, /) -> None: ...
    def list_below(self, total: float, /) -> None: ...
    def prove_key(self, key: int, /) -> None: ...
    def take_part(self, index: int, count: int, is_fed: bool, poll_ms: int, /) -> None: ...
    def count_nodes(self, nodes: int, /) -> None: ...
    def count_hooks(self, work: int, /) -> None: ...
    def stop(self) -> None: ...
    def set_time_left(self, seconds: float, /) -> None: ...

class Observer:
    @overload
    def __init__(self, kernel: Kernel, by_stage: bool, columns: np.ndarray = ..., /) -> None: ...
    @overload
    def __init__(self, kernel: Kernel, view: View, /) -> None: ...

class View:
    def __init__(
        self,
        kernel: Kernel,
        columns: list[tuple[np.ndarray, float]],
        matrices: list[np.ndarray],
        quantities: list[tuple[int, ...]],
        relations: list[tuple[int, ...]],
        of_actions: list[tuple[tuple[int, ...], float, float]],
        of_state: list[tuple[tuple[int, ...], float, float]],
        /,
    ) -> None: ...

class Episodes:
    running: int
    states: np.ndarray
    masks: np.ndarray
    features: np.ndarray
    summaries: np.ndarray
    units: np.ndarray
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
        self,
        layers: list[tuple[np.ndarray, np.ndarray]],
        context: np.ndarray | None,
        score: np.ndarray,
        /,
    ) -> None: ...

class CacheSource:
    def __init__(
        self, size: int, slots: np.ndarray | None = None, entries: np.ndarray | None = None
    ) -> None: ...

class NetworkGuide(Guide):
    def score_states(self, states: np.ndarray, /) -> tuple[list[np.ndarray], float]: ...
    def trade_predictions(self, foreign: np.ndarray, most: int, /) -> np.ndarray: ...
    def export_predictions(self) -> dict[str, np.ndarray]: ...

class HeadGuide(NetworkGuide):
    def __init__(
        self, observer: Observer, cache: CacheSource, head: Head, encoding: np.ndarray | None
    ) -> None: ...

class ViewGuide(NetworkGuide):
    def __init__(
        self,
        observer: Observer,
        cache: CacheSource,
        scorer: Head,
        critic: Head,
        of_summary: np.ndarray,
        weight: float,
        renewal: float,
        share: float,
        /,
    ) -> None: ...

class CallbackGuide(NetworkGuide):
    def __init__(
        self, observer: Observer, cache: CacheSource, callback: Callable[..., object], /
    ) -> None: ...
