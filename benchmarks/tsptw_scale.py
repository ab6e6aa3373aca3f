"""Large and loose TSPTW instances: gaps, PyVRP's tours at equal time, proofs and overruns.

    python benchmarks/tsptw_scale.py [--size 1000] [--time-limit 10] [--memory-limit 1GB]
                                     [--parts gaps proofs overruns] [CASE...]

The comparison needs `pip install pyvrp`, and is left out without it. PyVRP's clock starts once its
data is built, and hcp's before. Each case runs in a process of its own, for its own peak memory.
"""

import argparse
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib.util import find_spec

import numpy as np

import hcp
from hcp.problems import tsptw
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance

SEED = 1001
WINDOWS = {
    "paper": {},
    "narrow": {"windows": "centred", "width": 20},
    "wide": {"windows": "centred", "width": 100},
}
CASES = (*WINDOWS, "no-deadlines", "plane", "towns", "one-way")
USUAL_CASES, COMPARED = ("narrow", "wide", "plane", "towns"), ("plane", "towns", "one-way")
SIDE, TOWN_STOPS, TOWN_RADIUS, MOST_DETOUR = 100_000, 50, 1500, 0.2
PROOF_STOPS, PROOF_SEEDS = 100, 12
OVERRUN_STOPS, OVERRUN_LIMITS = 2000, (0.1, 0.5, 2.0)


def make(case: str, size: int, seed: int = SEED) -> Instance:
    """The last three cases have no windows, and the legs of "plane" are square roots."""
    if case in WINDOWS:
        return tsptw.generate(size, seed, **WINDOWS[case])
    always = {"open": np.zeros(size, np.int64), "close": np.full(size, NO_DEADLINE)}
    if case == "no-deadlines":
        return replace(tsptw.generate(size, seed), **always)
    random = np.random.default_rng(seed)
    points = random.random((size, 2)) * SIDE
    if case == "plane":
        return tsptw.from_python({"x": points[:, 0], "y": points[:, 1]})
    if case == "towns":
        towns = points[random.integers(0, 1 + size // TOWN_STOPS, size)]
        points = random.normal(towns, TOWN_RADIUS)
    legs = np.linalg.norm(points[:, None] - points, axis=2)
    if case == "one-way":
        legs *= 1 + MOST_DETOUR * random.random(legs.shape)
    cost = legs.round().astype(np.int64)
    return Instance(cost, cost, **always)


def pyvrp_cost(instance: Instance, time_limit: float) -> float:
    """Of its tour without windows, by hcp's checker. It is given legs rounded to whole numbers."""
    import pyvrp

    size = len(instance.open)
    legs = np.rint(instance.cost / 10**instance.places).astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(size)],
        clients=[pyvrp.Client(stop) for stop in range(1, size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[legs],
        duration_matrices=[np.zeros_like(legs)],
    )
    found = pyvrp.solve(data, pyvrp.stop.MaxRuntime(time_limit), collect_stats=False)
    (route,) = found.best.routes()
    return tsptw.check(instance, [visit.idx + 1 for visit in route if visit.is_client()])


def gap_line(case: str, size: int, time_limit: float, memory_limit: str) -> str:
    instance = make(case, size)
    result = hcp.solve("tsptw", instance, time_limit=time_limit, memory_limit=memory_limit)
    first = f"{result.trace[0][0]:.2f} s" if result.trace else "none"
    gap = "none" if result.gap is None else f"{result.gap:.2%}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    line = (
        f"{case:13} first tour {first:7} {result.status:9} {result.objective}, gap {gap:7} "
        f"after {result.seconds:.2f} s ({result.stop_reason}), peak {peak:.0f} MB"
    )
    if case in COMPARED and result.objective and find_spec("pyvrp"):
        cost = pyvrp_cost(instance, time_limit)
        line += f"; PyVRP {cost}, {cost / result.objective - 1:+.2%}"
    return line


def proof_line(time_limit: float) -> str:
    instances = (make("plane", PROOF_STOPS, SEED + seed) for seed in range(PROOF_SEEDS))
    results = [hcp.solve("tsptw", instance, time_limit=time_limit) for instance in instances]
    proved = sum(result.status == "optimal" for result in results)
    seconds = [result.seconds for result in results]
    return (
        f"{PROOF_STOPS} stops in the plane: {proved} of {PROOF_SEEDS} proved, "
        f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s"
    )


def overrun_line(case: str) -> str:
    """By the wall clock, from the call to the checked result."""
    instance, overruns = make(case, OVERRUN_STOPS), []
    hcp.solve("tsptw", instance, time_limit=max(OVERRUN_LIMITS))  # loads the compiled code
    for limit in OVERRUN_LIMITS:
        start = time.perf_counter()
        hcp.solve("tsptw", instance, time_limit=limit)
        overruns.append(f"{time.perf_counter() - start - limit:+.2f} s at {limit} s")
    return f"{OVERRUN_STOPS} stops, {case}: {', '.join(overruns)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["gaps", "proofs", "overruns"]
    parser.add_argument("cases", nargs="*", help=", ".join(CASES))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--size", type=int, default=1000)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--memory-limit", default="1GB")
    arguments = parser.parse_args()
    limits = arguments.size, arguments.time_limit, arguments.memory_limit
    if not find_spec("pyvrp"):
        print("To compare with PyVRP: pip install pyvrp")
    jobs = {
        "gaps": [(gap_line, case, *limits) for case in arguments.cases or USUAL_CASES],
        "proofs": [(proof_line, arguments.time_limit)],
        "overruns": [(overrun_line, case) for case in arguments.cases or ("wide", "plane")],
    }
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for part in arguments.parts:
            for job in jobs[part]:
                print(pool.submit(*job).result(), flush=True)


if __name__ == "__main__":
    main()
