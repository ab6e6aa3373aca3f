"""Where each unfinished subproblem of a pass is: in the queue, or leased to a worker."""

from collections.abc import Hashable, Sequence
from itertools import chain

from hcp._native import HOPELESS, UNBOUNDED
from hcp.parallel.messages import Account, Subproblem

STOCK = 30  # subproblems that are asked for at a time, for each worker that may run dry


class Ledger:
    """Only a worker's own account ends its lease, so what a lost one held is searched again."""

    def __init__(self) -> None:
        self.pass_number = -1
        self.begin_pass()

    def begin_pass(self) -> None:
        self.pass_number += 1
        self._queue: list[Subproblem] = [([], [], UNBOUNDED)]
        self._leases: dict[Hashable, Sequence[Subproblem]] = {}
        self._least: dict[Hashable, int] = {}  # the bound of each lease
        self._cut_bound = HOPELESS

    @property
    def bound(self) -> int:
        queued = (bound for _, _, bound in self._queue)
        return min(chain([self._cut_bound], self._least.values(), queued))

    @property
    def is_pass_over(self) -> bool:
        return not self._queue and not self._leases

    def lease(self, worker: Hashable, workers: int) -> list[Subproblem]:
        """To a worker that holds none, its share of the queue, in the guide's order."""
        if worker in self._leases:
            return []
        count = -(-len(self._queue) // workers)
        self._queue.sort()
        leased, self._queue = self._queue[:count], self._queue[count:]
        self._hold(worker, leased)
        return leased

    def wanted(self, workers: int) -> int:
        """How many subproblems each busy worker should give back."""
        if workers == 1 or len(self._queue) >= workers or not self._leases:
            return 0
        return STOCK * max(1, workers // len(self._leases) - 1)

    def enter(self, worker: Hashable, account: Account) -> None:
        if account.pass_number == self.pass_number:
            self._queue += account.given
            self._cut_bound = min(self._cut_bound, account.cut_bound)
            self._hold(worker, account.held)

    def take_back(self, worker: Hashable) -> None:
        self._queue += self._leases.get(worker, ())
        self._hold(worker, ())

    def _hold(self, worker: Hashable, held: Sequence[Subproblem]) -> None:
        if held:
            self._leases[worker], self._least[worker] = held, min(bound for _, _, bound in held)
        elif worker in self._leases:
            del self._leases[worker], self._least[worker]
