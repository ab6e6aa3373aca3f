"""Large TSPTW instances under a time limit: the first tour, the gap, the overrun and the memory.

    python benchmarks/tsptw_scale.py [--size 1000] [--time-limit 5] [--memory-limit 1GB] [CASE...]

Each case runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

import hcp
from hcp.problems import tsptw
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance

SEED = 1001
CASES = {
    "paper": {},
    "narrow": {"windows": "centred", "width": 20},
    "wide": {"windows": "centred", "width": 100},
    "no-deadlines": {},
}


def make(case: str, size: int) -> Instance:
    instance = tsptw.generate(size, SEED, **CASES[case])
    if case != "no-deadlines":
        return instance
    return replace(instance, open=np.zeros(size, np.int64), close=np.full(size, NO_DEADLINE))


def measure(case: str, size: int, time_limit: float, memory_limit: str) -> str:
    instance = make(case, size)
    result = hcp.solve("tsptw", instance, time_limit=time_limit, memory_limit=memory_limit)
    first = f"{result.trace[0][0]:.2f} s" if result.trace else "none"
    gap = "none" if result.gap is None else f"{result.gap:.2%}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    return (
        f"{case:13} first tour {first:7} {result.status:9} {result.objective}, gap {gap:7} "
        f"after {result.seconds:.2f} s ({result.stop_reason}), peak {peak:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=", ".join(CASES))
    parser.add_argument("--size", type=int, default=1000)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--memory-limit", default="1GB")
    arguments = parser.parse_args()
    limits = arguments.size, arguments.time_limit, arguments.memory_limit
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for case in arguments.cases or CASES:
            print(pool.submit(measure, case, *limits).result(), flush=True)


if __name__ == "__main__":
    main()
