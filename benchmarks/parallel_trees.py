"""Branch-and-bound on two workers, and a prediction for many: python benchmarks/parallel_trees.py

Each generated instance grows until its proof on one core takes 10 s. It is then proved on two
workers, on two threads, and on one core again, in recorded subproblems as small as a worker makes.
docs/guides/parallel.md explains the prediction.
"""

import argparse
import heapq
import math
import statistics
import time
from dataclasses import dataclass
from functools import partial

import hcp
from hcp._native import UNBOUNDED
from hcp.cluster import connect
from hcp.parallel.ledger import STOCK
from hcp.parallel.link import POLL_MILLISECONDS, REPORT_SECONDS
from hcp.parallel.messages import Subproblem
from hcp.problems import load_model
from hcp.search.engine import Engine
from hcp.search.options import Options
from hcp.search.result import Progress
from hcp.search.session import Session
from hcp.search.solver import run

INSTANCES = ("portfolio:24", "portfolio-discrete:24", "sop:15")
SEED = 1
THREADS, WORKERS, HOUR = 32, 256, 3600
MEETING_SECONDS = 0.001  # the longest slice of a tree's threads


@dataclass(order=True)
class Piece:
    subproblem: Subproblem
    born: float = 0  # the seconds of search that must come before it
    handovers: int = 0  # on the way from the root
    seconds: float = 0


class Recorder:
    """Feeds a search one subproblem at a time, and has it split at every poll."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self._queue = [Piece(([], [], UNBOUNDED))]

    def drive(self, session: Session, options: Options) -> None:
        self._run = session.run
        self.improved, self.refine, self.improve = session.improved, session.refine, session.improve
        session.run.take_part(0, 1, True, POLL_MILLISECONDS)
        session.run.search(options.search, self)

    def poll(self) -> None:
        splitter = self._run.splitter
        if splitter is None or splitter.is_ending:
            return
        if self.pieces:
            piece = self.pieces[-1]
            piece.seconds += time.thread_time() - self._resumed
            for given in splitter.give(STOCK):
                born = piece.born + piece.seconds
                heapq.heappush(self._queue, Piece(given, born, piece.handovers + 1))
        if splitter.is_dry and self._queue:
            self.pieces.append(heapq.heappop(self._queue))
            splitter.receive(0, [self.pieces[-1].subproblem])
        elif splitter.is_dry:
            self._run.stop()
        self._resumed = time.thread_time()

    @property
    def seconds(self) -> float:
        return sum(piece.seconds for piece in self.pieces)

    def gain_on(self, cores: int, handover: float, seconds: float | None = None) -> float:
        """By Graham's bound for a greedy schedule: an even share, plus the longest chain.

        A proof of more `seconds` has more pieces of these sizes, in chains as long as its log.
        """
        seconds, count = seconds or self.seconds, len(self.pieces) + 1
        chain = max(p.born + p.seconds + handover * p.handovers for p in self.pieces)
        chain *= math.log(count * seconds / self.seconds) / math.log(count)
        return seconds / (seconds / cores + chain)


def measure(problem: str, size: int, shortest: float) -> float:
    """The speed-up on two workers, at the first size from this one whose proof is long enough."""
    model = load_model(problem)
    while True:
        instance = model.generate(size, SEED, None)
        solve = partial(hcp.solve, problem, instance, search="bab", pruning="basic")
        if (one := solve()).seconds >= shortest:
            break
        size += 1
    driver_cpu: list[float] = []

    def note_cpu(progress: Progress) -> None:
        driver_cpu.append(time.process_time())

    two, threads = solve(workers=2, on_progress=note_cpu), solve(threads=2)
    recorder, options = Recorder(), Options(search="bab", pruning="basic")
    split = run(model, instance, options, make_engine=partial(Engine, drive=recorder.drive))
    assert one.status == two.status == threads.status == "optimal"
    assert one.objective == two.objective == threads.objective == split.objective

    print(f"{problem}:{size}: {one.seconds:.1f} s and {one.nodes:,} nodes on one core")
    for name, result in (("2 workers", two), ("2 threads", threads)):
        gain, nodes = one.seconds / result.seconds, result.nodes / one.nodes
        print(f"  {name}: {result.seconds:.1f} s, x {gain:.2f}, with {nodes:.2f} of the nodes")
    sizes = sorted(1e3 * piece.seconds for piece in recorder.pieces)
    median, high = sizes[len(sizes) // 2], sizes[len(sizes) * 99 // 100]
    print(f"  {len(sizes):,} subproblems, in ms: median {median:.3f}, 99% {high:.1f},", end=" ")
    print(f"largest {sizes[-1]:.0f}; {max(p.handovers for p in recorder.pieces)} handovers deep")

    reports = 2 * max(len(driver_cpu) - 1, 1)  # one from each worker between two polls
    a_report = (max(driver_cpu, default=0) - min(driver_cpu, default=0)) / reports
    handover = max(REPORT_SECONDS, WORKERS * a_report)
    print(f"  a report costs the hub {1e3 * a_report:.1f} ms")
    print(f"  predicted on {THREADS} threads: x {recorder.gain_on(THREADS, MEETING_SECONDS):.1f}")
    as_it_is, if_long = (recorder.gain_on(WORKERS, handover, s) for s in (None, HOUR))
    print(f"  predicted on {WORKERS} workers: x {as_it_is:.1f};", end=" ")
    print(f"for a proof of an hour, x {if_long:.0f}", flush=True)
    return one.seconds / two.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES, metavar="PROBLEM:SIZE")
    parser.add_argument("--shortest", type=float, default=10, help="seconds on one core")
    given = parser.parse_args()
    named = [each.rpartition(":") for each in given.instances]
    with connect(cpus=2):
        gains = [measure(problem, int(size), given.shortest) for problem, _, size in named]
    mean = statistics.geometric_mean(gains)
    print(f"2 workers: x {mean:.2f} in the geometric mean, and at least x {min(gains):.2f}")


if __name__ == "__main__":
    main()
